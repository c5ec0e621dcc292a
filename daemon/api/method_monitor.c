/* For monitoring. Labels that are names from the configuration need no escaping. */
#include "autoconfig.h"

#include <event2/buffer.h>
#include <inttypes.h>

#include "base/arith.h"
#include "base/json.h"
#include "daemon/api/vars.h"
#include "daemon/state/store.h"

struct report {
	struct call *call;
	struct evbuffer *text;
	bool ok;
};

#define PRINT(report, ...) ((report)->ok &= evbuffer_add_printf((report)->text, __VA_ARGS__) >= 0)

struct metric {
	const char *name, *type, *help;
};

static const struct metric display_metrics[] = {
	{"display_online", "gauge", "1 if the display is online."},
	{"display_blind", "gauge",
	 "1 if it is online, and nothing that comes back vouches for it."},
	{"display_sent_bytes_total", "counter", "Bytes of updates sent to the display."},
	{"display_frames_total", "counter", "Frames sent."},
	{"display_coalesced_total", "counter", "Changes that went into a later frame."},
};

static double display_value(const struct sign *sign, size_t index)
{
	const double values[COUNT(display_metrics)] = {
		sign->port->online, port_assurance(sign->port) == ASSURANCE_BLIND,
		(double)sign->module.bytes, (double)sign->module.frames,
		(double)sign->module.coalesced};

	return values[index];
}

static const struct metric port_metrics[] = {
	{"port_busy_seconds_total", "counter", "Time for which the line was in use."},
	{"port_verification_failures_total", "counter",
	 "Checks that failed, and led to a repaint."},
	{"port_resends_total", "counter", "Packets that were sent again."},
	{"port_reconnects_total", "counter", "Times that the device was opened after the first."},
};

static double port_value(const struct port *port, size_t index)
{
	const double values[COUNT(port_metrics)] = {
		nsec_to_seconds(port->line.occupied), (double)port->line.verifier.failures,
		(double)port->line.verifier.packets.resends,
		(double)(port->connects - (port->connects > 0))};

	return values[index];
}

static void head(struct report *r, struct metric m)
{
	PRINT(r, "# HELP vfdd_%s %s\n# TYPE vfdd_%s %s\n", m.name, m.help, m.name, m.type);
}

static bool may_see(struct call *call, const struct sign *sign)
{
	return caller_may_use(call->daemon, call->caller, sign->display->target);
}

static bool may_see_port(struct call *call, const struct port *port)
{
	for (int i = 0; i < port->line.count; i++)
		if (may_see(call, port->line.modules[i]->owner))
			return true;
	return false;
}

static void report_latency(struct report *r, const struct sign *sign)
{
	static const char name[] = "vfdd_display_latency_seconds";
	uint64_t count = 0;

	for (int i = 0; i <= LATENCY_BUCKETS; i++) {
		char bound[16] = "+Inf";

		if (i < LATENCY_BUCKETS)
			str_format(bound, sizeof(bound), "%g", nsec_to_seconds(latency_bounds[i]));
		count += sign->latency.counts[i];
		PRINT(r, "%s_bucket{display=\"%s\",le=\"%s\"} %" PRIu64 "\n", name, sign_name(sign),
		      bound, count);
	}
	PRINT(r, "%s_sum{display=\"%s\"} %.15g\n", name, sign_name(sign),
	      nsec_to_seconds(sign->latency.sum));
	PRINT(r, "%s_count{display=\"%s\"} %" PRIu64 "\n", name, sign_name(sign), count);
}

static void report_hardware(struct report *r, const struct daemon *daemon)
{
	for (size_t i = 0; i < COUNT(display_metrics); i++) {
		head(r, display_metrics[i]);
		for (const struct sign *sign = daemon->signs; sign; sign = sign->next)
			if (may_see(r->call, sign))
				PRINT(r, "vfdd_%s{display=\"%s\"} %.15g\n", display_metrics[i].name,
				      sign_name(sign), display_value(sign, i));
	}
	head(r, (struct metric){"display_latency_seconds", "histogram",
				"From a change until the module has it."});
	for (const struct sign *sign = daemon->signs; sign; sign = sign->next)
		if (may_see(r->call, sign))
			report_latency(r, sign);
	for (size_t i = 0; i < COUNT(port_metrics); i++) {
		head(r, port_metrics[i]);
		for (const struct port *port = daemon->ports; port; port = port->next)
			if (may_see_port(r->call, port))
				PRINT(r, "vfdd_%s{port=\"%s\"} %.15g\n", port_metrics[i].name,
				      port->name, port_value(port, i));
	}
}

static void report_one(struct report *r, struct metric metric, double value)
{
	head(r, metric);
	PRINT(r, "vfdd_%s %.15g\n", metric.name, value);
}

static void report_daemon(struct report *r, const struct daemon *daemon)
{
	const struct subscriber *subscriber;
	const struct client *client;
	int clients = 0, subscribers = 0;

	LIST_FOREACH (client, &daemon->scene->clients, link)
		clients++;
	LIST_FOREACH (subscriber, &daemon->subscribers, link)
		subscribers++;
	report_one(r, (struct metric){"clients", "gauge", "Clients that have screens."}, clients);
	report_one(r, (struct metric){"subscribers", "gauge", "Listeners for events."},
		   subscribers);
	report_one(r, (struct metric){"screens", "gauge", "Screens of all clients."},
		   daemon->scene->screen_count);
	report_one(r, (struct metric){"variables", "gauge", "Variables that clients have set."},
		   daemon->scene->vars.count);
	report_one(r, (struct metric){"state_writes_total", "counter", "Writes of the state file."},
		   (double)daemon->store->writes);
	report_one(r,
		   (struct metric){"state_failing", "gauge", "1 while the state cannot be saved."},
		   daemon->store->last_error[0] != '\0');
}

static void report_broker(struct report *r, const struct broker_status *broker)
{
	if (!broker->configured)
		return;
	report_one(r,
		   (struct metric){"mqtt_connected", "gauge", "1 while the broker is connected."},
		   broker->connected);
	report_one(r,
		   (struct metric){"mqtt_connects_total", "counter",
				   "Connections made to the broker."},
		   (double)broker->connects);
}

static const struct metric feed_metrics[] = {
	{"feed_up", "gauge", "1 if the feed's last try gave a good reading."},
	{"feed_has_value", "gauge", "1 while its last good reading is not stale."},
	{"feed_readings_total", "counter", "Good readings."},
	{"feed_failures_total", "counter", "Tries that failed."},
};

static double feed_value(const struct daemon *daemon, const struct feed_status *feed, size_t index)
{
	const double values[COUNT(feed_metrics)] = {
		feed->readings > 0 && !feed_trouble(daemon, feed),
		vars_find(&daemon->scene->vars, feed->name) != NULL, (double)feed->readings,
		(double)feed->failures};

	return values[index];
}

static void report_feed_error(struct report *r, const char *name, const char *error)
{
	PRINT(r, "vfdd_feed_error{feed=\"%s\",error=\"", name);
	for (; *error; error++)
		PRINT(r, "%s%c", *error == '"' || *error == '\\' ? "\\" : "", *error);
	PRINT(r, "\"} 1\n");
}

static void report_feeds(struct report *r, const struct daemon *daemon)
{
	const struct feed_status *feed;

	if (STAILQ_EMPTY(&daemon->feeds))
		return;
	for (size_t i = 0; i < COUNT(feed_metrics); i++) {
		head(r, feed_metrics[i]);
		STAILQ_FOREACH(feed, &daemon->feeds, link)
		if (caller_may_use_var(daemon, r->call->caller, feed->name))
			PRINT(r, "vfdd_%s{feed=\"%s\"} %.15g\n", feed_metrics[i].name, feed->name,
			      feed_value(daemon, feed, i));
	}
	head(r, (struct metric){"feed_error", "gauge", "Why a feed is failing, while it is."});
	STAILQ_FOREACH(feed, &daemon->feeds, link)
	if (feed_trouble(daemon, feed) && caller_may_use_var(daemon, r->call->caller, feed->name))
		report_feed_error(r, feed->name, feed_trouble(daemon, feed));
}

json_t *method_metrics(struct call *call)
{
	struct report r = {call, evbuffer_new(), true};
	json_t *result = NULL;

	if (!r.text)
		return call_result(call, NULL);
	report_hardware(&r, call->daemon);
	report_daemon(&r, call->daemon);
	report_feeds(&r, call->daemon);
	report_broker(&r, &call->daemon->broker);
	if (r.ok)
		result = json_pack("{ss%}", "data", evbuffer_pullup(r.text, -1),
				   evbuffer_get_length(r.text));
	evbuffer_free(r.text);
	return call_result(call, result);
}

static json_t *trouble_json(const struct sign *sign)
{
	char detail[ASSURANCE_DETAIL_MAX];

	assurance_detail(sign->port, detail);
	return json_pack("{ss ss ss*}", "display", sign_name(sign), "cause", detail, "symptom",
			 symptom_name(port_symptom(sign->port)));
}

static json_t *broker_json(const struct broker_status *broker)
{
	char cause[sizeof(broker->cause)];

	str_format(cause, sizeof(cause), "%s",
		   broker->cause[0] ? broker->cause : "it has not answered yet");
	str_make_printable(cause);
	return json_pack("{sb ss*}", "connected", broker->connected, "cause",
			 broker->connected ? NULL : cause);
}

json_t *method_health(struct call *call)
{
	const char *trouble = call->daemon->store->last_error;
	json_t *offline = json_array(), *blind = json_array(), *levels = json_object();

	for (const struct sign *sign = call->daemon->signs; sign; sign = sign->next) {
		enum assurance assurance = port_assurance(sign->port);

		if (!may_see(call, sign))
			continue;
		json_put(&levels, sign_name(sign), json_string(assurance_name(assurance)));
		if (assurance == ASSURANCE_OFFLINE || assurance == ASSURANCE_BLIND)
			json_push(assurance == ASSURANCE_BLIND ? &blind : &offline,
				  trouble_json(sign));
	}
	json_t *result =
		json_pack("{sb so so so}", "ok", json_array_size(offline) == 0 && !trouble[0],
			  "offline", offline, "blind", blind, "assurance", levels);
	if (trouble[0])
		json_put(&result, "state_error", json_string(trouble));
	if (!STAILQ_EMPTY(&call->daemon->feeds))
		json_put(&result, "feeds", feeds_json(call));
	if (call->daemon->broker.configured)
		json_put(&result, "mqtt", broker_json(&call->daemon->broker));
	return call_result(call, result);
}
