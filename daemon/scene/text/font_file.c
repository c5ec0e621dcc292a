#include "daemon/scene/text/font_file.h"

#include <hb-ft.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/log.h"
#include "daemon/scene/text/face.h"

enum { PCF_LAST_CODE = 0xFFFF };

/* How much drawing of glyphs one write may do on the loop: about 150 of Unifont's. */
#define QUICK_WORK (3 * MSEC)

struct font_file {
	FT_Library library;
	struct face face;
	hb_font_t *harfbuzz;
	bool unread;
	struct font_hold *hold;
};

struct font_job {
	struct font_bytes *origin; /* by which it knows its font */
	struct face face;	   /* the worker's own */
	FT_Library library;
	bool done;
	unsigned count; /* 0 if the job is to unzip */
	bool wanted[];	/* by index */
};

void *font_library_create(void)
{
	FT_Library library;

	return FT_Init_FreeType(&library) == 0 ? library : NULL;
}

void font_library_destroy(void *library)
{
	if (library && FT_Done_FreeType(library) != 0)
		log_warning("cannot release FreeType");
}

static struct font_file *create(void *library, struct face face)
{
	struct font_file *file = calloc(1, sizeof(*file));

	if (file)
		*file = (struct font_file){library, face};
	else
		face_release(&face);
	return file;
}

static void unzip(struct face *face)
{
	struct font_bytes *packed = face->bytes;

	face->bytes = font_bytes_unpack(packed);
	font_bytes_release(packed);
}

struct font_file *font_file_open(void *library, const char *path, int size, struct font *font,
				 struct error *error)
{
	size_t length;
	void *data = file_read(path, LIMIT_FONT_BYTES, &length, error);

	if (!data)
		return NULL;
	struct font_bytes *bytes = font_bytes_wrap(data, length);
	struct font_file *file = bytes ? create(library, (struct face){bytes, size}) : NULL;
	if (file)
		unzip(&file->face);
	if (!(file ? face_open(&file->face, library, error) : failure_memory(error))) {
		error_prefix(error, "%s", path);
		font_file_close(file);
		return NULL;
	}
	FT_Face ft = file->face.ft;
	font->outline = FT_IS_SCALABLE(ft);
	font->ascent = (int)((ft->size->metrics.ascender + 63) / 64);
	font->height = font->ascent + (int)((63 - ft->size->metrics.descender) / 64);
	return file;
}

struct font_file *font_file_open_lazily(void *library, const char *path, int size)
{
	struct font_bytes *bytes = font_bytes_map(path);
	struct font_file *file =
		bytes ? create(library, (struct face){bytes, size, size > 0}) : NULL;

	if (file)
		file->unread = true;
	return file;
}

void font_file_close(struct font_file *file)
{
	if (!file)
		return;
	hb_font_destroy(file->harfbuzz);
	face_release(&file->face);
	free(file);
}

static void read_installed(struct font_file *file)
{
	struct error error;

	file->unread = false;
	if (!face_open(&file->face, file->library, &error))
		log_warning("an installed font is left out: %s", error.message);
}

void font_file_hold_back(struct font_file *file, struct font_hold *hold)
{
	file->hold = hold;
}

/* The job is for the first font that wants one. Returns it if that is this font. */
static struct font_job *want_job(const struct font_file *file)
{
	const struct face *face = &file->face;
	struct font_hold *hold = file->hold;

	if (!hold->wanting && (hold->job = calloc(1, sizeof(struct font_job) + face->count))) {
		hold->job->origin = font_bytes_share(face->bytes);
		hold->job->face =
			(struct face){font_bytes_share(face->bytes), face->size, face->traced};
		hold->job->count = face->count;
	}
	hold->wanting = true;
	return hold->job && hold->job->origin == face->bytes ? hold->job : NULL;
}

/* What it fails to do is left for the loop, which can say what is wrong. */
void font_job_run(struct font_job *job)
{
	struct error error;

	if (job->done)
		return;
	job->done = true;
	if (job->count == 0) {
		unzip(&job->face);
		return;
	}
	job->library = font_library_create();
	if (!job->library || !face_open(&job->face, job->library, &error))
		return;
	for (unsigned i = 0; i < job->face.count; i++)
		if (job->wanted[i] && !face_draw(&job->face, i))
			return;
}

void font_job_destroy(struct font_job *job)
{
	if (!job)
		return;
	face_release(&job->face);
	font_library_destroy(job->library);
	font_bytes_release(job->origin);
	free(job);
}

void font_file_offer(struct font_file *file, struct font_job *done)
{
	struct face *face = &file->face;

	if (face->bytes != done->origin)
		return;
	if (file->unread) {
		font_bytes_release(face->bytes);
		face->bytes = done->face.bytes;
		done->face.bytes = NULL;
		read_installed(file);
	}
	for (unsigned i = 0; i < done->face.count; i++) {
		if (done->face.drawn[i] && !face->drawn[i]) {
			face->drawn[i] = done->face.drawn[i];
			done->face.drawn[i] = NULL;
		}
	}
}

/* 0 if the font lacks it. */
static unsigned find_index(struct font_file *file, int32_t code)
{
	struct face *face = &file->face;

	/* An emoji is no reason to unzip every font that cannot have it. */
	if (file->unread && !face->traced && code <= PCF_LAST_CODE) {
		if (file->hold) {
			want_job(file);
			return 0;
		}
		unzip(face);
		read_installed(file);
	} else if (file->unread && face->traced) {
		read_installed(file);
	}
	return face->count > 0 ? FT_Get_Char_Index(face->ft, (FT_ULong)code) : 0;
}

/* One that is left to a job seems blank, so that the text goes on and all the rest are noted. */
static const struct drawn *find_drawn(struct font_file *file, unsigned index)
{
	static struct bitmap no_ink;
	static const struct drawn blank = {{&no_ink, .advance = 1}, &no_ink, 64};
	struct face *face = &file->face;
	struct font_hold *hold = file->hold;

	if (index == 0 || index >= face->count)
		return NULL;
	if (face->drawn[index])
		return face->drawn[index];
	if (hold && (hold->wanting || hold->work >= QUICK_WORK)) {
		struct font_job *job = want_job(file);

		if (job)
			job->wanted[index] = true;
		return &blank;
	}
	const struct drawn *drawn = face_draw(face, index);
	if (hold && drawn)
		hold->work += face_cost(face, drawn);
	return drawn;
}

bool font_file_has(struct font_file *file, int32_t code)
{
	return find_index(file, code) != 0;
}

bool font_file_glyph(struct font_file *file, int32_t code, struct glyph *glyph)
{
	return font_file_glyph_at(file, find_index(file, code), glyph);
}

bool font_file_glyph_at(struct font_file *file, unsigned index, struct glyph *glyph)
{
	const struct drawn *drawn = find_drawn(file, index);

	if (!drawn || !drawn->ink)
		return false;
	*glyph = drawn->glyph;
	return true;
}

/* HarfBuzz's own way has FreeType hint the glyph again, each time. */
static hb_position_t advance_of(hb_font_t *font, void *file, hb_codepoint_t index, void *unused)
{
	const struct drawn *drawn = find_drawn(file, index);

	return drawn ? (hb_position_t)drawn->advance : 0;
}

hb_font_t *font_file_harfbuzz(struct font_file *file)
{
	if (file->harfbuzz)
		return file->harfbuzz;
	hb_font_t *plain = hb_ft_font_create(file->face.ft, NULL);
	hb_font_funcs_t *functions = hb_font_funcs_create();

	hb_ft_font_set_load_flags(plain, FT_LOAD_TARGET_MONO);
	hb_font_funcs_set_glyph_h_advance_func(functions, advance_of, NULL, NULL);
	file->harfbuzz = hb_font_create_sub_font(plain);
	hb_font_set_funcs(file->harfbuzz, functions, file, NULL);
	hb_font_funcs_destroy(functions);
	hb_font_destroy(plain);
	return file->harfbuzz;
}
