/* Dates and times, as people and common tools write them. */
#ifndef BASE_STAMP_H
#define BASE_STAMP_H

#include "base/limits.h"
#include "base/zone.h"

struct stamp {
	struct tm date; /* the day alone */
	int seconds;	/* after midnight; 24:00 is allowed */
	nsec fraction;
	int offset;		   /* seconds east of UTC */
	char zone[LIMIT_NAME + 1]; /* a name or an abbreviation, or empty */
	bool has_date, has_time, has_offset;
};

/* False if it is not understood, or could mean two things, as 01/02/2030 could. */
bool stamp_parse(const char *text, struct stamp *stamp);

/* Seconds since 1970, for a stamp with a date. It is in `zone` unless it says otherwise. */
bool stamp_resolve(const struct stamp *stamp, struct zone *zone, int64_t *time,
		   struct error *error);

#endif
