/* What the widgets that show text have in common: the style, the layout and the scrolling. */
#ifndef DAEMON_SCENE_WIDGETS_TEXT_BOX_H
#define DAEMON_SCENE_WIDGETS_TEXT_BOX_H

#include "daemon/scene/text/layout.h"
#include "daemon/scene/widgets/widget.h"

enum scroll { SCROLL_NONE, SCROLL_AUTO, SCROLL_LOOP, SCROLL_BOUNCE, SCROLL_VERTICAL, SCROLL_PAGE };

struct text_box {
	struct widget widget;
	struct typesetting setting;
	const char *font;
	int valign, scroll, gap;
	double speed, pause;
	bool invert, blink;
	int rom_font; /* in which a module may draw it, or UNSET */
};

#define TEXT_BOX_DEFAULTS                                                         \
	{                                                                         \
		.setting = {.scale = 1, .align = UNSET}, .gap = UNSET, .pause = 1 \
	}

extern const struct field text_box_fields[];

bool text_box_prepare(struct text_box *box, const struct widget_context *context,
		      struct error *error);

struct cost text_box_cost(const struct text_box *box, const char *text, const struct paint *paint);

bool text_box_needs_fonts(const struct text_box *box, const char *text);

/* For text that only stands for what a widget will show. */
enum { SAMPLE_KEY = -1 };

/* `key` names the text: it is laid out again only when that changes. */
void text_box_draw(const struct text_box *box, const char *text, int64_t key, struct paint *paint);
void text_box_warm(const struct text_box *box, const char *text, int64_t key, struct paint *paint);
nsec text_box_pass_end(const struct text_box *box, const char *text, int64_t key,
		       struct paint *paint);
void text_box_book(const struct text_box *box, const char *text, int64_t key, struct paint *paint);
struct motion_report text_box_report(const struct text_box *box, const char *text, int64_t key,
				     struct paint *paint);

#endif
