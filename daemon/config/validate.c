/* What only the whole file can show: references, and settings that do not go together. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/suggest.h"
#include "daemon/config/keys.h"
#include "proto/family.h"

static bool check_required(const struct config *config, const struct section *section,
			   struct error *error)
{
	const struct section_type *type = &section_types[section->kind];

	for (const struct key *key = type->keys; key->name; key++)
		if (key->required && !config_has(section, key->name))
			return config_failure(config, section, NULL, error,
					      "[%s%s%s] needs %s = ...", type->name,
					      type->named ? " " : "", section->name, key->name);
	return true;
}

struct section *config_resolve(const struct config *config, enum section_kind kind,
			       const char *name, const struct section *from, const char *key,
			       struct error *error)
{
	struct section *found = config_find(config, kind, name);
	struct suggestion near;

	if (found)
		return found;
	suggest_start(&near, name);
	for (const struct section *section = config->sections[kind]; section;
	     section = section->next)
		suggest_offer(&near, section->name);
	error_set(error, ERR_BAD_VALUE, "there is no [%s %s]%s", section_types[kind].name, name,
		  suggest_hint(&near));
	config_blame(config, from, key, error);
	return NULL;
}

static bool check_size(const struct config *config, struct display_config *display,
		       struct error *error)
{
	struct model *model = &display->model;
	int edge = (display->width - 1) & 0xFF;

	if (display->width > model->most_width || display->height > model->most_height)
		return REFUSE(display, display->width > model->most_width ? "width" : "height",
			      "a sibling of the %s is at most %d by %d", model->name,
			      model->most_width, model->most_height);
	if (display->width && model->family->proof == PROOF_CURSOR &&
	    (edge == 0x0F || edge >= 0xFE))
		return REFUSE(display, "width", "column %d cannot be addressed over a serial line",
			      display->width - 1);
	model->width = display->width ? display->width : model->width;
	model->height = display->height ? display->height : model->height;
	return true;
}

static bool check_extras(const struct config *config, struct display_config *display,
			 struct error *error)
{
	const char *key = display->keys.count ? "keys" : "inputs";

	if ((display->keys.count || display->inputs.count) &&
	    !(display->model.quirks & MODEL_EEPROM))
		return REFUSE(display, key, "the %s has no port for %s", display->model.name, key);
	if (display->keys.count && display->inputs.count)
		return REFUSE(display, "inputs", "the port has either keys or inputs");
	if (display->farewell && !config_has(&display->section, "on_stop"))
		display->on_stop = STOP_FAREWELL;
	if (!display->farewell && display->on_stop == STOP_FAREWELL)
		return REFUSE(display, "on_stop",
			      "this needs its text too, as farewell = Back soon");
	return true;
}

static bool check_sharing(const struct config *config, const struct display_config *display,
			  const struct display_config *other, struct error *error)
{
	const char *port = display->port_name, *name = other->section.name;

	if (display->model.family != other->model.family)
		return REFUSE(
			display, "model",
			"two families on port %s: this is a %s, and display %s (line %d) is a %s",
			port, display->model.family->name, name, other->section.line,
			other->model.family->name);
	if (!(display->model.quirks & MODEL_CHAIN))
		return REFUSE(display, "port",
			      "the %s has no address, so it cannot share port %s with display %s",
			      display->model.name, port, name);
	if (display->address == 0 || other->address == 0)
		return REFUSE(display->address ? other : display, "address",
			      "a module at address 0 obeys everything, so it cannot share port %s; "
			      "give it an address from 1 to %d",
			      port, MODEL_ADDRESS_MAX);
	if (display->address == other->address)
		return REFUSE(display, "address",
			      "display %s (line %d) already has address %d on port %s", name,
			      other->section.line, display->address, port);
	return true;
}

static bool check_night(const struct config *config, const struct display_config *display,
			struct error *error)
{
	bool dims = config_has(&display->section, "night_brightness");

	if (!config_has(&display->section, "night") && (dims || display->night_power != UNSET))
		return REFUSE(display, dims ? "night_brightness" : "night_power",
			      "this needs a span too, such as night = 22:00-07:00");
	if (dims ? display->night_power == 0 : display->night_power == 1)
		return REFUSE(display, "night_power",
			      "give either night_brightness or night_power = off");
	return true;
}

static bool check_display(struct config *config, struct display_config *display,
			  struct error *error)
{
	struct port_config *port = (struct port_config *)config_resolve(
		config, SECTION_PORT, display->port_name, &display->section, "port", error);

	if (!port)
		return false;

	if (display->address != 0 && !(display->model.quirks & MODEL_CHAIN))
		return REFUSE(display, "address", "the %s has no address", display->model.name);
	CONFIG_EACH (const struct display_config, other, config, SECTION_DISPLAY)
		if (other->port == port && !check_sharing(config, display, other, error))
			return false;
	display->port = port;
	if (!port->first)
		port->first = display;
	return config_check_wire(config, port, &display->model, error) &&
	       check_night(config, display, error) && check_size(config, display, error) &&
	       check_extras(config, display, error);
}

static bool add_member(struct config *config, struct group_config *group, char *word,
		       struct error *error)
{
	struct member_config *member = &group->members[group->count];
	const char *name = strsep(&word, "@"), *x = strsep(&word, ",");

	member->display = (const struct display_config *)config_resolve(
		config, SECTION_DISPLAY, name, &group->section, "members", error);
	if (!member->display)
		return false;
	if (group->count > 0 && group->one_canvas != (x != NULL))
		return REFUSE(group, "members", "give every member an offset, or none");
	group->one_canvas = x != NULL;
	int most_x = LIMIT_WALL_WIDTH - member->display->model.width;
	int most_y = LIMIT_WALL_HEIGHT - member->display->model.height;
	if (x && !(word && str_to_int(x, 0, most_x, &member->x) &&
		   str_to_int(word, 0, most_y, &member->y)))
		return REFUSE(group, "members",
			      "write %s@X,Y with X from 0 to %d and Y from 0 to %d", name, most_x,
			      most_y);
	for (int i = 0; i < group->count; i++)
		if (group->members[i].display == member->display)
			return REFUSE(group, "members", "%s is a member twice", name);
	group->count++;
	return true;
}

static bool check_group(struct config *config, struct group_config *group, struct error *error)
{
	char *list = config_copy(config, group->text, error);

	if (config_find(config, SECTION_DISPLAY, group->section.name))
		return REFUSE(group, NULL, "a display already has the name %s",
			      group->section.name);
	group->members = config_allocate(
		config, (strlen(group->text) / 2 + 1) * sizeof(group->members[0]), error);
	if (!list || !group->members)
		return false;
	for (char *word; (word = strsep(&list, " \t"));) {
		size_t length = strlen(word);

		if (length > 0 && word[length - 1] == ',')
			word[length - 1] = '\0';
		if (*word && !add_member(config, group, word, error))
			return false;
	}
	return group->count > 0 || REFUSE(group, "members", "members has no value");
}

static bool check_sections(const struct config *config, struct error *error)
{
	int displays = 0;

	for (enum section_kind kind = 0; kind < SECTION_KINDS; kind++) {
		for (const struct section *s = config->sections[kind]; s; s = s->next) {
			if (!check_required(config, s, error))
				return false;
			if ((kind == SECTION_DISPLAY || kind == SECTION_GROUP) &&
			    strcmp(s->name, "all") == 0)
				return config_failure(config, s, NULL, error,
						      "all is the group of every display");
			if (kind == SECTION_DISPLAY && ++displays > LIMIT_DISPLAYS)
				return config_failure(config, s, NULL, error,
						      "the limit is %d displays", LIMIT_DISPLAYS);
		}
	}
	return true;
}

bool config_validate(struct config *config, struct error *error)
{
	int index = 0;

	if (!check_sections(config, error))
		return false;
	CONFIG_EACH (struct port_config, port, config, SECTION_PORT)
		if (!config_check_port(config, port, error))
			return false;
	CONFIG_EACH (struct display_config, display, config, SECTION_DISPLAY) {
		display->index = index++;
		if (!check_display(config, display, error))
			return false;
	}
	CONFIG_EACH (struct group_config, group, config, SECTION_GROUP)
		if (!check_group(config, group, error))
			return false;
	return config_check_access(config, error) && config_check_adapters(config, error) &&
	       config_check_feeds(config, error);
}
