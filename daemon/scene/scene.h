/*
 * Everything that should be seen. It does no I/O, knows no module, and is told the time.
 *
 * A screen is put on a target: a display or a group. It has a view for each canvas that it is laid
 * out on: one for a display or a wall, and one for each member of any other group. Displays that
 * share a wall form a cluster, which decides for all of them at once whose turn it is.
 */
#ifndef DAEMON_SCENE_SCENE_H
#define DAEMON_SCENE_SCENE_H

#include <sys/queue.h>

#include "daemon/scene/binding.h"
#include "daemon/scene/night.h"
#include "daemon/scene/sheet.h"

/* A client whose name starts with one of these does not outlast the daemon. */
#define CLIENT_TRANSIENT '#'
#define CLIENT_FILES "@files"

enum { CLIENT_NAME_MAX = 2 * LIMIT_NAME + 1, DISPLAY_HEIGHT_MAX = 64, DISPLAY_WIDTH_MAX = 512 };

enum { TARGET_BUCKETS = 64 };

TAILQ_HEAD(screen_list, screen);
TAILQ_HEAD(view_list, view);
TAILQ_HEAD(stack, rung);
LIST_HEAD(bucket, screen);

struct member {
	struct display *display;
	int x, y; /* of its top left, on the canvas */
};

struct target {
	char name[LIMIT_CONFIG_NAME + 1];
	struct display *display; /* NULL for a group */
	bool one_canvas;
	int width, height; /* of that canvas; otherwise the largest member's */
	struct screen_list screens;
	struct bucket buckets[TARGET_BUCKETS]; /* the same, by a hash of client and name */
	struct target *next;
	int count;
	struct member members[];
};

struct light {
	int brightness;
	bool power;
};

static inline bool light_equal(struct light a, struct light b)
{
	return a.brightness == b.brightness && a.power == b.power;
}

struct display_options {
	int width, height;
	int brightness;
	bool upside_down;
	struct when night;	    /* its zone is NULL for none */
	int night_brightness;	    /* 0 switches it off */
	nsec shift_every, idle_off; /* 0 for never */
	int line;		    /* displays with the same number share one, unless it is 0 */
	int index;		    /* its place in the configuration, by which rights are given */
};

struct display {
	struct target *target;
	struct display_options options;
	int set_brightness, set_power;		  /* by a client, or UNSET */
	struct night set_night, configured_night; /* `options` has what comes of the two */
	struct light light;			  /* after the night, idleness and wake */
	void *owner;

	struct pace pace;
	struct lane *lane, own_lane; /* the first display of a line keeps its lane */
	struct load booked;
	int visible_views;

	struct cluster *cluster;
	struct display *next_on_cluster;
	struct stack stack;	       /* see display_stack() */
	struct rung *seen, **seen_end; /* and display_seen() */
	nsec empty_since;	       /* NEVER while something shows */
	struct bitmap *frame, *output;
	struct lettering lettering; /* of the frame */
	int shift_x, shift_y;	    /* of the output */
	int urgency;		    /* the layer of what has changed, or will change next */
	nsec fresh_until;
	bool new_status; /* the `status` hook is due */
	/* Scratch for the cluster. */
	bool claimed, changed, shows, woken;
	int changed_layer;
	struct view *foremost; /* of those that wait for it */
	struct rect hidden;    /* some area that is all covered */
	uint64_t covered[DISPLAY_WIDTH_MAX];
};

struct cluster {
	struct display *displays;
	struct view_list views;	       /* bottom first */
	bool knows_stacks, knows_seen; /* its displays' `stack` and `seen` agree with that */
	struct view *merged;	       /* scratch for screens_stack() */
	nsec due;
	struct cluster *next;
};

/* A view's place in the stack of one of its members. */
struct rung {
	struct view *view;
	int member; /* its index among the view's */
	bool visible;
	TAILQ_ENTRY(rung) link;
	struct rung *next_seen;
};

/* All that a walk reads of a hidden view comes first, since a deep stack does not fit the cache. */
struct view {
	struct screen *screen;
	const struct member *members;
	TAILQ_ENTRY(view) link;
	struct rect area; /* its sheet's */
	int count;
	bool chosen; /* scratch for the cluster */

	/* What a new write to the screen takes over. */
	struct view_state {
		bool eligible, has_turn, on, arriving, alone, visible;
		int turns_done;
		int order;	 /* the screen's, when the ticket was given */
		uint64_t ticket; /* the lowest has the turn; see queue.c */
		/* An age counts only time in view, so a turn is not used up while it is covered. */
		nsec age, aged_at, turn_start;
		nsec transition_start;
	} state;
	nsec turn_end, pass_end, booked_until; /* ages, or NEVER */
	struct view *next_in_play; /* scratch: of those that are visible, or just have been */
	struct rung *rungs;	   /* for each member */
	struct part *parts;	   /* the same */
	bool has_glass_alone;
	bool transition_judged;
	struct sheet *sheet;
	struct slot *slots;		 /* see view_slot() */
	struct bitmap *picture, *before; /* of `area`; `before` only during a transition */
	struct lettering *lettering;	 /* of the picture, or NULL */
	nsec fresh_until;
};

struct client {
	char name[CLIENT_NAME_MAX + 1];
	int references; /* from all its screens, of which only the counted are in the next two */
	int screens;
	size_t weight;
	LIST_ENTRY(client) link;
};

struct screen {
	struct client *client;
	char name[LIMIT_NAME + 1];
	struct target *target;
	struct content *content;
	struct binding *binding; /* NULL unless it shows variables */
	struct sheet *sheets;
	uint64_t serial; /* the order of creation */
	size_t weight;
	nsec load; /* what a frame of it takes beyond the ordinary, on all its displays together */
	nsec place_load;   /* the ordinary part, if it leaves room for others to show beside it */
	bool counted;	   /* towards the limits: not once it is gone */
	nsec expires;	   /* monotonic, or NEVER */
	nsec expires_wall; /* set too if it was stored before the clock was right */
	nsec in_play_at;   /* when it was last found to be visible, or to have ceased to be */
	bool gone;
	bool staged, yields; /* see exchange.h; the second has the name of a staged one */
	struct {
		bool holds;
		nsec from, until; /* calendar times */
	} when;			  /* what its schedule said last */
	int laggard;		  /* the view that was last found to have turns left */
	TAILQ_ENTRY(screen) link, target_link;
	LIST_ENTRY(screen) bucket_link;
	int view_count;
	struct view views[];
};

/*
 * A screen's views lie side by side, so a walk of one stack misses the cache at every step. This
 * fetches what the next display's walk will want.
 */
static inline void view_fetch_sibling(const struct view *view)
{
	__builtin_prefetch(view + 1);
	__builtin_prefetch((const char *)(view + 1) + offsetof(struct view, state.ticket));
}

enum scene_event {
	SCREEN_SHOWN,
	SCREEN_HIDDEN,
	SCREEN_EXPIRED,
	SCREEN_SCROLLED,
	SCREEN_WRITTEN, /* or removed */
};

/* None of them may change the scene. */
struct scene_hooks {
	/* The display's frame or light is out of date. */
	void (*changed)(void *context, struct display *display);
	/* `display` is NULL when it concerns the screen as a whole. */
	void (*event)(void *context, enum scene_event event, const struct screen *screen,
		      const struct display *display);
	/* The display's settings, light or stack of screens has changed. */
	void (*status)(void *context, struct display *display);
	/* Something that is kept on disk has changed. */
	void (*stored)(void *context);
	void *context;
	/* A variable has a new value, or has lost it. May be NULL. */
	void (*var)(void *context, const struct var *var);
	/* A new value needs a font. It takes that; if true, scene_take_font() follows. May be NULL.
	 */
	bool (*font)(void *context, struct font_job *font);
};

/* They do nothing. */
extern const struct scene_hooks scene_quiet_hooks;

struct scene {
	struct fonts *fonts;
	struct scene_hooks hooks;
	struct album *album; /* lent by a writer that can wait for a worker; otherwise NULL */
	nsec *budget; /* lent by a request: the work that it may yet cause. NULL for no limit. */
	struct gate gate; /* lent by a writer that has rights to check */
	struct vars vars;
	const struct vars *lent_vars;	/* for a scene that only takes a picture: another's */
	const struct vars *staged_vars; /* while writes are staged; see exchange.h */
	struct target *targets;		/* displays, then groups, then "all" */
	struct cluster *clusters;
	struct screen_list screens, leaving, staged;
	LIST_HEAD(, client) clients;
	int screen_count;
	size_t weight;
	nsec load, place_load;
	uint64_t serial;
	/* A backup's screens are numbered apart, and `serial` is added as they come in. */
	uint64_t staged_serial;
};

/* topology.c. Add the displays, then the groups, then call scene_finish(). */

/* It takes the fonts, even if it fails. */
struct scene *scene_create(struct fonts *fonts, const struct scene_hooks *hooks);
void scene_destroy(struct scene *scene);

/* Frees some screens of a scene that is no longer shown. False once it has none. */
bool scene_thin_out(struct scene *scene);
struct display *scene_add_display(struct scene *scene, const char *name,
				  const struct display_options *options);
bool scene_add_group(struct scene *scene, const char *name, const struct member *members, int count,
		     bool one_canvas);
bool scene_finish(struct scene *scene, struct instant now);

/* `error` may be NULL, which saves looking for a name that is like it. */
struct target *scene_find_target(const struct scene *scene, const char *name, struct error *error);

/* screen.c */

bool screen_is_stored(const struct screen *screen);
bool screen_is_visible(const struct screen *screen);

/* It is hidden for want of a value that it can show. */
bool screen_is_hindered(const struct screen *screen);
int screen_turns_done(const struct screen *screen);

/* write.c. A write shows in frames and events once scene_run() has been called. */

enum write_kind {
	WRITE_PUT,
	WRITE_PATCH,   /* keeps the count of turns */
	WRITE_RESTART, /* begins the turn and its scrolling again */
	WRITE_REFRESH, /* the scene's own: a variable has changed, which is no news of the screen */
};

struct screen_key {
	struct target *target;
	const char *client, *name;
};

struct screen *scene_find(const struct scene *scene, struct screen_key key);

/* Creates or replaces a screen. On failure, nothing has changed. */
struct screen *scene_write(struct scene *scene, struct screen_key key, json_t *source,
			   enum write_kind kind, struct instant now, struct error *error);
struct screen *scene_patch(struct scene *scene, struct screen *screen, json_t *patch,
			   struct instant now, struct error *error);
void scene_remove(struct scene *scene, struct screen *screen);
void scene_remove_client(struct scene *scene, const char *name);

/* Frees the screens that have been removed. scene_run() does so, for a scene that is being shown.
 */
void scene_reap(struct scene *scene);

/* Puts a screen of an old scene into a new one, with the pictures that it has decoded. */
struct screen *scene_copy(struct scene *scene, struct target *target, const struct screen *original,
			  struct instant now, struct error *error);

/* Counts a screen towards the limits, or with a `sign` of -1 takes it out. */
void scene_account(struct scene *scene, struct screen *screen, int sign);

/* refresh.c */

/* Screens take up their variables' changes, as many as one round has time for. */
void scene_refresh(struct scene *scene, struct instant now);

/* Those that have waited for a font will try again. It need not be this scene's. */
void scene_take_font(struct scene *scene, struct font_job *font);

/* resume.c: lets a screen of a new scene go on from where its twin in an old one was. */
void screen_resume(struct scene *scene, struct screen *screen, const struct screen *twin);

/* For a screen of the old scene that the new one lacks. */
void screen_tell_hidden(const struct scene *scene, const struct screen *screen);

/* stack.c. What they return lasts until the scene changes. */

/* Every view that the display has a part in, bottom first. */
const struct stack *display_stack(const struct display *display);

/* The lowest of them that is visible there, from which `next_seen` leads to the others; or NULL. */
struct rung *display_seen(const struct display *display);

static inline const struct member *rung_member(const struct rung *rung)
{
	return &rung->view->members[rung->member];
}

/* visibility.c */

/* Settles whatever is due or has been written, and returns when to call it again. */
nsec scene_run(struct scene *scene, struct instant now);
void scene_clock_stepped(struct scene *scene);

/* night.c */

/* Each part of `night` is UNSET to have the configuration's. */
void display_set_night(struct scene *scene, struct display *display, struct night night);

/* The one that holds. */
struct night display_night(const struct display *display);

/* Forgets all that clients have set. */
void display_reset(struct scene *scene, struct display *display);

/* display.c */

/* Either may be UNSET. */
void display_set(struct scene *scene, struct display *display, int brightness, int power);

/* Until this is called, its line takes no time. Returns whether that is news. */
bool display_set_pace(struct display *display, struct pace pace);

/* Of the moving text that fares worst there. */
struct motion_report display_motion(const struct display *display);

/* What the configuration and the clients have asked for, before any schedule. */
struct light display_asked(const struct display *display);

/* The composed frame. It stays right until display->fresh_until or the `changed` hook. */
const struct bitmap *display_frame(struct display *display, struct instant now);

/* The same as the module must draw it: shifted and turned. `*until` is when it may change. */
const struct bitmap *display_output(struct display *display, struct instant now, nsec *until);

/* Whether the last frame lacks some of its text, which may be scrolling or on another page. */
bool display_cuts_text(const struct display *display);

/* What the module may draw with its own glyphs, in the last output. */
void display_lettering(const struct display *display, struct lettering *lettering);

#endif
