#include <png.h>
#include <stdlib.h>

#include "base/base64.h"
#include "daemon/api/call.h"
#include "proto/emu/emu.h"
#include "proto/picture.h"

/* A larger frame is enlarged and encoded on a worker. */
enum { QUICK_PIXELS = 1 << 16 };

struct portrait {
	struct detour detour;
	char display[LIMIT_CONFIG_NAME + 1];
	int scale, format;
	struct bitmap *frame;
	json_t *result;
};

static const struct bitmap *glass_of(const struct sign *sign, nsec now)
{
	struct emu *emu = sign->port->line.link ? sign->port->line.link->emu : NULL;

	for (int i = 0; emu && i < emu_module_count(emu); i++) {
		emu_advance(emu, now);
		struct glass glass = emu_glass(emu, i);
		if (glass.address == sign->config->address)
			return glass.picture;
	}
	return NULL;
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
static struct bitmap *gather(struct call *call)
{
	const struct target *target = call->target;
	int scale = call->params.scale, height = target->one_canvas ? target->height : 0;
	struct instant now = clock_now();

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
		struct sign *sign = member_sign(member);
		const struct bitmap *frame = call->params.source == SOURCE_GLASS
						     ? glass_of(sign, now.mono)
						     : sign_frame(sign, now);
		if (!frame) {
			error_set(&call->error, ERR_UNSUPPORTED,
				  "%s is not emulated, so its glass cannot be seen",
				  sign_name(sign));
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

static void encode(struct task *task)
{
	static const struct {
		const char *name;
		char *(*write)(const struct bitmap *bitmap);
	} formats[] = {{"txt", picture_text}, {"pbm", picture_pbm}, {"png", png_base64}};
	struct portrait *p = (struct portrait *)task;
	struct bitmap *large = enlarge(p->frame, p->scale);
	char *data = large ? formats[p->format].write(large) : NULL;

	if (data)
		p->result = json_pack("{ss si si ss ss}", "display", p->display, "width",
				      large->width, "height", large->height, "format",
				      formats[p->format].name, "data", data);
	free(data);
	bitmap_destroy(large);
}

static json_t *finish(struct detour *detour)
{
	return call_result(detour->call, json_incref(((struct portrait *)detour)->result));
}

static void destroy(struct detour *detour)
{
	struct portrait *p = (struct portrait *)detour;

	bitmap_destroy(p->frame);
	json_decref(p->result);
	free(p);
}

json_t *method_display_frame(struct call *call)
{
	struct bitmap *frame = gather(call);

	if (!frame)
		return NULL;
	struct portrait *p = malloc(sizeof(*p));
	if (!p) {
		bitmap_destroy(frame);
		return call_result(call, NULL);
	}
	*p = (struct portrait){{{encode}, finish, destroy, call},
			       "",
			       call->params.scale,
			       call->params.format,
			       frame};
	str_format(p->display, sizeof(p->display), "%s", call->target->name);
	if (bitmap_size(frame) * (size_t)(p->scale * p->scale) > QUICK_PIXELS)
		return detour_start(call, &p->detour);
	encode(&p->detour.task);
	json_t *result = finish(&p->detour);
	destroy(&p->detour);
	return result;
}
