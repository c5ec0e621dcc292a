/* A decoded PNG, GIF or PBM: frames of brightness from 0 to 255. What is transparent is dark. */
#ifndef DAEMON_SCENE_IMAGE_IMAGE_H
#define DAEMON_SCENE_IMAGE_IMAGE_H

#include "base/clock.h"
#include "base/error.h"
#include "daemon/limits.h"

struct image {
	int references;
	int width, height, frames;
	nsec ends[LIMIT_ANIMATION_FRAMES]; /* when each frame gives way to the next */
	uint8_t pixels[];
};

/* Whether the bytes start like an image, even one of a kind that image_decode() refuses. */
bool image_sniff(const void *data, size_t size);

struct image *image_decode(const void *data, size_t size, struct error *error);
void image_release(struct image *image);

static inline size_t image_frame_size(const struct image *image)
{
	return (size_t)image->width * (size_t)image->height;
}

/* For the decoders. The size is checked before any memory is taken. */
struct image *image_create(long width, long height, struct error *error);
struct image *image_decode_gif(const uint8_t *data, size_t size, struct error *error);

#endif
