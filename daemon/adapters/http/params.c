/* A query and a body, as people send them with curl, become a method's parameters. */
#include <string.h>

#include "base/json.h"
#include "daemon/adapters/http/request.h"

struct gathering {
	struct request *request;
	json_t *params, *body;
	bool ok;
};

static const struct field *find_body_field(const struct method *method, const char *key)
{
	if (strcmp(method->body, "screen") != 0)
		return field_find((const struct field *const[]){settings_fields, NULL}, key);
	const struct field *field =
		field_find((const struct field *const[]){notification_fields, NULL}, key);
	return field ? field : content_find_field(key);
}

/* A query has only strings, so the field says what was meant. What does not fit stays a string. */
static json_t *typed_value(const struct field *field, const char *text)
{
	enum field_kind kind = field ? field->kind : FIELD_TEXT;
	struct error ignored;
	bool flag = true;

	if ((kind == FIELD_BOOL || kind == FIELD_SWITCH) && (!*text || str_to_bool(text, &flag)))
		return json_boolean(flag);
	json_t *value = kind == FIELD_TEXT || kind == FIELD_NAME || kind == FIELD_CHOICE
				? NULL
				: json_parse(text, strlen(text), LIMIT_JSON_DEPTH - 1, &ignored);
	return value ? value : json_string(text);
}

static bool is_near_parameter(const struct method *method, const char *key)
{
	struct suggestion near;

	suggest_start(&near, key);
	fields_offer(method->fields, &near);
	return near.best != NULL;
}

static bool add_argument(struct gathering *g, const char *key, const char *text)
{
	const struct method *method = g->request->method;
	const struct field *field = field_find(method->fields, key);
	struct error *error = &g->request->call.error;
	json_t *into = g->params;

	/* A misspelt key goes wherever it will get the better suggestion, but never into a value.
	 */
	if (!field && json_is_object(g->body) && !str_same(method->body, "value") &&
	    !str_same(method->body, "backup") &&
	    ((field = find_body_field(method, key)) || !is_near_parameter(method, key)))
		into = g->body;
	if (json_object_get(into, key))
		return failure_at(error, key, ERR_BAD_VALUE, "%.64s is given twice", key);
	if (json_object_set_new(into, key, typed_value(field, text)) != 0)
		return failure_at(error, key, ERR_BAD_ENCODING, "%.64s in the query is not UTF-8",
				  key);
	return true;
}

static enum MHD_Result on_argument(void *context, enum MHD_ValueKind kind, const char *key,
				   const char *value)
{
	struct gathering *g = context;

	g->ok = !*key || add_argument(g, key, value ? value : "");
	return g->ok ? MHD_YES : MHD_NO;
}

bool request_gather(struct request *request, json_t *body)
{
	struct gathering g = {request, request->params, body, true};
	const char *key = request->method->body;

	if (body && json_object_set_new(g.params, key, body) != 0)
		return failure_memory(&request->call.error);
	if (!key && request->received > 0)
		return failure(&request->call.error, ERR_BAD_REQUEST, "this route takes no body");
	return MHD_get_connection_values(request->connection, MHD_GET_ARGUMENT_KIND, on_argument,
					 &g) >= 0 &&
	       g.ok;
}
