/* For the configuration's own files: parse.c reads, keys.c knows the keys, check.c cross-checks. */
#ifndef DAEMON_CONFIG_KEYS_H
#define DAEMON_CONFIG_KEYS_H

#include "daemon/config/config.h"

struct key {
	const char *name;
	bool (*parse)(struct config *config, const struct key *key, const char *value, void *out,
		      struct error *error);
	size_t offset;
	double min, max;
	const char *const *choices;
	bool required;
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

bool config_has(const struct section *section, const char *key);
bool config_fill_defaults(struct config *config, struct error *error);
bool config_check(struct config *config, struct error *error);

#endif
