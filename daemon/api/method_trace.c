/* A port's traffic. The caller asks again and again, each time with the last answer's cursor. */
#include "autoconfig.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/suggest.h"
#include "daemon/api/call.h"
#include "daemon/port/trace.h"

enum { RECORDS_AT_ONCE = 1024, CURSOR_MAX = 48 };

static const struct sign *sign_on(const struct port *port, int index)
{
	return port->line.modules[index]->owner;
}

/* A trace shows what every display on the port is sent. */
static bool may_trace(struct call *call, const struct port *port)
{
	for (int i = 0; i < port->line.count; i++)
		if (!caller_may_use(call->daemon, call->caller, sign_on(port, i)->display->target))
			return false;
	return true;
}

static struct port *find_port(struct call *call)
{
	const char *name = call->params.port;
	struct port *by_display = NULL;
	struct suggestion near;

	suggest_start(&near, name);
	for (struct port *port = call->daemon->ports; port; port = port->next) {
		if (!may_trace(call, port))
			continue;
		if (strcmp(port->name, name) == 0)
			return port;
		suggest_offer(&near, port->name);
		for (int i = 0; i < port->line.count; i++)
			if (strcmp(sign_name(sign_on(port, i)), name) == 0)
				by_display = port;
	}
	if (!by_display)
		error_set(&call->error, ERR_NOT_FOUND, "there is no port or display \"%s\"%s%s",
			  name,
			  call->caller->section && call->caller->section->displays
				  ? " whose whole port this client may use"
				  : "",
			  suggest_hint(&near));
	return by_display;
}

static json_t *setup_json(const struct port *port)
{
	static const char *const modes[] = {"std", "web", "packet"};
	const struct comms *comms = &port->settings.comms;
	const struct sign *first = sign_on(port, 0);
	json_t *modules = json_array();

	for (int i = 0; i < port->line.count; i++) {
		const struct sign *sign = sign_on(port, i);

		json_push(&modules, json_pack("{ss si si}", "display", sign_name(sign), "address",
					      sign->config->address, "width", sign->model.width));
	}
	json_t *json = json_pack(
		"{ss ss ss ss si ss ss sb sb so}", "version", PACKAGE_VERSION, "port", port->name,
		"device", first->config->port->device, "model", first->model.name, "height",
		first->model.height, "parity", comms->even_parity ? "even" : "none", "mode",
		modes[comms->mode], "literal",
		comms->assumed & ASSUME_LITERAL || comms_is_parallel(comms), "keeps_graphics",
		comms->assumed & ASSUME_KEEPS_GRAPHICS, "modules", modules);
	if (comms->carrier == CARRIER_SERIAL)
		json_put(&json, "baud", json_integer(comms->baud));
	return json;
}

static json_t *record_json(const struct trace_record *record)
{
	char text[3 * TRACE_RECORD_BYTES + 1];

	if (record->kind == TRACE_NOTE)
		str_format(text, sizeof(text), "%.*s", record->size, (const char *)record->bytes);
	else
		trace_hex(record->bytes, record->size, text);
	return json_pack("{sI ss# ss sb}", "us", (json_int_t)(record->at / USEC), "kind",
			 (const char *)&record->kind, 1, "data", text, "starts", record->starts);
}

/* A cursor is when the trace began, and the next record. False if that is no longer to be had. */
static bool resume(const struct trace *trace, const char *cursor, uint64_t *index)
{
	char *end;

	if (!cursor || strtoll(cursor, &end, 10) != trace->began_at || *end != '-')
		return false;
	*index = strtoull(end + 1, &end, 10);
	return !*end && (*index == trace->count || trace_record(trace, *index));
}

json_t *method_port_trace(struct call *call)
{
	struct port *port = find_port(call);
	struct trace *trace = port ? trace_hold(port) : NULL;
	char cursor[CURSOR_MAX], detail[ASSURANCE_DETAIL_MAX];
	uint64_t index;

	if (!trace)
		return port ? call_result(call, NULL) : NULL;
	bool fresh = !resume(trace, call->params.cursor, &index);
	if (fresh)
		index = trace->count;
	if (fresh && call->params.repaint)
		trace_repaint(trace);
	json_t *records = json_array();
	for (int i = 0; i < RECORDS_AT_ONCE && index < trace->count; i++)
		json_push(&records, record_json(trace_record(trace, index++)));
	str_format(cursor, sizeof(cursor), "%" PRId64 "-%" PRIu64, trace->began_at, index);
	assurance_detail(port, detail);
	return call_result(call, json_pack("{so ss++ sb sb sI so sb ss}", "setup", setup_json(port),
					   "state", assurance_summary(port), ": ", detail, "fresh",
					   fresh, "binary", port->line.plan.state.binary, "us",
					   (json_int_t)(clock_mono() / USEC), "records", records,
					   "more", index < trace->count, "cursor", cursor));
}
