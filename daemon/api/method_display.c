#include "daemon/api/display_json.h"

struct settings {
	int brightness, power, mode;
	const char *span;
	struct night night;
};

const struct field settings_fields[] = {
	{"brightness", FIELD_INT, offsetof(struct settings, brightness),
	 "Percent. The model's nearest step is used; only 0 is dark.", 0, 100},
	{"power", FIELD_SWITCH, offsetof(struct settings, power),
	 "false switches the glass off; the picture is kept."},
	{"night", FIELD_TEXT, offsetof(struct settings, span),
	 "A span of local time, such as 22:00-07:00, or off. null goes back to the "
	 "configuration's.",
	 .max = NIGHT_TEXT_MAX},
	{"night_brightness", FIELD_INT, offsetof(struct settings, night.brightness),
	 "The most percent at night; 0 switches it off. null goes back to the configuration's.", 0,
	 100},
	{"mode", FIELD_CHOICE, offsetof(struct settings, mode),
	 "For an admin: direct hands the display over to module commands. It is not stored.",
	 .choices = CHOICES("screens", "direct")},
	{0},
};

json_t *method_display_get(struct call *call)
{
	const struct target *target = call->target;

	return call_result(call, target->display
					 ? display_json(call, target->display->owner, true, NULL)
					 : group_json(target));
}

/* A part that is given as null is UNSET in `asked`, as is one that is not given. */
static void set_night(struct call *call, struct display *display, struct night asked)
{
	const json_t *span = json_object_get(call->params.settings, "night");
	const json_t *brightness = json_object_get(call->params.settings, "night_brightness");
	struct night night = span ? asked : display->set_night;

	night.brightness = brightness ? asked.brightness : display->set_night.brightness;
	if (span || brightness)
		display_set_night(call->daemon->scene, display, night);
}

json_t *method_display_set(struct call *call)
{
	struct settings settings = {UNSET, UNSET, UNSET, NULL, NIGHT_AS_CONFIGURED};

	if (!fields_parse((const struct field *const[]){settings_fields, NULL},
			  call->params.settings, &settings, &call->error) ||
	    (settings.span && !night_parse(settings.span, &settings.night, &call->error)))
		return NULL;
	if (settings.mode != UNSET && call->caller->right < RIGHT_ADMIN) {
		error_set(&call->error, ERR_FORBIDDEN, "only an admin can change the mode");
		error_under(&call->error, "mode");
		return NULL;
	}
	for (int i = 0; i < call->target->count; i++) {
		struct sign *sign = member_sign(&call->target->members[i]);

		if (settings.brightness != UNSET || settings.power != UNSET)
			display_set(call->daemon->scene, sign->display, settings.brightness,
				    settings.power);
		set_night(call, sign->display, settings.night);
		if (settings.mode != UNSET)
			sign_set_direct(sign, settings.mode);
	}
	daemon_settle(call->daemon);
	return method_display_get(call);
}
