/* What the widgets that show text have in common: the style, the layout and the scrolling. */
#ifndef DAEMON_SCENE_WIDGETS_TEXT_BOX_H
#define DAEMON_SCENE_WIDGETS_TEXT_BOX_H

#include "daemon/scene/text/layout.h"
#include "daemon/scene/widgets/widget.h"

enum scroll { SCROLL_NONE, SCROLL_AUTO, SCROLL_LOOP, SCROLL_BOUNCE, SCROLL_VERTICAL, SCROLL_PAGE };

enum overflow { OVERFLOW_CLIP, OVERFLOW_ELLIPSIS };

struct text_box {
	struct widget widget;
	struct typesetting setting;
	const char *font;
	int valign, scroll, gap, overflow;
	double speed, pause;
	bool invert, blink;
	bool is_cell; /* of a table */
	int rom_font; /* in which a module may draw it, or UNSET */
};

#define TEXT_BOX_WITH(overflowing)                                                                \
	{                                                                                         \
		.setting = {.scale = 1, .align = UNSET}, .gap = UNSET, .overflow = (overflowing), \
		.pause = 1                                                                        \
	}
#define TEXT_BOX_DEFAULTS TEXT_BOX_WITH(UNSET)

extern const struct field text_box_fields[];

bool text_box_prepare(struct text_box *box, const struct widget_context *context,
		      struct error *error);

struct cost text_box_cost(const struct text_box *box, const char *text, const struct paint *paint);

bool text_box_needs_fonts(const struct text_box *box, const char *text);

/* For text that only stands for what a widget will show. */
enum { SAMPLE_KEY = -1 };

/* Whether a page of pixels would be seen being painted. */
bool paint_is_slow(const struct paint *paint);

/* Books the line for turning pages of that style in paint->clip. */
void text_box_book_pages(const struct text_box *box, struct paint *paint);

/* `key` names the text: it is laid out again only when that changes. */
void text_box_draw(const struct text_box *box, const char *text, int64_t key, struct paint *paint);
void text_box_warm(const struct text_box *box, const char *text, int64_t key, struct paint *paint);
nsec text_box_pass_end(const struct text_box *box, const char *text, int64_t key,
		       struct paint *paint);
void text_box_book(const struct text_box *box, const char *text, int64_t key, struct paint *paint);
struct motion_report text_box_report(const struct text_box *box, const char *text, int64_t key,
				     struct paint *paint);

#endif
