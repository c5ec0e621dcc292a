/* The real scene on a rig's line, as the daemon joins them, with a port's default settings. */
#ifndef TESTS_SITE_H
#define TESTS_SITE_H

#include "daemon/scene/scene.h"
#include "tests/rig.h"

struct site {
	struct rig *rig;
	struct scene *scene;
	struct display *displays[MODEL_ADDRESS_MAX]; /* named "0", "1" and so on */
	nsec scene_due, redraw_at[MODEL_ADDRESS_MAX];
	int passes; /* `scrolled` events */
};

/* It has settled, and found out about its return wire. There can be only one at a time. */
struct site *site_create(struct rig_options options);
void site_destroy(struct site *site);

/* JSON, with ' for ". */
void site_put(struct site *site, const char *target, const char *name, const char *screen);

void site_run_for(struct site *site, nsec time);
const struct bitmap *site_glass(struct site *site, int module);

#endif
