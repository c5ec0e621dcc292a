/* OpenAPI. Routes and whatever is parsed come from their tables; openapi.json has the results. */
#include "autoconfig.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/json.h"
#include "daemon/api/assets.h"
#include "daemon/api/call.h"
#include "daemon/scene/widgets/text_box.h"

#define TABLES(...) ((const struct field *const[]){__VA_ARGS__, NULL})

static json_t *reference(const char *kind, const char *name)
{
	return json_pack("{ss+++}", "$ref", "#/components/", kind, "/", name);
}

/* Of an object, or of an array's items; or NULL. */
static const char *named_schema(const struct field *field)
{
	static const char *const names[][2] = {{"when", "When"},
					       {"only", "Only"},
					       {"widgets", "Widget"},
					       {"columns", "TableColumn"}};

	for (size_t i = 0; i < COUNT(names); i++)
		if (strcmp(field->name, names[i][0]) == 0)
			return names[i][1];
	return NULL;
}

static json_t *field_schema(const struct field *field)
{
	static const char *const types[] = {
		[FIELD_INT] = "integer",    [FIELD_NUMBER] = "number", [FIELD_BOOL] = "boolean",
		[FIELD_SWITCH] = "boolean", [FIELD_TEXT] = "string",   [FIELD_NAME] = "string",
		[FIELD_CHOICE] = "string",  [FIELD_ARRAY] = "array",   [FIELD_OBJECT] = "object",
		[FIELD_LENGTH] = NULL,	    [FIELD_ANY] = NULL,
	};

	/* Beside a type of its own, generators would take it for an object with no fields. */
	if (field->kind == FIELD_OBJECT && named_schema(field))
		return json_pack("{ss s[o]}", "description", field->help, "allOf",
				 reference("schemas", named_schema(field)));
	json_t *schema =
		json_pack("{ss* ss}", "type", types[field->kind], "description", field->help);
	json_int_t most =
		field->kind == FIELD_NAME ? LIMIT_NAME : (json_int_t)fmin(field->max, INT_MAX);

	if (field->kind == FIELD_INT || field->kind == FIELD_NUMBER) {
		json_put(&schema, "minimum",
			 field->kind == FIELD_INT ? json_integer((json_int_t)field->min)
						  : json_real(field->min));
		json_put(&schema, "maximum",
			 field->kind == FIELD_INT ? json_integer(most) : json_real(field->max));
	} else if (field->kind == FIELD_LENGTH) {
		json_put(&schema, "anyOf",
			 json_pack("[{ss sI sI} {ss ss}]", "type", "integer", "minimum",
				   (json_int_t)field->min, "maximum", most, "type", "string",
				   "pattern",
				   field->min < 0 ? "^-?[0-9]+([.][0-9]+)?%$"
						  : "^[0-9]+([.][0-9]+)?%$"));
	} else if (field->kind == FIELD_TEXT || field->kind == FIELD_NAME) {
		json_put(&schema, "minLength", json_integer(field->kind == FIELD_NAME));
		json_put(&schema, "maxLength", json_integer(most));
	} else if (field->kind == FIELD_ARRAY) {
		json_put(&schema, "maxItems", json_integer(most));
		json_put(&schema, "items",
			 named_schema(field) ? reference("schemas", named_schema(field))
					     : json_object());
	} else if (field->kind == FIELD_CHOICE) {
		json_t *choices = json_array();

		for (const char *const *choice = field->choices; *choice; choice++)
			json_push(&choices, json_string(*choice));
		json_put(&schema, "enum", choices);
	}
	return schema;
}

/* That of a widget's field, which a variable may fill. */
static json_t *property_schema(const struct field *field, bool of_widget)
{
	if (!of_widget || !resolve_takes_var(field->name))
		return field_schema(field);
	return json_pack("{ss s[oo]}", "description", field->help, "anyOf", field_schema(field),
			 reference("schemas", "Reference"));
}

static bool is_content(const char *name)
{
	return strcmp(name, "widgets") == 0 || strcmp(name, "text") == 0 ||
	       strcmp(name, "image") == 0 || strcmp(name, "template") == 0;
}

/* `content` picks one of a screen's four forms; `type` is a widget's. Either may be NULL. */
static json_t *object_schema(const struct field *const *tables, const char *content,
			     const char *type)
{
	json_t *properties = json_object(), *required = json_array();

	for (; *tables; tables++) {
		for (const struct field *field = *tables; field->name; field++) {
			bool chosen = content && strcmp(field->name, content) == 0;

			/* The image shorthand stands for its widget's data. */
			if (content && !chosen && (is_content(field->name) || field->required))
				continue;
			json_put(&properties, field->name, property_schema(field, type));
			if (type && strcmp(field->name, "text") == 0)
				json_put(&properties, "template", field_schema(template_fields));
			else if (field->required || (chosen && field->kind == FIELD_TEXT))
				json_push(&required, json_string(field->name));
		}
	}
	if (type)
		json_put(&properties, "type",
			 json_pack("{ss s[s]}", "type", "string", "enum", type));
	json_t *schema = json_pack("{ss so sb}", "type", "object", "properties", properties,
				   "additionalProperties", false);
	if (!required || json_array_size(required) > 0)
		json_put(&schema, "required", json_incref(required));
	json_decref(required);
	return schema;
}

/* `more` may be NULL. */
static json_t *screen_schema(const struct field *more)
{
	return json_pack(
		"{s[oooo]}", "oneOf", object_schema(TABLES(content_fields, more), "widgets", NULL),
		object_schema(TABLES(content_fields, text_box_fields, more), "text", NULL),
		object_schema(TABLES(content_fields, image_widget.fields[1], more), "image", NULL),
		object_schema(TABLES(content_fields, template_fields, text_box_fields, more),
			      "template", NULL));
}

/* It takes the schema. In OpenAPI 3.0, a list of choices has to have the null too. */
static json_t *or_null(json_t *schema)
{
	json_t *first = json_array_get(json_object_get(schema, "anyOf"), 0);
	json_t *choices = json_object_get(first ? first : schema, "enum");

	if (json_object_get(schema, "type"))
		json_put(&schema, "nullable", json_true());
	if (first && json_object_set(first, "nullable", json_true()) != 0) {
		json_decref(schema);
		return NULL;
	}
	if (schema && choices && json_array_append(choices, json_null()) != 0) {
		json_decref(schema);
		return NULL;
	}
	return schema;
}

/* An object in which each field may be left out, or removed by a null. */
static json_t *patch_schema(const struct field *const *tables, const char *except)
{
	json_t *properties = json_object();

	for (; *tables; tables++)
		for (const struct field *field = *tables; field->name; field++) {
			if (!str_same(field->name, except))
				json_put(&properties, field->name,
					 or_null(property_schema(field, str_same(except, "type"))));
			if (strcmp(field->name, "text") == 0)
				json_put(&properties, "template",
					 or_null(field_schema(template_fields)));
		}
	return json_pack("{ss so sb}", "type", "object", "properties", properties,
			 "additionalProperties", false);
}

/* It takes both. */
static json_t *with_property(json_t *schema, const char *name, json_t *property)
{
	if (json_object_set_new(json_object_get(schema, "properties"), name, property) == 0)
		return schema;
	json_decref(schema);
	return NULL;
}

/* It takes the schema. */
static json_t *with_widget_changes(json_t *schema)
{
	json_t *whole = json_pack("{ss sb so}", "type", "array", "nullable", true, "items",
				  reference("schemas", "Widget"));
	json_t *by_id = json_pack("{ss so}", "type", "object", "additionalProperties",
				  reference("schemas", "WidgetPatch"));

	return with_property(schema, "widgets",
			     json_pack("{ss s[oo]}", "description",
				       "All the widgets, or changes to some by their ids.", "anyOf",
				       whole, by_id));
}

/* A field's own schema wins over that of a widget's field with the same name. */
static json_t *screen_patch_schema(const struct field *shorthand)
{
	json_t *schema = patch_schema(TABLES(shorthand, content_fields), "data");

	return with_widget_changes(
		with_property(schema, "when", or_null(patch_schema(TABLES(when_fields), NULL))));
}

static json_t *widget_patch_schema(const struct widget_type *type)
{
	json_t *schema = patch_schema(type->fields, "type");

	schema = with_property(schema, "type",
			       json_pack("{ss s[s]}", "type", "string", "enum", type->name));
	schema = with_property(schema, "only", or_null(patch_schema(TABLES(only_fields), NULL)));
	return or_null(field_find(type->fields, "widgets") ? with_widget_changes(schema) : schema);
}

static json_t *patch_schemas(void)
{
	json_t *widgets = json_array();

	for (const struct widget_type *const *type = widget_types; *type; type++)
		json_push(&widgets, widget_patch_schema(*type));
	return json_pack("{s{so} s{s[oo]}}", "WidgetPatch", "anyOf", widgets, "ScreenPatch",
			 "anyOf", screen_patch_schema(text_box_fields),
			 screen_patch_schema(image_widget.fields[1]));
}

static json_t *parsed_schemas(void)
{
	json_t *widgets = json_array();

	for (const struct widget_type *const *type = widget_types; *type; type++) {
		json_t *schema = object_schema((*type)->fields, NULL, (*type)->name);

		json_put(&schema, "description", json_string((*type)->help));
		if (*type == &text_widget)
			json_put(&schema, "oneOf",
				 json_pack("[{s[s]} {s[s]}]", "required", "text", "required",
					   "template"));
		json_push(&widgets, schema);
	}
	return json_pack("{s{so} so so so so so so so}", "Widget", "oneOf", widgets, "Only",
			 object_schema(TABLES(only_fields), NULL, NULL), "TableColumn",
			 object_schema(TABLES(table_column_fields, text_box_fields), NULL, NULL),
			 "Reference", object_schema(TABLES(reference_fields), NULL, NULL), "Screen",
			 screen_schema(NULL), "Notification", screen_schema(notification_fields),
			 "When", object_schema(TABLES(when_fields), NULL, NULL), "Settings",
			 patch_schema(TABLES(settings_fields), NULL));
}

static json_t *parameters(const struct method *method)
{
	json_t *list = json_array();

	for (const struct field *const *table = method->fields; *table; table++) {
		for (const struct field *field = *table; field->name; field++) {
			char variable[LIMIT_NAME];

			str_format(variable, sizeof(variable), "{%s}", field->name);
			bool in_path = strstr(method->path, variable);
			if (!str_same(field->name, method->body))
				json_push(&list, json_pack("{ss ss sb so}", "name", field->name,
							   "in", in_path ? "path" : "query",
							   "required", in_path || field->required,
							   "schema", field_schema(field)));
		}
	}
	return list;
}

static json_t *operation(const struct method *method, const json_t *responses)
{
	const char *result = json_object_get(responses, method->name) ? method->name : "receipt";
	json_t *json = json_pack(
		"{ss ss so s{so so so* so}}", "operationId", method->name, "summary", method->help,
		"parameters", parameters(method), "responses", "200",
		reference("responses", result), "4XX", reference("responses", "error"), "503",
		method->run == method_health ? reference("responses", result) : NULL, "default",
		reference("responses", "error"));

	if (method->body)
		json_put(&json, "requestBody", reference("requestBodies", method->name));
	return json;
}

static bool complete(json_t *document)
{
	json_t *components = json_object_get(document, "components");
	bool ok = json_object_update_new(json_object_get(components, "schemas"),
					 parsed_schemas()) == 0 &&
		  json_object_update_new(json_object_get(components, "schemas"), patch_schemas()) ==
			  0 &&
		  json_object_set_new(json_object_get(document, "info"), "version",
				      json_string(PACKAGE_VERSION)) == 0;

	for (const struct method *method = methods; ok && method->name; method++) {
		char verb[8] = "";

		if (!method->path)
			continue;
		for (size_t i = 0; method->verb[i] && i + 1 < sizeof(verb); i++)
			verb[i] = (char)tolower((unsigned char)method->verb[i]);
		json_t *route =
			json_pack("{s{so}}", method->path, verb,
				  operation(method, json_object_get(components, "responses")));
		ok = json_object_update_recursive(json_object_get(document, "paths"), route) == 0;
		json_decref(route);
	}
	return ok;
}

json_t *method_describe(struct call *call)
{
	const struct asset *outline = asset_find("daemon/api/openapi.json");
	json_t *document = json_loadb((const char *)outline->data, outline->size, 0, NULL);

	if (document && complete(document))
		return document;
	json_decref(document);
	return call_result(call, NULL);
}
