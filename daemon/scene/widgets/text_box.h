/* What the widgets that show text have in common: the style, the layout and the scrolling. */
#ifndef DAEMON_SCENE_WIDGETS_TEXT_BOX_H
#define DAEMON_SCENE_WIDGETS_TEXT_BOX_H

#include "daemon/scene/text/layout.h"
#include "daemon/scene/widgets/widget.h"

enum scroll { SCROLL_NONE, SCROLL_AUTO, SCROLL_LOOP, SCROLL_BOUNCE, SCROLL_VERTICAL };

struct label {
	struct widget widget;
	struct typesetting setting;
	const char *font;
	int valign, scroll, gap;
	double speed, pause;
	bool invert, blink;
};

#define LABEL_DEFAULTS                                            \
	{                                                         \
		.setting = {.scale = 1}, .gap = UNSET, .pause = 1 \
	}

extern const struct field label_fields[];

bool label_prepare(struct label *label, const struct widget_context *context, struct error *error);

/* `key` names the text: it is laid out again only when that changes. */
void label_draw(const struct label *label, const char *text, int64_t key, struct paint *paint);
nsec label_pass_end(const struct label *label, const char *text, int64_t key, struct paint *paint);

#endif
