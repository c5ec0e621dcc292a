/*
 * A scene on a simulated clock, with the built-in font only. It has the displays a and b (48x8),
 * big (64x16) and panel (128x32), the wall "wall" of a and b, and the mirror "pair" of a and big.
 * JSON is written here with ' for ".
 */
#ifndef TESTS_WORLD_H
#define TESTS_WORLD_H

#include <string.h>

#include "daemon/scene/scene.h"
#include "tests/unit/pictures.h"
#include "tests/unit/suites.h"

extern struct world {
	struct scene *scene;
	struct instant now;
	nsec due;
	struct error error;
	const char *client;
	char events[4096];
	int stores;
} world;

/* At 12:00 on Monday 2030-01-07, in central Europe. `options` are display a's. */
void world_start(struct display_options options);
void world_setup(void);
void world_teardown(void);

json_t *json(const char *text);
struct screen_key key(const char *target, const char *name);
struct display *display(const char *name);

/* The try_ forms may fail, and leave the cause in world.error. */
bool try_put(const char *target, const char *name, const char *screen);
bool try_patch(const char *target, const char *name, const char *changes);
void put(const char *target, const char *name, const char *screen);
void patch(const char *target, const char *name, const char *changes);
void drop(const char *target, const char *name);

void settle(void);
void pass(double seconds);

/* Steps the calendar clock alone, to a time such as "2030-03-31 00:59:00" in UTC. */
void step_clock(const char *utc);

const struct bitmap *frame(const char *name);

/* The display must look as it would if that screen had just been put on it, alone. */
#define assert_shows(name, screen) check_shows(name, screen, __FILE__, __LINE__)
void check_shows(const char *name, const char *screen, const char *file, int line);

/* The names of the screens that show there, bottom first. */
const char *showing(const char *name);

/* Since the last call, such as "shown x on a; expired y". */
const char *events(void);

#endif
