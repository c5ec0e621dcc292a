/*
 * An installed font is unzipped when it is first needed, and a glyph is drawn when it is first
 * used. Unzipping takes too long for the loop, and so do many glyphs. So a write tries its text
 * with the fonts held back, and has a worker do the job of the first font that could not keep up.
 */
#ifndef DAEMON_SCENE_TEXT_FONT_JOB_H
#define DAEMON_SCENE_TEXT_FONT_JOB_H

/* It can outlive its font, which a reload may free meanwhile. */
struct font_job;

/* On any thread. A second call does nothing. */
void font_job_run(struct font_job *job);

/* It takes NULL. */
void font_job_destroy(struct font_job *job);

#endif
