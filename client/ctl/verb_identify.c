#include <stdio.h>
#include <string.h>

#include "base/arith.h"
#include "client/ctl/ctl.h"

static void print_labels(const json_t *result)
{
	const json_t *displays = json_object_get(result, "displays");
	int width = (int)strlen("SHOWS");
	json_t *display;
	size_t i;

	json_array_foreach (displays, i, display)
		width = max_int(width, (int)strlen(text_of(display, "text")));
	printf("%-*s  PORT\n", width, "SHOWS");
	json_array_foreach (displays, i, display) {
		const char *unseen = text_of(display, "unseen");

		printf("%-*s  %s%s%s\n", width, text_of(display, "text"), text_of(display, "port"),
		       *unseen ? ", but it is " : "", unseen);
	}
	printf("They show this for %g s.\n", json_number_value(json_object_get(result, "seconds")));
}

/* A client may be limited to some displays, and then "all" is not its to use. */
static json_t *identify_own(struct ctl *ctl, json_t *params)
{
	json_t *list = remote_call(ctl, "display.list", json_object()), *display;
	json_t *whole = list ? json_pack("{s[]}", "displays") : NULL;
	size_t i;

	json_array_foreach (json_object_get(list, "displays"), i, display) {
		json_t *own = json_copy(params);

		json_put(&own, "display", json_string(text_of(display, "name")));
		json_t *result = words_write(ctl, "display.identify", own);
		bool ok = result && json_array_extend(json_object_get(whole, "displays"),
						      json_object_get(result, "displays")) == 0;
		if (ok)
			json_put(&whole, "seconds",
				 json_incref(json_object_get(result, "seconds")));
		json_decref(result);
		if (!ok) {
			json_decref(whole);
			whole = NULL;
			break;
		}
	}
	json_decref(list);
	return whole;
}

bool verb_identify(struct ctl *ctl, int count, char **args)
{
	bool named = count > 0 && !strchr(args[0], '=');
	json_t *params = json_pack("{ss}", "display", named ? args[0] : "all"), *result = NULL;

	if (words_to_fields(ctl, params, count - named, args + named))
		result = words_write(ctl, "display.identify", json_incref(params));
	if (!result && !named && strcmp(ctl->code, "forbidden") == 0)
		result = identify_own(ctl, params);
	if (result && !ctl->json)
		print_labels(result);
	bool ok = result && print_done(ctl);
	json_decref(result);
	json_decref(params);
	return ok;
}
