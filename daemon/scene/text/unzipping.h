/*
 * An installed font is unzipped when it is first needed, which takes too long for the loop. So a
 * write tries its text with such fonts held back, and has a worker unzip the first that was asked
 * for.
 */
#ifndef DAEMON_SCENE_TEXT_UNZIPPING_H
#define DAEMON_SCENE_TEXT_UNZIPPING_H

#include <stddef.h>

/* It shares nothing with the font, which a reload may free meanwhile. */
struct unzipping {
	void *data; /* NULL until it is done, or if it has failed */
	size_t size;
	size_t zipped_size;
	unsigned char zipped[];
};

void unzipping_run(struct unzipping *unzipping);

/* It takes NULL. */
void unzipping_destroy(struct unzipping *unzipping);

#endif
