/*
 * The order of a playlist. Its views wait in a queue, by ticket, and go to the back after a turn.
 * So the queue is always the playlist, begun at some point, as long as a view that joins is put
 * just before the one that follows it there. It does so by sharing that one's ticket.
 */
#include <stdlib.h>

#include "daemon/scene/view.h"

/* Views of one layer and the same displays, which join at the same moment. */
struct party {
	int count;
	bool sorted;
	const struct view *first, *front; /* of their rivals: in the playlist, and in the queue */
	uint64_t running;		  /* the latest ticket of a rival that has its turn */
	struct joiner {
		struct view *view;
		const struct view *follower; /* the next rival in the playlist, or NULL */
	} joiners[LIMIT_SCREENS];
};

static bool comes_before(const struct view *a, const struct view *b)
{
	int first = a->screen->content->order, second = b->screen->content->order;

	return first != second ? first < second : a->screen->serial < b->screen->serial;
}

bool view_is_ahead(const struct view *a, const struct view *b)
{
	if (a->state.ticket != b->state.ticket)
		return a->state.ticket < b->state.ticket;
	return a->state.has_turn != b->state.has_turn ? a->state.has_turn : comes_before(a, b);
}

/* A notification waits behind all others, or a stream of them would keep a held one off. */
static bool passes_through(const struct view *view)
{
	return view->screen->content->turns == 1 && view->screen->content->order == 0;
}

static bool has_to_join(const struct view *view)
{
	return view->state.ticket == NO_TICKET && view_queues(view);
}

static bool is_in_queue(const struct view *view)
{
	return view->state.ticket != NO_TICKET && view_queues(view);
}

/* `other` if it is in the same layer, or else NULL. */
static struct rung *in_layer(const struct rung *rung, struct rung *other)
{
	return other && other->view->screen->content->layer == rung->view->screen->content->layer
		       ? other
		       : NULL;
}

static struct rung *next_in_layer(const struct rung *rung)
{
	return in_layer(rung, TAILQ_NEXT(rung, link));
}

/* The lowest of the view's layer, on one of its members. */
static struct rung *first_in_layer(const struct view *view, int member)
{
	struct rung *rung = &view->rungs[member];

	cluster_find_stacks(view_cluster(view));
	for (struct rung *below; (below = in_layer(rung, TAILQ_PREV(rung, stack, link)));)
		rung = below;
	return rung;
}

static bool same_displays(const struct view *a, const struct view *b)
{
	return a->members == b->members ||
	       (a->count == 1 && b->count == 1 && a->members->display == b->members->display);
}

static void gather(struct party *party, const struct view *view)
{
	party->count = 0;
	party->sorted = false;
	party->first = party->front = NULL;
	party->running = NO_TICKET;
	for (struct rung *rung = first_in_layer(view, 0); rung && party->count < LIMIT_SCREENS;
	     rung = next_in_layer(rung))
		if (has_to_join(rung->view) && !passes_through(rung->view) &&
		    same_displays(view, rung->view))
			party->joiners[party->count++] = (struct joiner){rung->view};
}

static int compare_joiners(const void *a, const void *b)
{
	return comes_before(((const struct joiner *)a)->view, ((const struct joiner *)b)->view) ? -1
												: 1;
}

/* The last that comes before the rival, or NULL. */
static struct joiner *joiner_before(struct party *party, const struct view *rival)
{
	int low = 0, high = party->count;

	if (!party->sorted)
		qsort(party->joiners, (size_t)party->count, sizeof(struct joiner), compare_joiners);
	party->sorted = true;
	while (low < high) {
		int middle = low + (high - low) / 2;

		if (comes_before(party->joiners[middle].view, rival))
			low = middle + 1;
		else
			high = middle;
	}
	return low > 0 ? &party->joiners[low - 1] : NULL;
}

static void meet(struct party *party, const struct view *rival)
{
	if (rival->state.has_turn && rival->state.ticket > party->running)
		party->running = rival->state.ticket;
	if (passes_through(rival))
		return;
	if (!party->first || comes_before(rival, party->first))
		party->first = rival;
	if (!party->front || view_is_ahead(rival, party->front))
		party->front = rival;
	struct joiner *joiner = joiner_before(party, rival);
	if (joiner && (!joiner->follower || comes_before(rival, joiner->follower)))
		joiner->follower = rival;
}

/* Whether there is room just before it: nobody goes ahead of a turn that has begun. */
static bool is_still_to_come(const struct party *party, const struct view *rival)
{
	return rival->state.ticket >= party->running && !rival->state.has_turn;
}

static void give_tickets(struct scene *scene, const struct party *party)
{
	const struct view *first = party->first, *follower = NULL;
	uint64_t back = scene->serial += 2;
	/* The last of the playlist are followed by the first, in the next round. */
	uint64_t end = first && first != party->front && first->state.ticket > party->running
			       ? first->state.ticket - 1
			       : back - 1;

	for (int i = party->count; i-- > 0;) {
		follower = party->joiners[i].follower ? party->joiners[i].follower : follower;
		party->joiners[i].view->state.ticket = !follower ? end
						       : is_still_to_come(party, follower)
							       ? follower->state.ticket
							       : back;
	}
}

static void join(struct scene *scene, const struct view *view)
{
	struct party party;

	gather(&party, view);
	for (int i = 0; i < view->count; i++)
		for (struct rung *rung = first_in_layer(view, i); rung; rung = next_in_layer(rung))
			if (is_in_queue(rung->view))
				meet(&party, rung->view);
	give_tickets(scene, &party);
}

/* One that is having its turn keeps it, and the others line up behind it afresh. */
void view_reorder(struct view *view)
{
	view->state.order = view->screen->content->order;
	if (!view->state.has_turn) {
		view->state.ticket = NO_TICKET;
		return;
	}
	for (int i = 0; i < view->count; i++)
		for (struct rung *rung = first_in_layer(view, i); rung; rung = next_in_layer(rung))
			if (rung->view != view && !passes_through(rung->view))
				rung->view->state.ticket = NO_TICKET;
}

void cluster_line_up(struct scene *scene, struct cluster *cluster)
{
	struct view *view;

	TAILQ_FOREACH (view, &cluster->views, link) {
		if (has_to_join(view) && passes_through(view))
			view->state.ticket = ++scene->serial;
		else if (has_to_join(view))
			join(scene, view);
	}
}
