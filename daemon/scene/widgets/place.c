#include "daemon/scene/widgets/place.h"

#include <math.h>

#include "base/arith.h"

#define AT(member) offsetof(struct only, member)

const struct field only_fields[] = {
	{"min_w", FIELD_INT, AT(min_w), "The screen is at least this wide.", SIZE_RANGE},
	{"max_w", FIELD_INT, AT(max_w), "The screen is at most this wide.", SIZE_RANGE},
	{"min_h", FIELD_INT, AT(min_h), "The screen is at least this high.", SIZE_RANGE},
	{"max_h", FIELD_INT, AT(max_h), "The screen is at most this high.", SIZE_RANGE},
	{0},
};

int length_resolve(struct length length, int parent)
{
	if (!length.relative)
		return length.amount;
	return clamp_int((int)lround((double)length.amount * parent / LENGTH_WHOLE),
			 -LIMIT_COORDINATE, LIMIT_COORDINATE);
}

static int find_size(struct length start, struct length size, int parent)
{
	int near = length_resolve(start, parent);

	if (size.amount == UNSET)
		return max_int(0, parent - near);
	/* It is the far edge that is rounded, so that neighbours meet exactly. */
	if (start.relative && size.relative)
		return min_int(
			LIMIT_COORDINATE,
			length_resolve((struct length){start.amount + size.amount, true}, parent) -
				near);
	return length_resolve(size, parent);
}

struct rect place_resolve(struct place place, int width, int height)
{
	return (struct rect){length_resolve(place.x, width), length_resolve(place.y, height),
			     find_size(place.x, place.w, width),
			     find_size(place.y, place.h, height)};
}

static bool length_equal(struct length a, struct length b)
{
	return a.amount == b.amount && a.relative == b.relative;
}

bool place_equal(struct place a, struct place b)
{
	return length_equal(a.x, b.x) && length_equal(a.y, b.y) && length_equal(a.w, b.w) &&
	       length_equal(a.h, b.h);
}

bool only_parse(struct only *only, struct error *error)
{
	const struct field *const tables[] = {only_fields, NULL};

	only->max_w = only->max_h = INT_MAX;
	if (!only->source)
		return true;
	fields_drop_nulls(tables, only->source);
	if (!fields_parse(tables, only->source, only, error))
		return failure_under(error, "only");
	return (only->min_w <= only->max_w && only->min_h <= only->max_h) ||
	       failure_at(error, "only", ERR_BAD_VALUE,
			  "only has a minimum above its maximum, so no screen would do");
}

bool only_admits(const struct only *only, struct rect screen)
{
	return screen.w >= only->min_w && screen.w <= only->max_w && screen.h >= only->min_h &&
	       screen.h <= only->max_h;
}
