/*
 * The order of a playlist. Its views wait in a queue, by ticket, and go to the back after a turn.
 * So the queue is always the playlist, begun at some point, as long as a view that joins is put
 * just before the one that follows it there.
 */
#include "daemon/scene/view.h"

static bool comes_before(const struct view *a, const struct view *b)
{
	int first = a->screen->content->order, second = b->screen->content->order;

	return first != second ? first < second : a->screen->serial < b->screen->serial;
}

/* A notification waits behind all others, or a stream of them would keep a held one off. */
static bool passes_through(const struct view *view)
{
	return view->screen->content->turns == 1 && view->screen->content->order == 0;
}

static bool are_rivals(const struct view *a, const struct view *b)
{
	if (a == b || !view_queues(b) || b->state.ticket == NO_TICKET ||
	    a->screen->content->layer != b->screen->content->layer)
		return false;
	for (int i = 0; a->members != b->members && i < a->count; i++)
		if (view_member(b, a->members[i].display) >= 0)
			return true;
	return a->members == b->members;
}

struct opening {
	const struct view *follower; /* the rival whose place it takes, or NULL for the back */
	const struct view *next;     /* the nearest that is later in the playlist, or NULL */
};

static struct opening find_opening(const struct view *view)
{
	const struct view *next = NULL, *first = NULL, *rival;
	uint64_t front = UINT64_MAX, running = NO_TICKET;

	TAILQ_FOREACH (rival, &view_cluster(view)->views, link) {
		if (!are_rivals(view, rival))
			continue;
		if (rival->state.has_turn && rival->state.ticket > running)
			running = rival->state.ticket;
		if (passes_through(rival))
			continue;
		if (rival->state.ticket < front)
			front = rival->state.ticket;
		if (!first || comes_before(rival, first))
			first = rival;
		if (comes_before(view, rival) && (!next || comes_before(rival, next)))
			next = rival;
	}
	/* The last of the playlist is followed by the first, in the next round. */
	const struct view *follower = !next && first && first->state.ticket != front ? first : next;
	return (struct opening){follower && follower->state.ticket > running ? follower : NULL,
				next};
}

static struct view *next_to_join(struct view *view)
{
	while (view && !(view_queues(view) && view->state.ticket == NO_TICKET))
		view = TAILQ_NEXT(view, link);
	return view;
}

/* Whether a search of its own would put it just behind `last`, which has taken that opening. */
static bool joins_behind(const struct view *view, const struct view *last, struct opening opening)
{
	return view->members == last->members && !last->state.has_turn &&
	       view->screen->content->layer == last->screen->content->layer &&
	       !passes_through(view) && !passes_through(last) && comes_before(last, view) &&
	       (!opening.next || comes_before(view, opening.next));
}

/* Those that belong straight after it join too, so that a whole playlist needs only one search. */
static void join(struct scene *scene, struct view *view)
{
	struct opening opening = passes_through(view) ? (struct opening){0} : find_opening(view);
	uint64_t ticket = opening.follower ? opening.follower->state.ticket : scene->serial + 1;
	uint64_t count = 1;
	struct view *other;

	for (struct view *last = view;
	     (other = next_to_join(TAILQ_NEXT(last, link))) && joins_behind(other, last, opening);
	     last = other)
		count++;
	scene->serial += count;
	if (opening.follower)
		TAILQ_FOREACH (other, &view_cluster(view)->views, link)
			other->state.ticket += other->state.ticket >= ticket ? count : 0;
	for (; count > 0; count--) {
		view = next_to_join(view);
		view->state.ticket = ticket++;
	}
}

/* One that is having its turn keeps it, and the others line up behind it afresh. */
static void reorder(struct view *view)
{
	struct view *rival;

	if (!view->state.has_turn) {
		view->state.ticket = NO_TICKET;
		return;
	}
	TAILQ_FOREACH (rival, &view_cluster(view)->views, link)
		if (are_rivals(view, rival) && !passes_through(rival))
			rival->state.ticket = NO_TICKET;
}

int cluster_line_up(struct scene *scene, struct cluster *cluster)
{
	struct view *view;
	int runs = 0;

	TAILQ_FOREACH (view, &cluster->views, link) {
		if (view->state.order != view->screen->content->order)
			reorder(view);
		view->state.order = view->screen->content->order;
	}
	for (view = TAILQ_FIRST(&cluster->views); (view = next_to_join(view)); runs++)
		join(scene, view);
	return runs;
}
