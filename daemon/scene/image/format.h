/* For the readers of each format. */
#ifndef DAEMON_SCENE_IMAGE_FORMAT_H
#define DAEMON_SCENE_IMAGE_FORMAT_H

#include <string.h>

#include "daemon/scene/image/image.h"

#define MANGLED_HINT "; if curl sent it, use --data-binary, not -d"

struct cursor {
	const uint8_t *at, *end;
};

struct image_header {
	int64_t width, height; /* as stored, before it is turned upright */
	int frames;
	int orientation;  /* as Exif numbers them */
	int64_t overhead; /* pixels that have to be decoded besides those of whole frames */
};

/* One pixel on its way in. */
struct tone {
	uint8_t grey, alpha;
};

/* It averages rows, which may come in any order, into the frames of an image. */
struct reducer {
	int width, height; /* of the result, before it is turned upright */
	int orientation, most_frames;
	int source_width, source_height;
	struct tone *row; /* for the reader to fill */
	int *columns;	  /* where each of the source's falls */
	struct reducer_sum {
		uint32_t light, cover;
	} * sums;
	struct image *image;
};

struct image_format {
	/* Whether it has this format's mark. */
	bool (*matches)(struct cursor file);
	/* Where text can have that mark too: whether this is surely a picture. Otherwise NULL. */
	bool (*convinces)(struct cursor file);
	bool (*survey)(struct cursor file, struct image_header *header, struct error *error);
	/* Only for a file whose survey was within the limits. */
	bool (*read)(struct cursor file, struct reducer *reducer, struct error *error);
};

extern const struct image_format png_format, jpeg_format, gif_format, pnm_format, xbm_format;

/* foreign.c: what a picture of a format that we do not read is called; otherwise NULL. */
const char *foreign_name(struct cursor file);

/* exif.c. `tiff` is what follows the Exif mark. 1 if it says nothing. */
int exif_orientation(struct cursor tiff);

/* reducer.c */

bool reducer_init(struct reducer *reducer, int width, int height, const struct image_header *header,
		  struct error *error);
void reducer_release(struct reducer *reducer);

/* The size of the frames that will come. It is no less than the result's. */
bool reducer_start(struct reducer *reducer, int width, int height, struct error *error);

/* Adds reducer->row, which holds every `step`th pixel of row `y` from `left` on. */
void reducer_add(struct reducer *reducer, int y, int left, int step);
void reducer_end_frame(struct reducer *reducer, nsec duration);

/* The caller gets the image. */
struct image *reducer_finish(struct reducer *reducer);

/* Rec. 601, which is what a JPEG holds. */
static inline uint8_t grey_of(unsigned red, unsigned green, unsigned blue)
{
	return (uint8_t)((19595 * red + 38470 * green + 7471 * blue + 32768) >> 16);
}

static inline size_t cursor_left(struct cursor c)
{
	return (size_t)(c.end - c.at);
}

static inline bool cursor_has(struct cursor c, size_t offset, const char *bytes, size_t count)
{
	return cursor_left(c) >= offset + count && memcmp(c.at + offset, bytes, count) == 0;
}

/* Steps over the text if it comes next. */
static inline bool cursor_take(struct cursor *c, const char *text)
{
	bool found = cursor_has(*c, 0, text, strlen(text));

	c->at += found ? strlen(text) : 0;
	return found;
}

/* Steps to just after the text, or else to the end. */
static inline bool cursor_pass(struct cursor *c, const char *text)
{
	const uint8_t *found = memmem(c->at, cursor_left(*c), text, strlen(text));

	c->at = found ? found + strlen(text) : c->end;
	return found != NULL;
}

/* image.c: whether its first bytes include one that text would not have. */
bool cursor_is_binary(struct cursor c);

#endif
