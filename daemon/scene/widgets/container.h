/* Rows and columns. They draw nothing: arrange.c gives the widgets in them their boxes. */
#ifndef DAEMON_SCENE_WIDGETS_CONTAINER_H
#define DAEMON_SCENE_WIDGETS_CONTAINER_H

#include "daemon/scene/widgets/widget.h"

struct container {
	struct widget widget;
	json_t *widgets;
	int gap;
	int align, valign; /* or UNSET */
};

/* NULL for any other widget. */
static inline const struct container *as_container(const struct widget *widget)
{
	return widget->type == &row_widget || widget->type == &column_widget
		       ? (const struct container *)widget
		       : NULL;
}

#endif
