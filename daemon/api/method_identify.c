/* Each display says which it is. The screens are the daemon's own, so they replace nobody's. */
#include <assert.h>

#include "base/json.h"
#include "daemon/api/call.h"
#include "daemon/api/revoke.h"

enum { DEFAULT_SECONDS = 10, LABEL_MAX = LIMIT_CONFIG_NAME + 8 };

static struct screen_key key_of(const struct sign *sign)
{
	static_assert(CLIENT_TRANSIENT == '#', "these screens must not be stored");

	return (struct screen_key){sign->display->target, CLIENT_IDENTIFY, "identify"};
}

/* The address comes first, so that it is in view if a long name has to scroll. */
static void write_label(const struct sign *sign, char label[LABEL_MAX])
{
	if (sign->model.quirks & MODEL_CHAIN)
		str_format(label, LABEL_MAX, "#%d %s", sign->config->address, sign_name(sign));
	else
		str_format(label, LABEL_MAX, "%s", sign_name(sign));
}

static void take_down(struct scene *scene, const struct sign *sign)
{
	struct screen *screen = scene_find(scene, key_of(sign));

	if (screen)
		scene_remove(scene, screen);
}

static bool put_up(struct call *call, const struct sign *sign, double seconds)
{
	struct scene *scene = call->daemon->scene;
	char label[LABEL_MAX];

	write_label(sign, label);
	json_t *source = json_pack("{ss ss ss ss si sf sb}", "text", label, "font", "5x7", "align",
				   "center", "valign", "middle", "layer",
				   caller_max_layer(call->caller), "ttl", seconds, "wake", true);
	/* A new screen covers the others of its layer, which one that is replaced may not. */
	take_down(scene, sign);
	bool ok = call_result(call, source) &&
		  scene_write(scene, key_of(sign), source, WRITE_PUT, clock_now(), &call->error);
	json_decref(source);
	return ok;
}

/* Why the label cannot be seen; NULL if it should be. */
static const char *obstacle(const struct sign *sign)
{
	const struct screen *screen = scene_find(sign->daemon->scene, key_of(sign));

	if (!sign->port->online)
		return "offline";
	if (sign->module.direct)
		return "in direct mode";
	return screen && screen_is_visible(screen) ? NULL : "covered by a higher layer";
}

static json_t *sign_json(const struct sign *sign)
{
	char label[LABEL_MAX];

	write_label(sign, label);
	json_t *json = json_pack("{ss ss ss ss*}", "name", sign_name(sign), "port",
				 sign->port->name, "text", label, "unseen", obstacle(sign));
	if (sign->model.quirks & MODEL_CHAIN)
		json_put(&json, "address", json_integer(sign->config->address));
	return json;
}

json_t *method_display_identify(struct call *call)
{
	const struct target *target = call->target;
	double seconds = call->params.seconds > 0 ? call->params.seconds : DEFAULT_SECONDS;
	int done = 0;

	while (done < target->count && put_up(call, member_sign(&target->members[done]), seconds))
		done++;
	for (int i = 0; done < target->count && i < done; i++)
		take_down(call->daemon->scene, member_sign(&target->members[i]));
	daemon_settle(call->daemon);
	if (done < target->count)
		return NULL;
	json_t *displays = json_array();
	for (int i = 0; i < target->count; i++)
		json_push(&displays, sign_json(member_sign(&target->members[i])));
	return call_result(call, json_pack("{sf so}", "seconds", seconds, "displays", displays));
}
