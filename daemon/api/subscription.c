#include "daemon/api/subscription.h"

#include <string.h>

static bool overlap(const struct target *a, const struct target *b)
{
	for (int i = 0; i < a->count; i++)
		for (int k = 0; k < b->count; k++)
			if (a->members[i].display == b->members[k].display)
				return true;
	return false;
}

static bool wants(struct subscriber *subscriber, const struct daemon_event *event)
{
	const struct subscription *s = (const struct subscription *)subscriber;
	const struct daemon *daemon = subscriber->daemon;
	struct error error;

	if (!caller_may_use(daemon, s->caller, event->about))
		return false;
	/* What happens to a screen is for its client and for admins. */
	if (event->screen && s->caller->right != RIGHT_ADMIN &&
	    strcmp(event->screen->client->name, s->caller->name) != 0)
		return false;
	if (!s->display[0])
		return true;
	const struct target *filter = scene_find_target(daemon->scene, s->display, &error);
	return filter && overlap(filter, event->about);
}

void subscription_start(struct subscription *subscription, struct daemon *daemon,
			struct caller *caller, const char *display, unsigned kinds)
{
	str_format(subscription->display, sizeof(subscription->display), "%s", display);
	subscription->caller = caller;
	subscription->subscriber.kinds = kinds;
	subscription->subscriber.wants = wants;
	events_subscribe(daemon, &subscription->subscriber);
}

json_t *method_subscribe(struct call *call)
{
	if (!call->caller->subscription) {
		error_set(&call->error, ERR_UNSUPPORTED,
			  "events need the socket, or GET /v1/events");
		return NULL;
	}
	json_t *result = call_result(call, json_pack("{sb}", "subscribed", true));
	if (result)
		subscription_start(call->caller->subscription, call->daemon, call->caller,
				   call->target ? call->target->name : "",
				   EVENTS_PUBLIC |
					   (call->params.frames ? EVENT_BIT(EVENT_FRAME) : 0));
	return result;
}
