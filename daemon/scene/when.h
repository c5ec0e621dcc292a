/* A schedule. It is a plain function of the time, so it is right at once after any start or step.
 */
#ifndef DAEMON_SCENE_WHEN_H
#define DAEMON_SCENE_WHEN_H

#include "base/field.h"
#include "base/zone.h"

struct when {
	struct zone *zone; /* NULL for no schedule */
	unsigned days;	   /* bit 0 is Sunday */
	int from, to; /* seconds after midnight; `to` is on the next day unless it is greater */
	int first_date, last_date; /* as YYYYMMDD */
	int64_t begins, ends;	   /* seconds since 1970, where a date came with a time of day */
};

extern const struct field when_fields[];

bool when_parse(json_t *json, struct when *when, struct error *error);

/* Every day from `from` to `to`, in the machine's zone. */
struct when when_daily(int from, int to);

/* Brings `*due` forward to the monotonic time at which the answer may next change. */
bool when_holds(const struct when *when, struct instant now, nsec *due);

#endif
