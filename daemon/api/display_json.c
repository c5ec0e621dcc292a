#include "daemon/api/display_json.h"

#include <math.h>

#include "base/json.h"
#include "daemon/api/vars.h"
#include "proto/emu/emu.h"

enum status { SHOWING, COVERED, WAITING, RESTING, DISABLED, OUTSIDE, LACKING };

/* How a screen stands on one display. */
struct standing {
	uint64_t serial, status; /* both wide, since the bytes are a key and may have no padding */
	struct rect area;
};

static enum status status_of(const struct rung *rung, struct rect area)
{
	const struct view *view = rung->view;

	if (rung->visible)
		return SHOWING;
	if (!view->screen->content->enabled)
		return DISABLED;
	if (rect_is_empty(area))
		return OUTSIDE;
	if (screen_is_hindered(view->screen))
		return LACKING;
	if (!view->state.eligible)
		return RESTING;
	return view->state.on ? COVERED : WAITING;
}

static json_t *entry_json(const struct screen *screen, const struct standing *standing)
{
	static const char *const statuses[] = {"showing",  "covered", "waiting", "resting",
					       "disabled", "outside", "lacking"};
	const struct content *content = screen->content;
	struct rect area = standing->area;
	json_t *json = json_pack("{ss ss ss si sb}", "client", screen->client->name, "name",
				 screen->name, "target", screen->target->name, "layer",
				 content->layer, "visible", standing->status == SHOWING);

	json_put(&json, "status", json_string(statuses[standing->status]));
	json_put(&json, "opaque", json_boolean(content->blend == BLEND_OPAQUE));
	json_put(&json, "area",
		 json_pack("{si si si si}", "x", area.x, "y", area.y, "w", area.w, "h", area.h));
	if (content->dwell > 0)
		json_put(&json, "order", json_integer(content->order));
	return json;
}

/* A screen on a group is in hundreds of stacks, so they share its entries, which are in `made`. */
static json_t *stack_entry(struct call *call, const struct rung *rung, json_t *made)
{
	const struct view *view = rung->view;
	const struct member *place = rung_member(rung);
	const struct display_options *options = &place->display->options;
	struct rect area = rect_intersect(rect_moved(view->area, -place->x, -place->y),
					  (struct rect){0, 0, options->width, options->height});
	struct standing key = {view->screen->serial, status_of(rung, area), area};
	json_t *entry = json_object_getn(made, (const char *)&key, sizeof(key));

	if (entry)
		return json_incref(entry);
	entry = entry_json(view->screen, &key);
	explain_hindrance(&entry, call, view->screen);
	/* If this fails, it is only made again. */
	if (!view->screen->target->display)
		(void)json_object_setn_nocheck(made, (const char *)&key, sizeof(key), entry);
	return entry;
}

static json_t *stack_json(struct call *call, const struct display *display, json_t *made)
{
	json_t *entries = json_array();
	const struct rung *rung;

	TAILQ_FOREACH_REVERSE (rung, display_stack(display), stack, link) {
		view_fetch_sibling(rung->view);
		json_push(&entries, stack_entry(call, rung, made));
	}
	return entries;
}

static json_t *emulator_json(const struct emu *emu)
{
	const struct emu_report *r = emu_report(emu);

	return json_pack("{sI sI sI sI ss}", "overruns", (json_int_t)r->faults[FAULT_OVERRUN],
			 "bad_commands", (json_int_t)r->faults[FAULT_BAD_COMMAND], "undefined",
			 (json_int_t)r->faults[FAULT_UNDEFINED], "eeprom_writes",
			 (json_int_t)r->eeprom_writes, "last_fault", r->last_fault);
}

static json_t *counters_json(const struct sign *sign)
{
	const struct module *module = &sign->module;

	return json_pack("{sI sI sI sI sI sI}", "bytes", (json_int_t)module->bytes, "frames",
			 (json_int_t)module->frames, "coalesced", (json_int_t)module->coalesced,
			 "connects", (json_int_t)sign->port->connects, "check_failures",
			 (json_int_t)sign->port->line.verifier.failures, "resends",
			 (json_int_t)sign->port->line.verifier.packets.resends);
}

static json_t *assurance_json(const struct port *port)
{
	char detail[ASSURANCE_DETAIL_MAX];

	assurance_detail(port, detail);
	return json_pack("{ss ss? ss ss}", "level", assurance_name(port_assurance(port)), "symptom",
			 symptom_name(port_symptom(port)), "summary", assurance_summary(port),
			 "detail", detail);
}

static json_t *motion_json(const struct display *display)
{
	static const char *const ways[] = {
		[WAY_STEPS] = "steps", [WAY_PAGES] = "pages", [WAY_SCROLLER] = "scroller"};
	struct motion_report motion = display_motion(display);

	if (motion.way == WAY_UNDECIDED)
		return json_null();
	json_t *json = json_pack("{ss}", "way", ways[motion.way]);
	if (motion.way == WAY_PAGES)
		return json;
	/* A line that is flat out takes longer steps than it is offered. */
	json_put(&json, "steps_per_second", json_real(round(10 * motion.rate) / 10));
	json_put(&json, "pixels_per_step", json_integer(lround(motion.speed / motion.rate)));
	json_put(&json, "glyphs",
		 json_string(motion.stride.drawing == DRAW_PIXELS ? "host" : "rom"));
	return json;
}

json_t *display_json(struct call *call, const struct sign *sign, bool with_stack, json_t *made)
{
	static const char *const wires[] = {"untried", "good", "absent", "silent"};
	const struct display *display = sign->display;
	const struct model *model = &sign->model;
	struct port *port = sign->port;
	struct light asked = display_asked(display);
	struct night night = display_night(display);
	json_t *json = json_pack("{ss ss si si sb ss?}", "name", sign_name(sign), "model",
				 model->name, "width", display->options.width, "height",
				 display->options.height, "online", port->online, "last_error",
				 port->last_error[0] ? port->last_error : NULL);

	json_put(&json, "brightness", json_integer(asked.brightness));
	json_put(&json, "brightness_steps", json_integer(model->levels));
	json_put(&json, "power", json_boolean(asked.power));
	json_put(&json, "night", night.from == NO_NIGHT ? json_null() : night_json(night));
	json_put(&json, "night_brightness", json_integer(night.brightness));
	json_put(&json, "mode", json_string(sign->module.direct ? "direct" : "screens"));
	json_put(&json, "light",
		 json_pack("{si sb}", "brightness", display->light.brightness, "power",
			   display->light.power));
	json_put(&json, "port", json_string(port->name));
	json_put(&json, "device", json_string(sign->config->port->device));
	json_put(&json, "baud", json_integer(port->settings.comms.baud));
	json_put(&json, "verify",
		 json_string(port->line.verifier.setting == VERIFY_OFF || port->settings.comms.mute
				     ? "off"
				     : wires[port->line.verifier.state]));
	json_put(&json, "assurance", assurance_json(port));
	if (model->quirks & MODEL_CHAIN)
		json_put(&json, "address", json_integer(sign->config->address));
	json_put(&json, "load", json_integer(lround(100 * port_load(port))));
	json_put(&json, "motion", motion_json(display));
	json_put(&json, "counters", counters_json(sign));
	if (port->line.link && port->line.link->emu)
		json_put(&json, "emulator", emulator_json(port->line.link->emu));
	if (with_stack)
		json_put(&json, "stack", stack_json(call, display, made));
	return json;
}

json_t *group_json(const struct target *group)
{
	json_t *members = json_array();
	bool online = true;

	for (const struct member *m = group->members; m < group->members + group->count; m++) {
		json_push(&members, json_pack("{ss si si}", "name", m->display->target->name, "x",
					      m->x, "y", m->y));
		online &= member_sign(m)->port->online;
	}
	return json_pack("{ss sb si si sb so}", "name", group->name, "wall", group->one_canvas,
			 "width", group->width, "height", group->height, "online", online,
			 "members", members);
}
