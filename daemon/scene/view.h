/* For the scene's own files. */
#ifndef DAEMON_SCENE_VIEW_H
#define DAEMON_SCENE_VIEW_H

#include "daemon/scene/scene.h"

static inline struct cluster *view_cluster(const struct view *view)
{
	return view->members[0].display->cluster;
}

/* A member's part of the canvas. */
static inline struct rect member_rect(const struct member *member)
{
	return (struct rect){member->x, member->y, member->display->options.width,
			     member->display->options.height};
}

static inline struct rect view_canvas(const struct view *view)
{
	const struct target *target = view->screen->target;

	return target->one_canvas ? (struct rect){0, 0, target->width, target->height}
				  : member_rect(view->members);
}

static inline void view_changes(const struct view *view, struct display *display)
{
	/* Uncovering gives way to the next screen that comes on at this layer. */
	int layer = view->screen->content->layer -
		    (!view->state.on && view->screen->content->layer > 0);

	if (!display->changed || layer > display->changed_layer)
		display->changed_layer = layer;
	display->changed = true;
}

static inline struct screen_key screen_key(const struct screen *screen)
{
	return (struct screen_key){screen->target, screen->client->name, screen->name};
}

/* Adds to a hash. */
static inline void stir(uint64_t *hash, uint64_t value)
{
	*hash = (*hash ^ value) * UINT64_C(0x9E3779B97F4A7C15);
	*hash ^= *hash >> 29;
}

enum { NO_TICKET = 0 };

/* Whether it is in its layer's playlist now. */
static inline bool view_queues(const struct view *view)
{
	return view->state.eligible && view->screen->content->dwell > 0;
}

static inline struct slot *view_slot(const struct view *view, int index)
{
	return &view->slots[view->screen->content->widgets[index]->slot];
}

/* Whether that widget is drawn, and may look different from one time to the next. */
static inline bool view_animates(const struct view *view, int index)
{
	return view->sheet->placings[index].drawn && !view->screen->content->widgets[index]->still;
}

/* screen.c */

/* It takes the content, even if it fails. The binding, which may be NULL, is only weighed. */
struct screen *screen_create(const struct scene *scene, struct screen_key key,
			     struct content *content, const struct binding *binding,
			     struct instant now, struct error *error);
void screen_destroy(struct screen *screen);

/* It takes the binding, which may be NULL. */
void screen_bind(struct screen *screen, struct binding *binding);

/* Every view has had all its turns. */
bool screen_is_used_up(struct screen *screen);

/* Whether its `when` allows it now. Brings `*due` forward to when that may change. */
bool screen_is_scheduled(struct screen *screen, struct instant now, nsec *due);

/* write.c */

/* Puts a screen that has its client in the place of `old`, which may be NULL. */
void screen_install(struct scene *scene, struct screen *screen, struct screen *old,
		    enum write_kind kind, struct instant now);

/* The first lets it be found by its name. The second frees it, with a client that has no other. */
void screen_enrol(struct screen *screen);
void screen_dismiss(struct scene *scene, struct screen *screen);
struct screen *scene_find_staged(struct screen_key key);

/* Those that have been removed while hidden, from which no transition can start. */
void scene_reap_unseen(struct scene *scene);

/* exchange.c: screen_install(), while writes are staged. `old` is a staged one too. */
void screen_stage(struct scene *scene, struct screen *screen, struct screen *old);

/* stack.c */

/* `old` is the one that it replaces, or NULL. */
void screen_stack(struct screen *screen, struct screen *old);
void screen_unstack(struct screen *screen);

/* Many new ones in one walk of each cluster. It sorts them. */
void screens_stack(struct scene *scene, struct screen **screens, size_t count);

/* The `status` hook is due for all its displays. */
void screen_note_restacking(const struct screen *screen);

/* They bring the rungs' `link` and `next_seen` up to date. The second looks at only those views. */
void cluster_find_stacks(struct cluster *cluster);
void cluster_find_seen(struct cluster *cluster, struct view *in_play);

/* view.c. The screen has given it its slots, rungs and parts. */
bool view_init(struct view *view, struct screen *screen, int index, struct instant now);
void view_release(struct view *view);

/* About how many bytes it can come to keep. */
size_t view_weight(const struct view *view);

/* Brings its age up to date. */
void view_age(struct view *view, struct instant now);

/* Takes the clocks, the turn and the place in the queue from the view that it replaces. */
void view_continue(struct view *view, const struct view *old, const struct descent *descent);

/* Also takes what the old one has laid out, where that still fits. */
void view_take_caches(struct view *view, struct view *old, const struct descent *descent);

void view_restart(struct view *view);

/* Frees the pictures of a view that cannot be seen. */
void view_rest(struct view *view);

/* Ages: the first end of a pass after now; the end of a turn whose dwell is over at `dwell_end`. */
nsec view_next_pass(struct view *view);
nsec view_turn_end(struct view *view, nsec dwell_end);

/* The picture of view->area, right until view->fresh_until. NULL for want of memory. */
const struct bitmap *view_render(struct view *view, struct instant now);

/* Starts the screen's transition, if it has one, from a dark view->before. */
bool view_begin_transition(struct view *view);

/* For a widget at that age of the view. */
struct paint view_paint(struct view *view, int index, nsec age);

/* queue.c */

/* Takes up a change of its screen's order, for which it or its rivals have to join afresh. */
void view_reorder(struct view *view);

/* Gives a ticket to each view that queues and has none. */
void cluster_line_up(struct scene *scene, struct cluster *cluster);

/* Of two that have tickets. */
bool view_is_ahead(const struct view *a, const struct view *b);

/* booking.c: what moves, and the time that it needs of each line. */
void views_find_repeats(struct view *views, int count);
void cluster_book(struct cluster *cluster, struct view *in_play);

/* Whether some text has counted on glyphs that the frame rules out, and has to be booked again. */
bool display_find_underlined(struct display *display, struct instant now);

/* The widgets will choose their way of moving afresh. */
void view_forget_ways(struct view *view);

/* transition.c: mixes view->before into the picture, and returns for how long that stays right. */
nsec transition_draw(struct view *view, nsec age);

/* display.c: works out the light from the cluster's scratch, and when it may next change. */
void display_settle(struct scene *scene, struct display *display, struct instant now, nsec *due);

#endif
