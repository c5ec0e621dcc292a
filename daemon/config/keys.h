/* For the configuration's own files: parse.c reads, keys.c knows the keys, validate*.c cross-check.
 */
#ifndef DAEMON_CONFIG_KEYS_H
#define DAEMON_CONFIG_KEYS_H

#include "daemon/config/config.h"

enum { MQTT_PORT = 1883, MQTT_TLS_PORT = 8883 };

enum key_form {
	KEY_WORDS,
	KEY_VERBATIM, /* such as a path: an unusual space within it is meant */
	KEY_PROSE,    /* for people to read: so are its curly quotes, and perhaps its # and ; */
};

struct key {
	const char *name;
	bool (*parse)(struct config *config, const struct key *key, const char *value, void *out,
		      struct error *error);
	size_t offset;
	double min, max;
	const char *const *choices;
	bool required;
	enum key_form form;
};

struct section_type {
	const char *name;
	bool named;
	size_t size;
	const void *defaults;
	const struct key *keys; /* ends with a NULL name */
};

extern const struct section_type section_types[SECTION_KINDS];

/* Zeroed, and freed with the configuration. */
void *config_allocate(struct config *config, size_t size, struct error *error);
char *config_copy(struct config *config, const char *text, struct error *error);

/* The key's line; the section's, if the key is absent. */
int config_line(const struct section *section, const char *key);

/* It is about config->line. False for want of memory. */
bool config_warn(struct config *config, struct error *error, const char *format, ...)
	PRINTF_LIKE(3, 4);
bool config_check_doubts(struct config *config, struct error *error);
bool config_fill_defaults(struct config *config, struct error *error);
bool config_validate(struct config *config, struct error *error);
bool config_check_port(const struct config *config, struct port_config *port, struct error *error);
bool config_check_wire(const struct config *config, struct port_config *port,
		       const struct model *model, struct error *error);
bool config_check_access(struct config *config, struct error *error);
bool config_check_feeds(struct config *config, struct error *error);
bool config_check_adapters(struct config *config, struct error *error);

/* Whether an adapter has the rights of the client of this name. */
bool config_lends_rights(const struct config *config, const char *client);

/* The section that a key of another names. */
struct section *config_resolve(const struct config *config, enum section_kind kind,
			       const char *name, const struct section *from, const char *key,
			       struct error *error);

/* A relative path starts from the file's directory. NULL if it is too long. */
const char *config_path(const struct config *config, const char *given, char path[PATH_MAX]);

/* Replaces the path in `*secret`, if there is one, with the text of that file. */
bool config_read_secret(struct config *config, const struct section *section, const char *key,
			const char **secret, struct error *error);

#define REFUSE(item, key, ...) config_failure(config, &(item)->section, key, error, __VA_ARGS__)

#endif
