#include "daemon/api/subscription.h"

#include <string.h>

static bool passes_filter(struct subscription *s, const struct target *about)
{
	const struct daemon *daemon = s->subscriber.daemon;

	if (s->generation != daemon->generation) {
		const struct target *filter = scene_find_target(daemon->scene, s->display, NULL);

		s->generation = daemon->generation;
		s->watched = (struct roster){0};
		for (int i = 0; filter && i < filter->count; i++)
			roster_put(&s->watched, member_sign(&filter->members[i])->config->index,
				   true);
	}
	for (int i = 0; i < about->count; i++)
		if (roster_has(&s->watched, member_sign(&about->members[i])->config->index))
			return true;
	return false;
}

static bool wants(struct subscriber *subscriber, const struct daemon_event *event)
{
	struct subscription *s = (struct subscription *)subscriber;
	const struct daemon *daemon = subscriber->daemon;

	if (event->var)
		return caller_may_use_var(daemon, s->caller, event->var->name) &&
		       (!s->display[0] || strcmp(s->display, "all") == 0);
	if (!caller_may_use(daemon, s->caller, event->about))
		return false;
	/* What happens to a screen is for its client and for admins. */
	if (event->screen && s->caller->right != RIGHT_ADMIN &&
	    strcmp(event->screen->client->name, s->caller->name) != 0)
		return false;
	return !s->display[0] || passes_filter(s, event->about);
}

void subscription_start(struct subscription *subscription, struct daemon *daemon,
			struct caller *caller, const char *display, unsigned kinds)
{
	str_format(subscription->display, sizeof(subscription->display), "%s", display);
	subscription->caller = caller;
	subscription->generation = 0;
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
