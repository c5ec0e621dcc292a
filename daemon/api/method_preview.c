#include "base/json.h"
#include "daemon/api/frame.h"
#include "daemon/scene/preview.h"

/* The later frames stop after this much work. The caller asks for the rest from `next`. */
#define FILM_WORK (LIMIT_REQUEST_WORK * MSEC / 2)
#define FILM_STEP (33 * MSEC)

static const struct bitmap *compose(struct call *call, struct display *display, struct instant now)
{
	return display_frame(display, now);
}

static nsec next_change(const struct target *target)
{
	nsec next = NEVER;

	for (int i = 0; i < target->count; i++)
		next = earlier(next, target->members[i].display->fresh_until);
	return next;
}

static struct bitmap *frame_at(struct call *call, const struct target *target, struct instant start,
			       nsec at)
{
	return frame_gather(call, target, compose,
			    (struct instant){.mono = start.mono + at, .wall = start.wall + at});
}

/* `later` and `next`, after a first frame of so many pixels. NULL for want of memory. */
static json_t *film(struct call *call, const struct target *target, struct instant start,
		    size_t pixels)
{
	const struct params *params = &call->params;
	nsec at = nsec_from_seconds(params->at), until = nsec_from_seconds(params->until);
	json_t *frames = json_array();

	for (size_t count = 2; frames && next_change(target) != NEVER; count++) {
		at = later(next_change(target) - start.mono, at + FILM_STEP);
		if (at > until || count * pixels > LIMIT_PREVIEW_PIXELS ||
		    clock_mono() > start.mono + FILM_WORK)
			return json_pack("{so sf}", "later", frames, "next", nsec_to_seconds(at));
		struct bitmap *frame = frame_at(call, target, start, at);
		json_push(&frames, json_pack("{sf so}", "at", nsec_to_seconds(at), "data",
					     frame ? frame_encode(frame, params->scale,
								  (enum frame_format)params->format)
						   : NULL));
		bitmap_destroy(frame);
	}
	return json_pack("{so sn}", "later", frames, "next");
}

json_t *method_display_preview(struct call *call)
{
	struct instant start = clock_now();
	size_t scale = (size_t)call->params.scale;
	struct preview preview;
	struct bitmap *frame = NULL;

	if (preview_init(&preview, call->daemon->scene, call->target, call->params.screen, start,
			 &call->error))
		frame = frame_at(call, preview.target, start, nsec_from_seconds(call->params.at));
	json_t *result =
		frame ? film(call, preview.target, start, bitmap_size(frame) * scale * scale)
		      : NULL;
	preview_release(&preview);
	return frame ? frame_answer(call, frame, result) : NULL;
}
