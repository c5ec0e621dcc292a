#include "daemon/scene/widgets/text_size.h"

#include <stdlib.h>

#include "daemon/scene/text/pages.h"
#include "daemon/scene/widgets/scrolling.h"

/* A taller fallback font pushes other widgets away, which only unreadable text is worth. */
static struct layout *lay_out_low(const char *text, const struct typesetting *setting,
				  struct room room)
{
	struct layout *layout = layout_create(text, setting, room.w, room.h);
	int line = setting->font ? setting->font->height * setting->scale : 0;

	if (!layout || room.whole_height || !setting->font || layout->line_height <= line)
		return layout;
	struct layout *low = layout_create(text, setting, room.w, line);
	bool will_do = low && low->missing <= layout->missing;
	free(will_do ? layout : low);
	return will_do ? low : layout;
}

/* Text that fits itself to its box can go down to the built-in font. */
static int find_uncut(const char *text, struct typesetting setting, struct room room, int own)
{
	if (setting.scrolls || setting.wrap)
		return 0;
	if (setting.font)
		return own;
	setting.font = setting.fonts->builtin;
	setting.scale = 1;
	struct layout *small = layout_create(text, &setting, room.w, room.h);
	int width = small ? min_int(own, small->width) : own;

	free(small);
	return width;
}

struct extent text_box_measure(const struct text_box *box, const char *text, struct room room,
			       int *missing)
{
	struct typesetting setting = box->setting;

	setting.ellipsis = false;
	struct layout *layout = lay_out_low(text, &setting, room);
	if (!layout)
		return (struct extent){{room.w}, {room.h}};
	/* An empty line keeps its place. */
	int height = max_int(layout->height, layout->line_height);
	struct extent extent = {
		.w = {min_int(layout->width, LIMIT_COORDINATE)},
		.h = {min_int(height, LIMIT_COORDINATE),
		      min_int(height,
			      setting.font || layout->missing ? layout->line_height : GLYPH_ROWS)},
		.bearing = layout->width > 0 && !layout->font->file ? layout->scale : 0,
	};
	extent.uncut = find_uncut(text, setting, room, extent.w.own);
	if (missing)
		*missing = layout->missing;
	free(layout);
	return extent;
}

static nsec time_in_steps(const struct text_box *box, const char *text, int width, int height)
{
	struct layout *layout = layout_create(text, &box->setting, width, height);
	struct scrolling s = {
		box, layout,
		&(struct paint){.box = {0, 0, width, height}, .slot = &(struct slot){0}}};
	nsec time = layout && scrolling_find(&s) ? motion_pass_end(&s.motion, 0) : 0;

	free(layout);
	return time;
}

static nsec time_in_pages(const struct text_box *box, const char *text, int width, int height)
{
	struct typesetting setting = box->setting;

	setting.wrap = true;
	struct layout *layout = layout_create(text, &setting, width, height);
	nsec time =
		layout && pages_count(layout, height) > 1 ? page_at(layout, height, 0).pass_end : 0;
	free(layout);
	return time;
}

nsec text_box_pass_time(const struct text_box *box, const char *text, int width, int height)
{
	bool may_page = box->scroll == SCROLL_AUTO || box->scroll == SCROLL_PAGE;

	if (box->scroll == SCROLL_NONE)
		return 0;
	return later(time_in_steps(box, text, width, height),
		     may_page ? time_in_pages(box, text, width, height) : 0);
}
