/* Variables: named JSON values, each of which knows the screens that show it. */
#ifndef DAEMON_SCENE_VARS_H
#define DAEMON_SCENE_VARS_H

#include <jansson.h>
#include <sys/queue.h>

#include "base/clock.h"
#include "base/error.h"
#include "daemon/limits.h"

struct scene;
TAILQ_HEAD(binding_list, binding);

enum var_origin {
	VAR_STORED,
	VAR_PASSING, /* a client's, but kept off the disk */
	VAR_FED,     /* nor does it count towards the limits, which clients could have used up */
};

struct var_entry {
	json_t *value; /* it never changes; a write brings a new one */
	enum var_origin origin;
	nsec written, expires; /* monotonic; the second may be NEVER */
	nsec expires_wall;     /* set too if it was stored before the clock was right */
};

struct var {
	char name[LIMIT_NAME + 1]; /* first, as it is the tree's key */
	struct var_entry entry;	   /* with no value, it is here only because screens want it */
	size_t weight;
	LIST_HEAD(, use) uses;
	TAILQ_ENTRY(var) link;
};

struct use {
	struct var *var;
	struct binding *binding;
	LIST_ENTRY(use) link;
};

struct vars {
	void *tree;
	TAILQ_HEAD(, var) list;	    /* those with a value, oldest first */
	const struct vars *beneath; /* NULL, or those whose unstored ones vars_find() adds */
	int count;
	size_t weight;
	nsec due;		      /* none expires sooner */
	struct binding_list stale;    /* screens that have yet to take up a change */
	struct binding_list fontless; /* and those that cannot, until a font's job is done */
};

void vars_init(struct vars *vars);

/* After the screens have gone. */
void vars_release(struct vars *vars);

bool var_check_name(const char *name, struct error *error);

/* NULL if it has no value. */
struct var *vars_find(const struct vars *vars, const char *name);

/* The first of the screens' uses of that name, whether or not it has a value; or NULL. */
struct use *vars_uses(const struct vars *vars, const char *name);

/* Whether one of those screens is waiting for a font. */
bool vars_lacks_font(const struct vars *vars, const char *name);

/* False for want of memory. */
bool vars_add_use(struct vars *vars, const char *name, struct use *use);
void vars_remove_use(struct vars *vars, struct use *use);

/* Screens take a change up in scene_run(). The value is shared, not taken. */
bool scene_set_var(struct scene *scene, const char *name, struct var_entry entry,
		   struct error *error);
void scene_remove_var(struct scene *scene, struct var *var);

/* Makes a new scene's variables the same as an old one's. False for want of memory. */
bool scene_copy_vars(struct scene *scene, const struct scene *old);

/* Puts those in the place of all that are stored. On failure, nothing has changed. */
bool scene_replace_vars(struct scene *scene, const struct vars *others, struct error *error);

/* Returns when to call it again. */
nsec scene_expire_vars(struct scene *scene, struct instant now);

#endif
