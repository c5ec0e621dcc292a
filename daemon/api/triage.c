/*
 * Dear calls have a queue of their own, so that the others never wait behind a crowd of them. A
 * call is taken to be dear if the last of its kind was, unless its own caller's last was quick.
 */
#include "daemon/api/call.h"

#define DEAR_CALL (SLICE / 2)

enum { BULKY_BYTES = 1024 };

struct call_kind triage_kind(const struct call *call, const struct method *method,
			     const json_t *params)
{
	const char *name = json_string_value(json_object_get(params, "display"));
	const struct target *target =
		name ? scene_find_target(call->daemon->scene, name, NULL) : NULL;

	return (struct call_kind){method, !target || !target->display, call->size > BULKY_BYTES};
}

static uint64_t bit_of(const struct method *method)
{
	return UINT64_C(1) << (method - methods);
}

bool triage_seems_dear(const struct call *call, struct call_kind kind)
{
	return call->daemon->dear_methods[kind.wide][kind.bulky] & bit_of(kind.method) &&
	       call->caller->was_quick != kind.method;
}

void triage_learn(struct call *call, struct call_kind kind, nsec took)
{
	uint64_t *dear = &call->daemon->dear_methods[kind.wide][kind.bulky];

	*dear = took >= DEAR_CALL ? *dear | bit_of(kind.method) : *dear & ~bit_of(kind.method);
	call->caller->was_quick = took >= DEAR_CALL ? NULL : kind.method;
}
