/* The configuration file, read and checked as a whole. docs/configuration.md describes each key. */
#ifndef DAEMON_CONFIG_CONFIG_H
#define DAEMON_CONFIG_CONFIG_H

#include "base/endpoint.h"
#include "base/field.h"
#include "daemon/limits.h"
#include "daemon/port/links/link.h"
#include "daemon/port/verify/verify.h"

enum section_kind {
	SECTION_DAEMON,
	SECTION_PORT,
	SECTION_DISPLAY,
	SECTION_GROUP,
	SECTION_FONT,
	SECTION_CLIENT,
	SECTION_LCDPROC,
	SECTION_MQTT,
	SECTION_FEED,
	SECTION_KINDS
};

enum { SECTION_KEYS_MAX = 32 };

/* The start of every section's own struct. Numbers that are not given are UNSET. */
struct section {
	enum section_kind kind;
	char name[LIMIT_CONFIG_NAME + 1];
	int line, key_lines[SECTION_KEYS_MAX];
	struct section *next; /* of the same kind */
};

struct span {
	bool given;
	int from, to; /* seconds after midnight */
};

enum right { RIGHT_NONE = -1, RIGHT_READ, RIGHT_DRAW, RIGHT_ADMIN };

/* A path that is NULL is off. */
struct daemon_config {
	struct section section;
	struct endpoint http;
	const char *socket, *state, *screens;
	const char *font, *fallback, *misc_fixed, *locale;
	const char *tls_cert, *tls_key; /* their contents, once the file has been checked */
	const char *hosts, *origins;
	int open;
	int anonymous; /* the most that a caller with no [client] may do */
};

struct port_config {
	struct section section;
	const char *device;
	int baud, parity, flow, mode, verify, broadcast, edge, bit_order, i80;
	unsigned assumed;
	double refresh, reinit, jitter;
	const char *gpio;
	struct link_settings link; /* its pins are keys; the rest is worked out */
	const struct display_config *first;
};

/* Names for the codes of keys, or for the bits of an I/O port. */
struct name_map {
	int count;
	struct {
		int number;
		char name[LIMIT_CONFIG_NAME + 1];
	} * entries;
};

enum on_stop { STOP_KEEP, STOP_BLANK, STOP_FAREWELL };

struct display_config {
	struct section section;
	const char *port_name;
	struct model model; /* with this module's size */
	int width, height;
	int address, brightness, rotate;
	struct span night;
	int night_brightness, night_power;
	double shift, idle_off;
	struct name_map keys, inputs;
	int on_stop;
	const char *farewell;
	const struct port_config *port;
	int index;
};

struct client_config {
	struct section section;
	const char *token_path, *user, *displays, *vars;
	bool all_vars;
	const char **var_names; /* ends with NULL */
	int right, max_layer, rate;
	int64_t uid;		      /* of `user`, or -1 if there is none of that name now */
	char token[LIMIT_TOKEN + 1];  /* padded with zeros */
	bool allowed[LIMIT_DISPLAYS]; /* by a display's index */
	nsec busy_until;	      /* for the rate */
};

struct member_config {
	const struct display_config *display;
	int x, y;
};

struct group_config {
	struct section section;
	const char *text;
	bool one_canvas;
	int count;
	struct member_config *members;
};

struct font_config {
	struct section section;
	const char *file, *fallback;
	int size;
};

/* Its name is the display's. `client`, here and below, names the [client] whose rights it has. */
struct lcdproc_config {
	struct section section;
	struct endpoint listen;
	int layer;
	const char *client;
};

struct mqtt_config {
	struct section section;
	const char *broker, *host;
	int port, tls, keepalive;
	const char *node, *prefix, *discovery; /* the last is NULL for off */
	const char *username, *password;
	const char *ca_file, *cert_file, *key_file;
	const char *client;
};

/* Its name is the variable's. It has one of `url`, `file` and `topic`. */
struct feed_config {
	struct section section;
	const char *url, *file, *topic;
	const char *source, *address; /* the name of that key, and its value */
	const char *token, *ca_file, *proxy;
	double every, stale, timeout, scale; /* 0 is never, or no scale */
};

/* A setting that is taken, but is doubtful or can have no effect. */
struct config_warning {
	int line;
	const char *text;
	struct config_warning *next; /* in the order of their lines */
};

struct config {
	const char *path;
	struct section *sections[SECTION_KINDS];
	bool has_tokens;
	const char *own_user; /* the daemon's, if `anonymous` leaves others no right to draw */
	struct config_warning *warnings;
	int line;	      /* that is being read or checked */
	struct block *blocks; /* everything above is in these */
};

// NOLINTBEGIN(bugprone-macro-parentheses): they are a type and a name
#define CONFIG_EACH(type, item, config, kind) \
	for (type *item = (type *)(config)->sections[kind]; item; item = (type *)item->section.next)
// NOLINTEND(bugprone-macro-parentheses)

/* It logs the warnings. */
struct config *config_load(const char *path, struct error *error);

/* `path` is for messages, and relative paths start from its directory. */
struct config *config_parse(const char *path, const char *text, struct error *error);
void config_destroy(struct config *config);

static inline const struct daemon_config *config_daemon(const struct config *config)
{
	return (const struct daemon_config *)config->sections[SECTION_DAEMON];
}

/* NULL if there is none. */
static inline const struct mqtt_config *config_mqtt(const struct config *config)
{
	return (const struct mqtt_config *)config->sections[SECTION_MQTT];
}

struct section *config_find(const struct config *config, enum section_kind kind, const char *name);
bool config_has(const struct section *section, const char *key);
bool config_allows_http(const struct config *config, const struct endpoint *endpoint,
			struct error *error);

/* NULL if it has none. */
const char *name_map_find(const struct name_map *map, int number);

/* Puts the file and the key's line before the message; the section's line, if the key is absent. */
void config_blame(const struct config *config, const struct section *section, const char *key,
		  struct error *error);

#define config_failure(config, section, key, error, ...)                                          \
	(error_set(error, ERR_BAD_VALUE, __VA_ARGS__), config_blame(config, section, key, error), \
	 false)

#endif
