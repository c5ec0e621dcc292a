/* From the text to sections and their values. */
#include <ctype.h>
#include <stdalign.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/file.h"
#include "base/log.h"
#include "base/suggest.h"
#include "daemon/config/keys.h"
#include "daemon/config/line.h"

struct block {
	struct block *next;
	alignas(max_align_t) char data[];
};

struct parser {
	struct config *config;
	struct section *section;
	struct error *error;
};

void *config_allocate(struct config *config, size_t size, struct error *error)
{
	struct block *block = calloc(1, sizeof(*block) + size);

	if (!block) {
		error_memory(error);
		return NULL;
	}
	block->next = config->blocks;
	config->blocks = block;
	return block->data;
}

char *config_copy(struct config *config, const char *text, struct error *error)
{
	char *copy = config_allocate(config, strlen(text) + 1, error);

	return copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
}

void config_destroy(struct config *config)
{
	for (struct block *block = config ? config->blocks : NULL, *next; block; block = next) {
		next = block->next;
		free(block);
	}
	free(config);
}

struct section *config_find(const struct config *config, enum section_kind kind, const char *name)
{
	struct section *section = config->sections[kind];

	while (section && strcmp(section->name, name) != 0)
		section = section->next;
	return section;
}

static int key_index(enum section_kind kind, const char *name)
{
	const struct key *keys = section_types[kind].keys;

	for (int i = 0; name && keys[i].name; i++)
		if (strcasecmp(keys[i].name, name) == 0)
			return i;
	return -1;
}

static int key_line(const struct section *section, const char *key)
{
	int index = key_index(section->kind, key);

	return index < 0 ? 0 : section->key_lines[index];
}

bool config_has(const struct section *section, const char *key)
{
	return key_line(section, key) > 0;
}

int config_line(const struct section *section, const char *key)
{
	return config_has(section, key) ? key_line(section, key) : section->line;
}

void config_blame(const struct config *config, const struct section *section, const char *key,
		  struct error *error)
{
	error_prefix(error, "%s:%d", config->path, config_line(section, key));
}

bool config_warn(struct config *config, struct error *error, const char *format, ...)
{
	struct config_warning *warning = config_allocate(config, sizeof(*warning), error);
	struct config_warning **at = &config->warnings;
	char text[sizeof(error->message)];
	va_list args;

	va_start(args, format);
	str_vformat(text, sizeof(text), format, args);
	va_end(args);
	if (!warning || !(warning->text = config_copy(config, text, error)))
		return false;
	while (*at && (*at)->line <= config->line)
		at = &(*at)->next;
	warning->line = config->line;
	warning->next = *at;
	*at = warning;
	return true;
}

static struct section *add_section(struct parser *p, enum section_kind kind, const char *name)
{
	const struct section_type *type = &section_types[kind];
	struct section *section = config_allocate(p->config, type->size, p->error);
	struct section **end = &p->config->sections[kind];

	if (!section)
		return NULL;
	memcpy(section, type->defaults, type->size);
	section->kind = kind;
	section->line = p->config->line;
	str_format(section->name, sizeof(section->name), "%s", name);
	while (*end)
		end = &(*end)->next;
	return *end = section;
}

/* Names end up in URLs, topics and labels, so they keep to what is safe in all of them. */
static bool check_name(const struct section_type *type, const char *name, struct error *error)
{
	if (!type->named)
		return !*name || failure(error, ERR_BAD_VALUE, "[%s] takes no name", type->name);
	if (!*name)
		return failure(error, ERR_BAD_VALUE, "write [%s NAME]", type->name);
	for (const char *at = name; *at; at++)
		if (!isalnum((unsigned char)*at) && (at == name || !strchr("-_.", *at)))
			return failure(error, ERR_BAD_VALUE,
				       "the name \"%s\" must be ASCII letters and digits, with - _ "
				       ". between",
				       name);
	return strlen(name) <= LIMIT_CONFIG_NAME ||
	       failure(error, ERR_BAD_VALUE, "a name has at most %d characters", LIMIT_CONFIG_NAME);
}

static bool start_section(struct parser *p, char *text)
{
	const char *kinds[SECTION_KINDS + 1] = {0};
	char *end = strchr(text, ']');
	int kind;

	if (!end)
		return failure(p->error, ERR_BAD_VALUE, "the ] is missing");
	const char *after = end + 1 + strspn(end + 1, " \t");
	if (*after && !strchr(";#", *after))
		return failure(p->error, ERR_BAD_VALUE, "only a comment can follow the ]");
	while (end > text && isspace((unsigned char)end[-1]))
		end--;
	*end = '\0';
	text += strspn(text, " \t");
	char *name = text + strcspn(text, " \t");
	if (*name)
		*name++ = '\0';
	name += strspn(name, " \t");
	for (int i = 0; i < SECTION_KINDS; i++)
		kinds[i] = section_types[i].name;
	if (!field_choose(kinds, "a section", text, &kind, p->error) ||
	    !check_name(&section_types[kind], name, p->error))
		return false;
	const struct section *twin = config_find(p->config, (enum section_kind)kind, name);
	if (twin)
		return failure(p->error, ERR_BAD_VALUE, "this section is already on line %d",
			       twin->line);
	return (p->section = add_section(p, (enum section_kind)kind, name)) != NULL;
}

static bool explain_unknown(const struct section *section, const char *name, struct error *error)
{
	const struct section_type *type = &section_types[section->kind];
	struct suggestion near;

	for (enum section_kind kind = 0; kind < SECTION_KINDS; kind++)
		if (key_index(kind, name) >= 0)
			return failure(error, ERR_UNKNOWN_FIELD,
				       "the key \"%s\" belongs in [%s], not in [%s]", name,
				       section_types[kind].name, type->name);
	suggest_start(&near, name);
	for (const struct key *key = type->keys; key->name; key++)
		suggest_offer(&near, key->name);
	return failure(error, ERR_UNKNOWN_FIELD, "unknown key \"%s\" in [%s]%s", name, type->name,
		       suggest_hint(&near));
}

static bool set_key(struct parser *p, struct config_line *line)
{
	struct section *section = p->section;

	if (!section)
		return failure(p->error, ERR_BAD_VALUE, "\"%s\" comes before any [section]",
			       line->key);
	int index = key_index(section->kind, line->key);
	if (index < 0)
		return explain_unknown(section, line->key, p->error);
	const struct key *key = &section_types[section->kind].keys[index];
	if (section->key_lines[index])
		return failure(p->error, ERR_BAD_VALUE, "%s is already set on line %d", key->name,
			       section->key_lines[index]);
	section->key_lines[index] = p->config->line;
	const char *value = config_line_value(line, key->form);
	if (!*value)
		return failure(p->error, ERR_BAD_VALUE, "%s has no value", key->name);
	return (!line->doubt[0] || config_warn(p->config, p->error, "%s", line->doubt)) &&
	       key->parse(p->config, key, value, (char *)section + key->offset, p->error);
}

static bool parse(struct parser *p, const char *text)
{
	struct config *config = p->config;
	struct config_line line;

	for (config->line = 1; *text; config->line++) {
		size_t length = strcspn(text, "\n");

		if (!config_line_split(&line, text, length, p->error) ||
		    (line.section && !start_section(p, line.section)) ||
		    (line.key && !set_key(p, &line))) {
			error_prefix(p->error, "%s:%d", config->path, config->line);
			return false;
		}
		text += length + (text[length] == '\n');
	}
	config->line = 1;
	return config->sections[SECTION_DAEMON] || add_section(p, SECTION_DAEMON, "");
}

struct config *config_parse(const char *path, const char *text, struct error *error)
{
	struct config *config = calloc(1, sizeof(*config));
	struct parser parser = {.config = config, .error = error};

	if (!config)
		error_memory(error);
	else if ((config->path = config_copy(config, path, error)) && parse(&parser, text) &&
		 config_fill_defaults(config, error) && config_validate(config, error) &&
		 config_check_doubts(config, error))
		return config;
	config_destroy(config);
	return NULL;
}

struct config *config_load(const char *path, struct error *error)
{
	char *text = file_read_text(path, LIMIT_CONFIG_BYTES, error);
	struct config *config = text ? config_parse(path, text, error) : NULL;

	free(text);
	for (struct config_warning *w = config ? config->warnings : NULL; w; w = w->next)
		log_warning("%s:%d: warning: %s", path, w->line, w->text);
	return config;
}
