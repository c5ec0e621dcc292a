/* What the rest of the program needs from a family of modules. */
#ifndef PROTO_FAMILY_H
#define PROTO_FAMILY_H

#include "proto/plan.h"
#include "proto/shadow.h"

struct family {
	const char *name;

	/*
	 * Fills an empty plan with whatever takes the module from its shadow to the look, and
	 * brings the shadow up to date. The plan stays empty if they already agree.
	 */
	void (*plan)(struct plan *plan, struct shadow *shadow, const struct look *look);

	/* Doubts every setting that can be sent again with no effect on the glass. May be NULL. */
	void (*doubt_settings)(struct shadow *shadow);
};

extern const struct family gu7806_family, k610_family, k612_family;

#endif
