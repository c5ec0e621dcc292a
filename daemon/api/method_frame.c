#include <png.h>
#include <stdlib.h>

#include "base/base64.h"
#include "daemon/api/call.h"
#include "proto/emu/emu.h"
#include "proto/picture.h"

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

static void draw_scaled(struct bitmap *to, const struct bitmap *from, int left, int top, int scale)
{
	for (int y = 0; y < from->height; y++)
		for (int x = 0; x < from->width; x++)
			if (bitmap_get(from, x, y))
				bitmap_fill(to,
					    (struct rect){(left + x) * scale, (top + y) * scale,
							  scale, scale},
					    true);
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
	struct bitmap *all = bitmap_create(target->width * scale, height * scale);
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
		draw_scaled(all, frame, member->x, member->y + below, scale);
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

json_t *method_display_frame(struct call *call)
{
	static const struct {
		const char *name;
		char *(*write)(const struct bitmap *bitmap);
	} formats[] = {{"txt", picture_text}, {"pbm", picture_pbm}, {"png", png_base64}};
	struct bitmap *frame = gather(call);

	if (!frame)
		return NULL;
	char *data = formats[call->params.format].write(frame);
	json_t *result = json_pack("{ss si si ss ss}", "display", call->target->name, "width",
				   frame->width, "height", frame->height, "format",
				   formats[call->params.format].name, "data", data);
	free(data);
	bitmap_destroy(frame);
	return call_result(call, result);
}
