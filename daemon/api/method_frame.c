#include <png.h>
#include <stdlib.h>

#include "base/base64.h"
#include "base/json.h"
#include "daemon/api/frame.h"
#include "proto/emu/emu.h"
#include "proto/picture.h"

/* A larger frame is enlarged and encoded on a worker. */
enum { QUICK_PIXELS = 1 << 16 };

struct portrait {
	struct detour detour;
	struct daemon *daemon;
	int scale, format;
	struct bitmap *frame;
	json_t *result, *data;
};

static const struct bitmap *glass_of(struct call *call, struct display *display, struct instant now)
{
	const struct sign *sign = display->owner;
	struct emu *emu = sign->port->line.link ? sign->port->line.link->emu : NULL;

	for (int i = 0; emu && i < emu_module_count(emu); i++) {
		emu_advance(emu, now.mono);
		struct glass glass = emu_glass(emu, i);
		if (glass.address == sign->config->address)
			return glass.picture;
	}
	error_set(&call->error, ERR_UNSUPPORTED, "%s is not emulated, so its glass cannot be seen",
		  sign_name(sign));
	return NULL;
}

static const struct bitmap *composed(struct call *call, struct display *display, struct instant now)
{
	return sign_frame(display->owner, now);
}

/* NULL for want of memory. */
static struct bitmap *enlarge(const struct bitmap *from, int scale)
{
	struct bitmap *to = bitmap_create(from->width * scale, from->height * scale);

	for (int y = 0; to && y < from->height; y++)
		for (int x = 0; x < from->width; x++)
			if (bitmap_get(from, x, y))
				bitmap_fill(to, (struct rect){x * scale, y * scale, scale, scale},
					    true);
	return to;
}

/* A wall is shown as it hangs; the members of another group, one under another. */
struct bitmap *frame_gather(struct call *call, const struct target *target, picture_source *source,
			    struct instant now)
{
	int scale = call->params.scale, height = target->one_canvas ? target->height : 0;

	for (int i = 0; !target->one_canvas && i < target->count; i++)
		height += target->members[i].display->options.height;
	if (height == 0 ||
	    (int64_t)target->width * height * scale * scale > LIMIT_ANIMATION_PIXELS) {
		error_set(&call->error, height ? ERR_TOO_LARGE : ERR_UNSUPPORTED,
			  "a frame has 1 to %d pixels", LIMIT_ANIMATION_PIXELS);
		return NULL;
	}
	struct bitmap *all = bitmap_create(target->width, height);
	if (!all)
		error_memory(&call->error);
	for (int i = 0, below = 0; all && i < target->count; i++) {
		const struct member *member = &target->members[i];
		const struct bitmap *frame = source(call, member->display, now);

		if (!frame) {
			bitmap_destroy(all);
			return NULL;
		}
		bitmap_blit(all, frame, member->x, member->y + below, bitmap_bounds(all), BLEND_OR);
		below += target->one_canvas ? 0 : frame->height;
	}
	return all;
}

static char *png_base64(const struct bitmap *bitmap)
{
	static const uint8_t greys[] = {0, 255};
	png_image png = {.version = PNG_IMAGE_VERSION,
			 .width = (png_uint_32)bitmap->width,
			 .height = (png_uint_32)bitmap->height,
			 .format = PNG_FORMAT_GRAY | PNG_FORMAT_FLAG_COLORMAP,
			 .colormap_entries = sizeof(greys)};
	png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
	void *bytes = malloc(size);
	char *text = NULL;

	if (bytes && png_image_write_to_memory(&png, bytes, &size, 0, bitmap->pixels, 0, greys))
		text = base64_encode(bytes, size);
	free(bytes);
	return text;
}

static const struct {
	const char *name;
	char *(*write)(const struct bitmap *bitmap);
} formats[] = {{"txt", picture_text}, {"pbm", picture_pbm}, {"png", png_base64}};

json_t *frame_encode(const struct bitmap *frame, int scale, enum frame_format format)
{
	struct bitmap *large = enlarge(frame, scale);
	char *text = large ? formats[format].write(large) : NULL;

	bitmap_destroy(large);
	json_t *data = json_string_nocheck(text);
	free(text);
	return data;
}

static void encode(struct task *task)
{
	struct portrait *p = (struct portrait *)task;

	p->data = frame_encode(p->frame, p->scale, (enum frame_format)p->format);
}

static json_t *finish(struct detour *detour)
{
	struct portrait *p = (struct portrait *)detour;

	json_put(&p->result, "data", json_incref(p->data));
	return call_result(detour->call, json_incref(p->result));
}

static void destroy(struct detour *detour)
{
	struct portrait *p = (struct portrait *)detour;

	p->daemon->queued_pixels -= bitmap_size(p->frame);
	bitmap_destroy(p->frame);
	json_decref(p->result);
	json_decref(p->data);
	free(p);
}

json_t *frame_answer(struct call *call, struct bitmap *frame, json_t *result)
{
	int scale = call->params.scale, format = call->params.format;

	json_put(&result, "display", json_string(call->target->name));
	json_put(&result, "width", json_integer((json_int_t)frame->width * scale));
	json_put(&result, "height", json_integer((json_int_t)frame->height * scale));
	json_put(&result, "format", json_string(formats[format].name));
	struct portrait *p = result ? malloc(sizeof(*p)) : NULL;
	if (!p) {
		bitmap_destroy(frame);
		json_decref(result);
		return call_result(call, NULL);
	}
	*p = (struct portrait){
		{{encode}, finish, destroy, call}, call->daemon, scale, format, frame, result};
	call->daemon->queued_pixels += bitmap_size(frame);
	if (bitmap_size(frame) * (size_t)(scale * scale) <= QUICK_PIXELS) {
		encode(&p->detour.task);
		result = finish(&p->detour);
	} else if (call->daemon->queued_pixels <= LIMIT_QUEUED_PIXELS) {
		return detour_start(call, &p->detour);
	} else {
		error_set(
			&call->error, ERR_TOO_MANY,
			"the limit is %d pixels of large frames that wait to be encoded; try again",
			LIMIT_QUEUED_PIXELS);
		result = NULL;
	}
	destroy(&p->detour);
	return result;
}

/* Hundreds of displays may be out of date. Once most are drawn, all can be taken at one instant. */
static bool draw_some(struct call *call)
{
	const struct target *target = call->target;
	struct instant now = clock_now();

	while (call->prepared < target->count) {
		sign_frame(member_sign(&target->members[call->prepared++]), now);
		if (call->prepared < target->count && clock_mono() >= now.mono + SLICE)
			return false;
	}
	return true;
}

json_t *method_display_frame(struct call *call)
{
	if (call->params.source != SOURCE_GLASS && !draw_some(call))
		return call_again(call);
	struct bitmap *frame = frame_gather(
		call, call->target, call->params.source == SOURCE_GLASS ? glass_of : composed,
		clock_now());

	return frame ? frame_answer(call, frame, json_object()) : NULL;
}
