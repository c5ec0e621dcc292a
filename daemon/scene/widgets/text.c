#include <string.h>

#include "daemon/scene/widgets/text_size.h"

struct text {
	struct text_box box;
	const char *text;
};

static const struct field fields[] = {
	{"text", FIELD_TEXT, offsetof(struct text, text),
	 "UTF-8. A newline starts a new line, and tabs line up.", .max = LIMIT_TEXT_BYTES,
	 .required = true},
	{0},
};

static bool prepare(struct widget *widget, const struct widget *old,
		    const struct widget_context *context, struct error *error)
{
	struct text *text = (struct text *)widget;

	widget->layout_weight = strlen(text->text) * sizeof(struct placed);
	if (!text_box_prepare(&text->box, context, error))
		return false;
	widget->needs_fonts = text_box_needs_fonts(&text->box, text->text);
	widget->still = text->box.scroll == SCROLL_NONE && !text->box.blink && !widget->letters;
	return true;
}

static struct cost cost(const struct widget *widget, const struct paint *paint)
{
	const struct text *text = (const struct text *)widget;

	return text_box_cost(&text->box, text->text, paint);
}

static struct extent measure(const struct widget *widget, struct room room, struct instant now)
{
	const struct text *text = (const struct text *)widget;

	return text_box_measure(&text->box, text->text, room, NULL);
}

static bool continues(const struct widget *widget, const struct widget *old)
{
	const struct text *a = (const struct text *)widget, *b = (const struct text *)old;

	return strcmp(a->text, b->text) == 0 && a->box.speed == b->box.speed &&
	       a->box.scroll == b->box.scroll;
}

static void draw(const struct widget *widget, struct paint *paint)
{
	const struct text *text = (const struct text *)widget;

	text_box_draw(&text->box, text->text, 0, paint);
}

static void warm(const struct widget *widget, struct paint *paint)
{
	const struct text *text = (const struct text *)widget;

	text_box_warm(&text->box, text->text, 0, paint);
}

static nsec pass_end(const struct widget *widget, struct paint *paint)
{
	const struct text *text = (const struct text *)widget;

	return text_box_pass_end(&text->box, text->text, 0, paint);
}

static void book(const struct widget *widget, struct paint *paint)
{
	const struct text *text = (const struct text *)widget;

	text_box_book(&text->box, text->text, 0, paint);
}

static struct motion_report report(const struct widget *widget, struct paint *paint)
{
	const struct text *text = (const struct text *)widget;

	return text_box_report(&text->box, text->text, 0, paint);
}

const struct widget_type text_widget = {
	.name = "text",
	.help = "Text in any script.",
	.size = sizeof(struct text),
	.defaults = &(const struct text){.box = TEXT_BOX_DEFAULTS},
	.fields = {widget_fields, fields, text_box_fields},
	.draw = draw,
	.cost = cost,
	.warm = warm,
	.measure = measure,
	.prepare = prepare,
	.continues = continues,
	.pass_end = pass_end,
	.book = book,
	.report = report,
};
