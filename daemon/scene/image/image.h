/*
 * Picture files, decoded to greys. A large one is reduced row by row as it is read, so its size
 * costs time but no memory. Nothing here touches shared state, so a worker may call it.
 */
#ifndef DAEMON_SCENE_IMAGE_IMAGE_H
#define DAEMON_SCENE_IMAGE_IMAGE_H

#include "base/clock.h"
#include "base/error.h"
#include "daemon/limits.h"

struct image {
	int references;
	int width, height, frames;
	bool reduced;
	uint8_t darkest, brightest; /* of `light` */
	uint8_t blackest;	    /* how bright it would get if it were inverted */
	uint8_t *cover; /* opacity, laid out like `light`; NULL if all of it is opaque */
	nsec ends[LIMIT_ANIMATION_FRAMES]; /* when each frame gives way to the next */
	uint8_t light[];		   /* brightness against black, frame after frame */
};

/* The largest box that it may be drawn in, which says how far it can be reduced. */
struct image_room {
	int width, height;
	enum { IMAGE_INSIDE, IMAGE_FILLS, IMAGE_UNSCALED } use;
};

/* In pixels, over all the frames. */
struct image_cost {
	int64_t decoded, kept;
};

/* Whether the bytes are a picture and not text, even one of a kind that cannot be decoded. */
bool image_sniff(const void *data, size_t size);

/* From the headers alone. */
bool image_price(const void *data, size_t size, struct image_room room, struct image_cost *cost,
		 struct error *error);

struct image *image_decode(const void *data, size_t size, struct image_room room,
			   struct error *error);
void image_release(struct image *image);

/* As a grey PNG, or a GIF if it moves. The caller frees it. NULL for want of memory. */
void *image_encode(const struct image *image, size_t *size);

static inline size_t image_frame_size(const struct image *image)
{
	return (size_t)image->width * (size_t)image->height;
}

#endif
