/*
 * Time zones. The C library holds one at a time and reads a file to change it, so a zone asks it
 * for a whole stretch with one offset, and asks again only when that has run out.
 */
#ifndef BASE_ZONE_H
#define BASE_ZONE_H

#include <time.h>

#include "base/clock.h"
#include "base/error.h"

enum { MINUTE = 60, HOUR = 3600, DAY = 86400 };

/* Call it before any thread starts: from then on TZ is only replaced, which other threads survive.
 */
void zone_init(void);

/* Such as "Europe/Kyiv"; NULL gives the machine's own. Zones are never freed. */
struct zone *zone_find(const char *name, struct error *error);

/* The zone files, or the machine's choice among them, may have changed. */
void zone_forget_all(void);

/* Times here are seconds since 1970. */
struct tm zone_split(struct zone *zone, int64_t time);
int64_t zone_join(struct zone *zone, const struct tm *local);

/* The first time after `time` that the local clock reads `phase` modulo `period`, or jumps. */
int64_t zone_next(struct zone *zone, int64_t time, int period, int phase);

/* Reads YYYY-MM-DD into `date`, and returns what follows; NULL if there is no such day. */
const char *zone_parse_date(const char *text, struct tm *date);

/* The same for HH:MM or HH:MM:SS, as seconds after midnight. 24:00 is allowed. */
const char *zone_parse_time(const char *text, int *seconds);

#endif
