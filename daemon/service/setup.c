#include "daemon/service/setup.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/file.h"
#include "base/json.h"
#include "daemon/adapters/body.h"
#include "daemon/adapters/http/tls.h"
#include "daemon/scene/image/album.h"

static bool blamed(bool ok, const struct config *config, const struct section *section,
		   const char *key, struct error *error)
{
	if (!ok)
		config_blame(config, section, key, error);
	return ok;
}

static bool load_fonts(struct setup *setup, struct error *error)
{
	const struct config *config = setup->config;
	const struct daemon_config *daemon = config_daemon(config);
	struct fonts *fonts = setup->fonts = fonts_create(daemon->misc_fixed, error);

	if (!fonts)
		return false;
	CONFIG_EACH (const struct font_config, font, config, SECTION_FONT)
		if (!blamed(fonts_add(fonts, font->section.name, font->file, font->size, error),
			    config, &font->section, "file", error))
			return false;
	CONFIG_EACH (const struct font_config, font, config, SECTION_FONT) {
		struct font *loaded = fonts_find(fonts, font->section.name, error);

		if (font->fallback && !blamed(loaded && fonts_parse_chain(fonts, font->fallback,
									  &loaded->fallback, error),
					      config, &font->section, "fallback", error))
			return false;
	}
	if (daemon->font)
		fonts->standard = fonts_find(fonts, daemon->font, error);
	return blamed(fonts->standard, config, &daemon->section, "font", error) &&
	       blamed(!daemon->fallback ||
			      fonts_parse_chain(fonts, daemon->fallback, &fonts->fallback, error),
		      config, &daemon->section, "fallback", error);
}

static int is_screen_file(const struct dirent *entry)
{
	const char *dot = strrchr(entry->d_name, '.');

	return entry->d_name[0] != '.' && dot && strcasecmp(dot, ".json") == 0;
}

static bool load_file(struct setup *setup, const char *directory, const char *name,
		      struct error *error)
{
	char path[PATH_MAX];
	size_t size;

	str_format(path, sizeof(path), "%s/%s", directory, name);
	void *data = file_read(path, LIMIT_MESSAGE_BYTES, &size, error);
	if (!data)
		return false;
	json_t *content = body_read_json(data, size, error);
	if (!content) {
		error_prefix(error, "%s", path);
		return false;
	}
	if (json_is_array(content) && json_array_size(content) == 0) {
		json_decref(content);
		return true;
	}
	str_make_printable(path);
	return json_array_append_new(setup->files, json_pack("[so]", path, content)) == 0 ||
	       failure_memory(error);
}

static bool load_files(struct setup *setup, struct error *error)
{
	const char *directory = config_daemon(setup->config)->screens;
	struct dirent **entries;
	bool ok = true;

	setup->files = json_array();
	if (!setup->files)
		return failure_memory(error);
	if (!directory)
		return true;
	int count = scandir(directory, &entries, is_screen_file, alphasort);
	if (count < 0)
		return errno == ENOENT ||
		       failure(error, ERR_SYSTEM, "%s: %s", directory, strerror(errno));
	for (int i = 0; i < count; i++) {
		ok = ok && load_file(setup, directory, entries[i]->d_name, error);
		free(entries[i]);
	}
	free(entries);
	return ok;
}

static bool check_tls(const struct config *config, struct error *error)
{
	const struct daemon_config *daemon = config_daemon(config);

	return !daemon->tls_cert || blamed(tls_check(daemon->tls_cert, daemon->tls_key, error),
					   config, &daemon->section, "tls_cert", error);
}

bool setup_load(struct setup *setup, struct config *config, struct error *error)
{
	*setup = (struct setup){.config = config};
	return config && check_tls(config, error) && load_fonts(setup, error) &&
	       load_files(setup, error);
}

void setup_release(struct setup *setup)
{
	config_destroy(setup->config);
	fonts_destroy(setup->fonts);
	json_decref(setup->files);
	*setup = (struct setup){0};
}

static struct display *add_display(struct scene *scene, const struct display_config *config)
{
	struct display_options options = {
		.width = config->model.width,
		.height = config->model.height,
		.brightness = config->brightness,
		.upside_down = config->rotate,
		.night_brightness = config->night_brightness,
		.shift_every = nsec_from_seconds(config->shift),
		.idle_off = nsec_from_seconds(config->idle_off),
		.line = config->port->first->index + 1,
		.index = config->index,
	};

	if (config->night.given)
		options.night = when_daily(config->night.from, config->night.to);
	return scene_add_display(scene, config->section.name, &options);
}

static bool add_group(struct scene *scene, const struct group_config *config,
		      struct display *const *displays)
{
	struct member members[LIMIT_DISPLAYS];

	for (int i = 0; i < config->count; i++) {
		const struct member_config *member = &config->members[i];

		members[i] =
			(struct member){displays[member->display->index], member->x, member->y};
	}
	return scene_add_group(scene, config->section.name, members, config->count,
			       config->one_canvas);
}

static bool add_targets(struct scene *scene, const struct config *config, struct instant now,
			struct error *error)
{
	struct display *displays[LIMIT_DISPLAYS] = {0};

	CONFIG_EACH (const struct display_config, display, config, SECTION_DISPLAY)
		if (!(displays[display->index] = add_display(scene, display)))
			return failure_memory(error);
	CONFIG_EACH (const struct group_config, group, config, SECTION_GROUP)
		if (!add_group(scene, group, displays))
			return failure_memory(error);
	return scene_finish(scene, now) || failure_memory(error);
}

struct heading {
	const char *display, *name;
	json_t *screen;
};

static const struct field heading_fields[] = {
	{"display", FIELD_NAME, offsetof(struct heading, display)},
	{"name", FIELD_NAME, offsetof(struct heading, name)},
	{"screen", FIELD_OBJECT, offsetof(struct heading, screen)},
	{0},
};

/* The screen is under "screen", as in a call, or else it is the rest of the object. */
static json_t *file_source(json_t *entry, const struct heading *heading, struct error *error)
{
	const struct field *const tables[] = {heading_fields, NULL};
	json_t *source, *value;
	const char *key;

	if (heading->screen || !json_is_object(entry))
		return fields_known(tables, entry, error) ? json_incref(heading->screen) : NULL;
	source = json_object();
	json_object_foreach (entry, key, value)
		if (!field_find(tables, key))
			json_put(&source, key, json_incref(value));
	if (!source)
		error_memory(error);
	return source;
}

static bool add_file_screen(struct scene *scene, json_t *entry, const char *name,
			    struct instant now, struct error *error)
{
	struct heading heading = {"all", name, NULL};

	if (!fields_read(heading_fields, entry, &heading, error))
		return false;
	struct screen_key key = {scene_find_target(scene, heading.display, error), CLIENT_FILES,
				 heading.name};
	if (!key.target)
		return failure_under(error, "display");
	if (scene_find(scene, key))
		return failure_at(error, "name", ERR_BAD_VALUE, "%s already has a screen named %s",
				  heading.display, heading.name);
	json_t *source = file_source(entry, &heading, error);
	bool ok = source && scene_write(scene, key, source, WRITE_PUT, now, error);
	json_decref(source);
	if (!ok && source && heading.screen)
		error_under(error, "screen");
	return ok;
}

bool setup_has_screens(const struct setup *setup)
{
	return setup->next_file < json_array_size(setup->files);
}

bool setup_add_screen(struct setup *setup, struct scene *scene, struct instant now,
		      struct error *error)
{
	const json_t *pair = json_array_get(setup->files, setup->next_file);
	const char *path = json_string_value(json_array_get(pair, 0));
	const char *file = strrchr(path, '/') + 1;
	json_t *content = json_array_get(pair, 1);
	int stem = (int)(strrchr(file, '.') - file);
	bool many = json_is_array(content);
	size_t i = setup->next_entry;
	char name[LIMIT_NAME + 1];

	str_format(name, sizeof(name), "%.*s", stem < LIMIT_NAME - 8 ? stem : LIMIT_NAME - 8, file);
	str_make_printable(name);
	if (many)
		str_append(name, sizeof(name), "-%zu", i + 1);
	if (add_file_screen(scene, many ? json_array_get(content, i) : content, name, now, error)) {
		setup->next_entry = i + 1 < json_array_size(content) ? i + 1 : 0;
		setup->next_file += setup->next_entry == 0;
		return true;
	}
	if (many)
		error_under_index(error, i);
	error_prefix(error, "%s%s%s", path, error->path[0] ? ": at " : "", error->path);
	return false;
}

struct scene *setup_start_scene(struct setup *setup, struct instant now, struct error *error)
{
	struct scene *scene = scene_create(setup->fonts, &scene_quiet_hooks);

	setup->fonts = NULL;
	if (scene ? add_targets(scene, setup->config, now, error) : failure_memory(error))
		return scene;
	scene_destroy(scene);
	return NULL;
}

struct scene *setup_build_scene(struct setup *setup, struct instant now, struct error *error)
{
	struct scene *scene = setup_start_scene(setup, now, error);
	struct album album = {0};
	bool ok = scene != NULL;

	while (ok && setup_has_screens(setup)) {
		scene->album = &album;
		ok = setup_add_screen(setup, scene, now, error) || album.awaited;
		(album.awaited ? album_develop : album_clear)(&album);
		scene->album = NULL;
	}
	if (ok)
		return scene;
	scene_destroy(scene);
	return NULL;
}
