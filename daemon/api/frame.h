/* A target's picture, as a method's result. */
#ifndef DAEMON_API_FRAME_H
#define DAEMON_API_FRAME_H

#include "daemon/api/call.h"

/* One display's picture; NULL, with call->error, if it cannot be had. */
typedef const struct bitmap *picture_source(struct call *call, struct display *display,
					    struct instant now);

/* All of the target's displays in one picture. NULL, with call->error, on failure. */
struct bitmap *frame_gather(struct call *call, const struct target *target, picture_source *source,
			    struct instant now);

/* The picture as a string, in base64 if it is a PNG. NULL for want of memory. */
json_t *frame_encode(const struct bitmap *frame, int scale, enum frame_format format);

/* A method returns what this does. It takes the frame, and the object that it is to be added to. */
json_t *frame_answer(struct call *call, struct bitmap *frame, json_t *result);

#endif
