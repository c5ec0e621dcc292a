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

struct subject event_subject(const struct daemon_event *event)
{
	return (struct subject){event->about, event->screen ? event->screen->client->name : NULL,
				event->var ? event->var->name : NULL};
}

bool subscription_wants(struct subscription *s, struct subject subject)
{
	const struct daemon *daemon = s->subscriber.daemon;

	if (subject.var)
		return caller_may_use_var(daemon, s->caller, subject.var) &&
		       (!s->display[0] || strcmp(s->display, "all") == 0);
	if (!caller_may_use(daemon, s->caller, subject.about))
		return false;
	/* What happens to a screen is for its client and for admins. */
	if (subject.owner && s->caller->right != RIGHT_ADMIN &&
	    strcmp(subject.owner, s->caller->name) != 0)
		return false;
	return !s->display[0] || passes_filter(s, subject.about);
}

static bool wants(struct subscriber *subscriber, const struct daemon_event *event)
{
	return subscription_wants((struct subscription *)subscriber, event_subject(event));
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
	struct subscription *subscription = call->caller->subscription;

	if (!subscription) {
		error_set(&call->error, ERR_UNSUPPORTED,
			  "events need the socket, or GET /v1/events");
		return NULL;
	}
	json_t *result = json_pack("{sb}", "subscribed", true);
	if (!result || !subscription->open(subscription, call->daemon)) {
		json_decref(result);
		return call_result(call, NULL);
	}
	subscription_start(subscription, call->daemon, call->caller,
			   call->target ? call->target->name : "",
			   call->params.frames ? EVENT_BIT(EVENT_FRAME) : 0);
	return result;
}
