/*
 * The pictures of one write, so that the dear ones can be decoded off the loop.
 *
 * A write is tried with an empty album. Pictures that are quick to decode are decoded there and
 * then; the others are noted, and the write fails with `awaited` set, having changed nothing.
 * Whoever made it has a worker call album_develop(), and then makes the same write again.
 */
#ifndef DAEMON_SCENE_IMAGE_ALBUM_H
#define DAEMON_SCENE_IMAGE_ALBUM_H

#include <jansson.h>
#include <sys/queue.h>

#include "daemon/scene/image/image.h"
#include "daemon/scene/text/font_job.h"

/* Zero it before first use. */
struct album {
	SLIST_HEAD(, print) prints;
	bool verbatim; /* they have been accepted before, and keep their files */
	bool developed;
	struct font_job *font; /* one that the write needs goes the same way */
	bool lacking; /* a picture has been noted since album_is_complete() was last asked */
	bool awaited;
	size_t quick_bytes; /* what has been decoded on the spot */
	int64_t quick_pixels;
};

/*
 * Gets the picture that a string holds. *image is NULL if it has been noted for later. *smaller is
 * a string to keep in its place, which belongs to the album; or NULL. With no album, it is decoded
 * now whatever that takes.
 */
bool album_get(struct album *album, json_t *data, struct image_room room, struct image **image,
	       json_t **smaller, struct error *error);

/* After the whole of a screen has been found good. It takes NULL. */
bool album_is_complete(struct album *album, struct error *error);

/* A picture's fault comes out when the write is made again. */
void album_develop(struct album *album);
void album_clear(struct album *album);

#endif
