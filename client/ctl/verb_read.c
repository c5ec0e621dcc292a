/* The verbs that only look. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "base/arith.h"
#include "base/terminal.h"
#include "client/ctl/ctl.h"

/* Such as "online, sent blind". A daemon of an earlier release has no assurance. */
static void print_state(const json_t *display)
{
	const char *summary = text_of(json_object_get(display, "assurance"), "summary");

	if (!flag_of(display, "online"))
		printf("offline: %s", text_of(display, "last_error"));
	else
		printf("online%s%s%s",
		       strcmp(text_of(display, "mode"), "direct") == 0 ? ", in direct mode" : "",
		       *summary ? ", " : "", summary);
}

/* What to check, for a display that is online although its replies are missing or wrong. */
static void print_advice(const json_t *display)
{
	const json_t *assurance = json_object_get(display, "assurance");

	if (flag_of(display, "online") && *text_of(assurance, "symptom"))
		printf("port %s: %s\n", text_of(display, "port"), text_of(assurance, "detail"));
}

static void print_display(const json_t *display, int name_width)
{
	const json_t *light = json_object_get(display, "light");
	char size[24], lit[8] = "off";

	str_format(size, sizeof(size), "%dx%d", number_of(display, "width"),
		   number_of(display, "height"));
	if (flag_of(light, "power"))
		str_format(lit, sizeof(lit), "%d%%", number_of(light, "brightness"));
	printf("%-*s  %-16s  %-7s %5s %4d%%  ", name_width, text_of(display, "name"),
	       text_of(display, "model"), size, lit, number_of(display, "load"));
	print_state(display);
	printf("\n");
}

static bool is_first_on_port(const json_t *displays, size_t index)
{
	const char *port = text_of(json_array_get(displays, index), "port");

	while (index-- > 0)
		if (strcmp(text_of(json_array_get(displays, index), "port"), port) == 0)
			return false;
	return true;
}

static void print_group(const json_t *group)
{
	json_t *member;
	size_t i;

	printf("%s %s:", flag_of(group, "wall") ? "wall" : "group", text_of(group, "name"));
	json_array_foreach (json_object_get(group, "members"), i, member)
		printf(" %s", text_of(member, "name"));
	printf("\n");
}

static void print_list(const json_t *list)
{
	const char *trouble = text_of(json_object_get(list, "state"), "last_error");
	int width = (int)strlen("DISPLAY");
	json_t *item;
	size_t i;

	json_array_foreach (json_object_get(list, "displays"), i, item)
		width = max_int(width, (int)strlen(text_of(item, "name")));
	printf("%-*s  %-16s  %-7s %5s %5s  %s\n", width, "DISPLAY", "MODEL", "SIZE", "LIGHT",
	       "LOAD", "STATE");
	json_array_foreach (json_object_get(list, "displays"), i, item)
		print_display(item, width);
	json_array_foreach (json_object_get(list, "groups"), i, item)
		print_group(item);
	json_array_foreach (json_object_get(list, "displays"), i, item)
		if (is_first_on_port(json_object_get(list, "displays"), i))
			print_advice(item);
	if (*trouble)
		printf("state: %s\n", trouble);
}

static void print_motion(const json_t *motion)
{
	if (strcmp(text_of(motion, "way"), "pages") == 0)
		printf("Its long text comes in pages.\n");
	else if (json_is_object(motion))
		printf("Its text moves %d px at a time, %g times a second, drawn by the %s.\n",
		       number_of(motion, "pixels_per_step"),
		       json_number_value(json_object_get(motion, "steps_per_second")),
		       strcmp(text_of(motion, "glyphs"), "rom") == 0 ? "module" : "host");
}

static bool takes_turns(const json_t *screen)
{
	return json_object_get(screen, "order") != NULL;
}

/* The stack has the newest first, and a playlist the oldest. */
static bool plays_before(const json_t *stack, size_t a, size_t b)
{
	int first = number_of(json_array_get(stack, a), "order"),
	    second = number_of(json_array_get(stack, b), "order");

	return first != second ? first < second : a > b;
}

/* The screen that plays after the one at `last` in that layer, or else the first that plays. */
static size_t next_in_playlist(const json_t *stack, int layer, size_t last)
{
	bool begun = last != SIZE_MAX && number_of(json_array_get(stack, last), "layer") == layer;
	size_t next = SIZE_MAX, i;
	json_t *screen;

	json_array_foreach (stack, i, screen)
		if (takes_turns(screen) && number_of(screen, "layer") == layer &&
		    (!begun || plays_before(stack, last, i)) &&
		    (next == SIZE_MAX || plays_before(stack, i, next)))
			next = i;
	return next;
}

static void print_stack(const json_t *display)
{
	const json_t *stack = json_object_get(display, "stack");
	size_t played = SIZE_MAX, i;
	json_t *screen;

	printf("%5s  %-6s  %-16s  %-16s  %s\n", "LAYER", "SEEN", "CLIENT", "ON", "SCREEN");
	json_array_foreach (stack, i, screen) {
		if (takes_turns(screen)) {
			played = next_in_playlist(stack, number_of(screen, "layer"), played);
			screen = json_array_get(stack, played);
		}
		printf("%5d  %-6s  %-16s  %-16s  %s\n", number_of(screen, "layer"),
		       flag_of(screen, "visible")			    ? "yes"
		       : strcmp(text_of(screen, "status"), "disabled") == 0 ? "off"
									    : "no",
		       text_of(screen, "client"), text_of(screen, "target"),
		       text_of(screen, "name"));
	}
	json_array_foreach (json_object_get(display, "stack"), i, screen)
		if (*text_of(screen, "reason"))
			printf("%s is hidden: %s\n", text_of(screen, "name"),
			       text_of(screen, "reason"));
	printf("%s is ", text_of(display, "name"));
	print_state(display);
	printf("\n");
	print_motion(json_object_get(display, "motion"));
	print_advice(display);
}

bool verb_list(struct ctl *ctl, int count, char **args)
{
	json_t *result = remote_call(ctl, count ? "display.get" : "display.list",
				     json_pack("{ss*}", "display", count ? args[0] : NULL));

	if (!result)
		return false;
	if (!ctl->json)
		(count == 0			      ? print_list
		 : json_object_get(result, "members") ? print_group
						      : print_stack)(result);
	bool ok = ctl->json ? print_json(ctl, result) : print_done(ctl);
	json_decref(result);
	return ok;
}

static bool show_one(struct ctl *ctl, const char *name)
{
	json_t *display = remote_call(ctl, "display.get", json_pack("{ss}", "display", name));
	json_t *frame =
		display ? remote_call(ctl, "display.frame", json_pack("{ss}", "display", name))
			: NULL;
	const json_t *light = json_object_get(display, "light");
	const char *summary = text_of(json_object_get(display, "assurance"), "summary");
	bool ok = frame != NULL;

	if (ok && !ctl->json) {
		printf("%s  %s%s", name, text_of(display, "model"),
		       light && !flag_of(light, "power") ? " (switched off)" : "");
		if (!flag_of(display, "online"))
			printf(" (offline)");
		else if (*summary)
			printf(" (%s)", summary);
		printf("\n");
	}
	ok = ok && (ctl->json ? print_json(ctl, frame) : print_picture(ctl, frame));
	json_decref(display);
	json_decref(frame);
	return ok;
}

bool verb_show(struct ctl *ctl, int count, char **args)
{
	const char *name = count ? args[0] : NULL;
	json_t *target = remote_call(ctl, name ? "display.get" : "display.list",
				     json_pack("{ss*}", "display", name)),
	       *member;
	const json_t *members = flag_of(target, "wall")
					? NULL
					: json_object_get(target, name ? "members" : "displays");
	bool ok = target && (members || !name || show_one(ctl, name));
	size_t i;

	json_array_foreach (members, i, member)
		ok = ok && show_one(ctl, text_of(member, "name"));
	json_decref(target);
	return ok && print_done(ctl);
}

static bool print_event(struct ctl *ctl, json_t *event, void *context)
{
	const char *key;
	json_t *value;

	if (ctl->json)
		return print_json(ctl, event);
	printf("%-8s", text_of(event, "event"));
	json_object_foreach (event, key, value) {
		if (json_is_boolean(value))
			printf(" %s=%s", key, json_is_true(value) ? "true" : "false");
		else if (json_is_integer(value))
			printf(" %s=%d", key, number_of(event, key));
		else if (strcmp(key, "event") != 0)
			printf(" %s=%s", key, text_of(event, key));
	}
	printf("\n");
	return print_done(ctl);
}

static bool print_frames(struct ctl *ctl, json_t *event, void *context)
{
	json_t *frames = context, *frame;
	const char *name;

	if (strcmp(text_of(event, "event"), "frame") != 0)
		return true;
	if (ctl->json)
		return print_json(ctl, event);
	if (json_object_set(frames, text_of(event, "display"), event) != 0)
		return failure_memory(&ctl->error);
	terminal_begin_frame();
	json_object_foreach (frames, name, frame) {
		if (frame != event && !terminal_present())
			continue;
		printf("%s%s\n", name, flag_of(frame, "power") ? "" : " (switched off)");
		if (!print_picture(ctl, frame))
			return false;
	}
	return terminal_end_frame() || print_done(ctl);
}

bool verb_watch(struct ctl *ctl, int count, char **args)
{
	json_t *frames = json_object();
	bool ok = remote_listen(ctl, count ? args[0] : NULL, true, print_frames, frames);

	json_decref(frames);
	return ok;
}

bool verb_events(struct ctl *ctl, int count, char **args)
{
	return remote_listen(ctl, count ? args[0] : NULL, false, print_event, NULL);
}
