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

/* Since 1970. Months count from 1. */
int64_t zone_days(int year, int month, int day);

/* Reads HH:MM or HH:MM:SS, up to 24:00, as seconds after midnight. Returns what follows, or NULL.
 */
const char *zone_parse_time(const char *text, int *seconds);

/* Two such times with a dash between them, and nothing else. */
bool zone_parse_span(const char *text, int *from, int *to);

#endif
