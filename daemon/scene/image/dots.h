/* Greys become dots that are lit or dark. What is transparent is never lit. */
#ifndef DAEMON_SCENE_IMAGE_DOTS_H
#define DAEMON_SCENE_IMAGE_DOTS_H

#include "daemon/scene/image/image.h"
#include "proto/bitmap.h"

struct dot_style {
	int threshold; /* 0 for one half, or for whatever shows the picture if that would not */
	bool dither, invert;
};

/* The part `seen` of a frame that has been scaled to `whole`. NULL for want of memory. */
struct bitmap *dots_render(const struct image *image, int frame, struct rect whole,
			   struct rect seen, struct dot_style style);

#endif
