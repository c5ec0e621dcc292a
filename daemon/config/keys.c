#include "daemon/config/keys.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/arith.h"
#include "base/locales.h"
#include "base/loose.h"
#include "base/paths.h"
#include "base/suggest.h"
#include "base/zone.h"

#define PARSER(name)                                                                      \
	static bool name(struct config *config, const struct key *key, const char *value, \
			 void *out, struct error *error)

#define DEFAULT_SCREENS "screens.d"
#define DEFAULT_MISC_FIXED "/usr/share/fonts/X11/misc"

enum { DEFAULT_HTTP_PORT = 8612, DEFAULT_LCDPROC_PORT = 13666, PIN_MAX = 1023 };

static bool says_no(const char *value)
{
	bool yes;

	return strcasecmp(value, "none") == 0 || (str_to_bool(value, &yes) && !yes);
}

static bool says_yes(const char *value)
{
	bool yes;

	return str_to_bool(value, &yes) && yes;
}

PARSER(parse_text)
{
	return (*(const char **)out = config_copy(config, value, error)) != NULL;
}

const char *config_path(const struct config *config, const char *given, char path[PATH_MAX])
{
	const char *slash = strrchr(config->path, '/');
	int directory = given[0] == '/' || !slash ? 0 : (int)(slash + 1 - config->path);

	return *given && str_format(path, PATH_MAX, "%.*s%s", directory, config->path, given)
		       ? path
		       : NULL;
}

PARSER(parse_path)
{
	char path[PATH_MAX];

	if (strchr("~$", value[0]) &&
	    !config_warn(config, error, "%c is not expanded; write the whole path", value[0]))
		return false;
	return config_path(config, value, path)
		       ? parse_text(config, key, path, out, error)
		       : failure(error, ERR_BAD_VALUE, "the path is too long");
}

PARSER(parse_credential)
{
	const char *directory = getenv("CREDENTIALS_DIRECTORY");
	char path[PATH_MAX];

	if (!directory)
		return failure(error, ERR_BAD_VALUE,
			       "there are no credentials here; they come from LoadCredential= in "
			       "the service");
	str_format(path, sizeof(path), "%s/%s", directory, value);
	return parse_text(config, key, path, out, error);
}

/* Such as a key that systemd reads for us. */
PARSER(parse_secret)
{
	static const char prefix[] = "credential:";

	return strncasecmp(value, prefix, strlen(prefix)) == 0
		       ? parse_credential(config, key, value + strlen(prefix), out, error)
		       : parse_path(config, key, value, out, error);
}

/* No is off, and yes is `usual`, unless what the word names as a path has `contents` already. */
static bool parse_place(struct config *config, const struct key *key, const char *value,
			const char *usual, const char *contents, void *out, struct error *error)
{
	char path[PATH_MAX];

	*(const char **)out = NULL;
	if (strcasecmp(value, "off") == 0)
		return true;
	if (!says_no(value) && !says_yes(value))
		return parse_path(config, key, value, out, error);
	bool in_use = contents && config_path(config, value, path) &&
		      str_append(path, sizeof(path), "/%s", contents) && access(path, F_OK) == 0;
	if (!in_use && says_no(value))
		return true;
	if (!in_use && usual)
		return parse_path(config, key, usual, out, error);
	return config_warn(
		       config, error,
		       "%s is taken as a directory of that name%s; write ./%s to keep it, or off",
		       value, in_use ? ", which is in use" : "", value) &&
	       parse_path(config, key, value, out, error);
}

/* Under systemd, and for root, there is one daemon for the machine; other users have their own. */
static bool default_socket(struct config *config, const char **out, struct error *error)
{
	char path[PATH_MAX] = SYSTEM_SOCKET;

	if (geteuid() != 0 && !getenv("RUNTIME_DIRECTORY") &&
	    !(paths_user_directory(getenv("XDG_RUNTIME_DIR"), path, sizeof(path)) &&
	      str_append(path, sizeof(path), "/" SOCKET_NAME)))
		return failure(error, ERR_BAD_VALUE, "XDG_RUNTIME_DIR is too long");
	return parse_text(config, NULL, path, out, error);
}

PARSER(parse_socket)
{
	return says_yes(value) ? default_socket(config, out, error)
			       : parse_place(config, key, value, NULL, NULL, out, error);
}

PARSER(parse_state)
{
	return parse_place(config, key, value, getenv("STATE_DIRECTORY"), "state.json", out, error);
}

PARSER(parse_screens)
{
	return parse_place(config, key, value, DEFAULT_SCREENS, ".", out, error);
}

PARSER(parse_misc_fixed)
{
	return parse_place(config, key, value, DEFAULT_MISC_FIXED, ".", out, error);
}

PARSER(parse_locale)
{
	return locale_check(value, error) && parse_text(config, key, value, out, error);
}

PARSER(parse_discovery)
{
	if (says_no(value))
		*(const char **)out = NULL;
	return says_no(value) || says_yes(value) || parse_text(config, key, value, out, error);
}

PARSER(parse_int)
{
	return str_to_int(value, (int)key->min, (int)key->max, out) ||
	       failure(error, ERR_BAD_VALUE,
		       "%s must be a whole number from %.0f to %.0f, not \"%s\"", key->name,
		       key->min, key->max, value);
}

PARSER(parse_percent)
{
	double number;

	if (!loose_number(value, "%", &number) || number < 0 || number > 100)
		return failure(error, ERR_BAD_VALUE, "%s must be from 0 to 100, not \"%s\"",
			       key->name, value);
	*(int *)out = (int)loose_percent(number);
	return true;
}

/* Negative if it is no duration. */
static double read_seconds(const char *value)
{
	double seconds;

	if (loose_seconds(value, &seconds))
		return seconds;
	return says_no(value) || strcasecmp(value, "never") == 0 ? 0 : -1;
}

/* 0 always means never. */
PARSER(parse_seconds)
{
	double seconds = *(double *)out = read_seconds(value);

	return seconds == 0 || (seconds >= key->min && seconds <= key->max) ||
	       failure(error, ERR_BAD_VALUE, "%s must be 0, or seconds from %g to %g, not \"%s\"",
		       key->name, key->min, key->max, value);
}

PARSER(parse_whole_seconds)
{
	double seconds = round(read_seconds(value));

	if (seconds < key->min || seconds > key->max)
		return failure(error, ERR_BAD_VALUE, "%s must be seconds from %g to %g, not \"%s\"",
			       key->name, key->min, key->max, value);
	*(int *)out = (int)seconds;
	return true;
}

PARSER(parse_factor)
{
	return (loose_number(value, NULL, out) && *(double *)out != 0) ||
	       failure(error, ERR_BAD_VALUE, "%s must be a number such as 0.001, not \"%s\"",
		       key->name, value);
}

PARSER(parse_choice)
{
	return field_choose(key->choices, key->name, value, out, error);
}

/* Its first choice is no, and its second is yes. */
PARSER(parse_either)
{
	*(int *)out = says_yes(value);
	return says_yes(value) || says_no(value) || parse_choice(config, key, value, out, error);
}

PARSER(parse_verify)
{
	return parse_choice(config, key, says_no(value) ? "off" : value, out, error);
}

PARSER(parse_rotation)
{
	/* To other programs, 1 is a quarter of a turn. */
	return (strcmp(value, "1") == 0 ? parse_choice : parse_either)(config, key, value, out,
								       error);
}

PARSER(parse_flag)
{
	*(int *)out = says_yes(value);
	return says_yes(value) || says_no(value) ||
	       failure(error, ERR_BAD_VALUE, "%s must be yes or no, not \"%s\"", key->name, value);
}

// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares the name
#define EACH_WORD(word, list) for (char *word; (word = next_word(&(list)));)

static char *next_word(char **list)
{
	char *word;

	while ((word = strsep(list, " \t,")) && !*word)
		continue;
	return word;
}

PARSER(parse_assumptions)
{
	char *list = config_copy(config, value, error);

	if (says_no(value))
		return true;
	EACH_WORD (word, list) {
		int bit;

		if (!field_choose(assumption_names, key->name, word, &bit, error))
			return false;
		*(unsigned *)out |= 1U << bit;
	}
	return *(unsigned *)out || failure(error, ERR_BAD_VALUE, "%s has no value", key->name);
}

PARSER(parse_data_lines)
{
	char *list = config_copy(config, value, error);
	int *pins = out, count = 0;

	EACH_WORD (word, list)
		if (count == 8 || !str_to_int(word, 0, PIN_MAX, &pins[count++]))
			return failure(error, ERR_BAD_VALUE,
				       "data takes 4 or 8 line numbers, the lowest bit's first");
	return count == 4 || count == 8 ||
	       failure(error, ERR_BAD_VALUE, "data takes 4 or 8 line numbers, not %d", count);
}

const char *name_map_find(const struct name_map *map, int number)
{
	for (int i = 0; i < map->count; i++)
		if (map->entries[i].number == number)
			return map->entries[i].name;
	return NULL;
}

/* The numbers are in hex. */
PARSER(parse_name_map)
{
	struct name_map *map = out;
	char *list = config_copy(config, value, error), *end;

	map->entries =
		config_allocate(config, (strlen(value) / 3 + 1) * sizeof(map->entries[0]), error);
	if (!list || !map->entries)
		return false;
	EACH_WORD (word, list) {
		long number = strtol(word, &end, 16);

		if (end == word || *end++ != ':' || !*end || number < 0 ||
		    number > (long)key->max ||
		    !str_format(map->entries[map->count].name, sizeof(map->entries[0].name), "%s",
				end))
			return failure(error, ERR_BAD_VALUE,
				       "\"%s\" is not CODE:NAME, with a code from 0 to %X in hex",
				       word, (unsigned)key->max);
		if (name_map_find(map, (int)number))
			return failure(error, ERR_BAD_VALUE, "%lX has two names", number);
		str_make_printable(map->entries[map->count].name);
		map->entries[map->count++].number = (int)number;
	}
	return true;
}

PARSER(parse_anonymous)
{
	int index = 0;
	bool ok = field_choose(key->choices, key->name, value, &index, error);

	*(int *)out = RIGHT_NONE + index;
	return ok;
}

/* As a browser sends it: with no slash at the end, and no port that goes without saying. */
static bool tidy_origin(char *origin)
{
	static const char *const usual[][2] = {{"http://", ":80"}, {"https://", ":443"}};
	char *host = strstr(origin, "://"), *end = origin + strlen(origin);

	if (!host || host == origin)
		return strcmp(origin, "*") == 0;
	host += strlen("://");
	if (end > host && end[-1] == '/')
		end[-1] = '\0';
	char *port = strrchr(host, ':');
	for (size_t i = 0; port && i < COUNT(usual); i++)
		if (strncasecmp(origin, usual[i][0], strlen(usual[i][0])) == 0 &&
		    strcmp(port, usual[i][1]) == 0)
			*port = '\0';
	for (const char *at = host; *at; at++)
		if (!isalnum((unsigned char)*at) && !strchr("-_.:[]", *at))
			return false;
	return *host;
}

PARSER(parse_origins)
{
	size_t size = strlen(value) + 2;
	char *list = config_copy(config, value, error),
	     *tidy = config_allocate(config, size, error);

	if (!list || !tidy || says_no(value))
		return list && tidy;
	EACH_WORD (word, list) {
		if (!tidy_origin(word))
			return failure(error, ERR_BAD_VALUE,
				       "\"%s\" is not an origin such as https://example.org or "
				       "http://localhost:3000",
				       word);
		str_append(tidy, size, "%s ", word);
	}
	*(const char **)out = tidy;
	return true;
}

PARSER(parse_model)
{
	struct suggestion near;

	const struct model *found = model_find(value);

	if (found) {
		*(struct model *)out = *found;
		return true;
	}
	suggest_start(&near, value);
	for (const struct model *model = models; model->name; model++)
		suggest_offer(&near, model->name);
	return failure(error, ERR_BAD_VALUE, "unknown model \"%s\"%s", value, suggest_hint(&near));
}

PARSER(parse_span)
{
	struct span *span = out;

	span->given = !says_no(value);
	if (!span->given || zone_parse_span(value, &span->from, &span->to))
		return true;
	return failure(error, ERR_BAD_VALUE, "%s must be a span such as 22:00-07:00, not \"%s\"",
		       key->name, value);
}

static bool make_endpoint(const char *host, int port, struct endpoint *endpoint)
{
	struct sockaddr_in *v4 = (struct sockaddr_in *)&endpoint->address;
	struct sockaddr_in6 *v6 = (struct sockaddr_in6 *)&endpoint->address;

	*endpoint = (struct endpoint){0};
	if (inet_pton(AF_INET, strcasecmp(host, "localhost") == 0 ? "127.0.0.1" : host,
		      &v4->sin_addr) == 1) {
		v4->sin_family = AF_INET;
		v4->sin_port = htons((uint16_t)port);
		endpoint->length = sizeof(*v4);
	} else if (inet_pton(AF_INET6, host, &v6->sin6_addr) == 1) {
		v6->sin6_family = AF_INET6;
		v6->sin6_port = htons((uint16_t)port);
		endpoint->length = sizeof(*v6);
	}
	return endpoint->length > 0;
}

/* The key's max is the usual port. */
PARSER(parse_endpoint)
{
	const char *colon = strrchr(value, ':');
	int bracket = value[0] == '[', port;
	char host[INET6_ADDRSTRLEN];

	*(struct endpoint *)out = (struct endpoint){0};
	if (says_no(value))
		return true;
	if (says_yes(value))
		return make_endpoint("127.0.0.1", (int)key->max, out);
	if (colon && colon - value > 2 * bracket && str_to_int(colon + 1, 0, UINT16_MAX, &port) &&
	    str_format(host, sizeof(host), "%.*s", (int)(colon - value) - 2 * bracket,
		       value + bracket) &&
	    make_endpoint(host, port, out))
		return true;
	return failure(error, ERR_BAD_VALUE,
		       "%s must be off, or an address and port such as 127.0.0.1:8612, not \"%s\"",
		       key->name, value);
}

#define DAEMON(member) offsetof(struct daemon_config, member)
#define PORT(member) offsetof(struct port_config, member)
#define DISPLAY(member) offsetof(struct display_config, member)
#define FONT(member) offsetof(struct font_config, member)

static const struct key daemon_keys[] = {
	{"http", parse_endpoint, DAEMON(http), .max = DEFAULT_HTTP_PORT},
	{"socket", parse_socket, DAEMON(socket), .form = KEY_VERBATIM},
	{"state", parse_state, DAEMON(state), .form = KEY_VERBATIM},
	{"screens", parse_screens, DAEMON(screens), .form = KEY_VERBATIM},
	{"font", parse_text, DAEMON(font)},
	{"fallback", parse_text, DAEMON(fallback)},
	{"locale", parse_locale, DAEMON(locale)},
	{"tls_cert", parse_secret, DAEMON(tls_cert), .form = KEY_VERBATIM},
	{"tls_key", parse_secret, DAEMON(tls_key), .form = KEY_VERBATIM},
	{"open", parse_flag, DAEMON(open)},
	{"hosts", parse_text, DAEMON(hosts)},
	{"origins", parse_origins, DAEMON(origins)},
	{"anonymous", parse_anonymous, DAEMON(anonymous),
	 .choices = CHOICES("none", "read", "draw", "admin")},
	{"misc_fixed", parse_misc_fixed, DAEMON(misc_fixed), .form = KEY_VERBATIM},
	{0},
};

static const struct key port_keys[] = {
	{"device", parse_text, PORT(device), .required = true, .form = KEY_VERBATIM},
	{"baud", parse_int, PORT(baud), 1, 4000000},
	{"parity", parse_either, PORT(parity), .choices = CHOICES("none", "even")},
	{"flow", parse_either, PORT(flow), .choices = CHOICES("none", "rtscts")},
	{"mode", parse_choice, PORT(mode), .choices = CHOICES("std", "web", "packet")},
	{"verify", parse_verify, PORT(verify), .choices = CHOICES("auto", "on", "off")},
	{"refresh", parse_seconds, PORT(refresh), 0.1, DAY},
	{"jitter", parse_seconds, PORT(jitter), 0.0001, 1},
	{"reinit", parse_seconds, PORT(reinit), 0.1, 366 * DAY},
	{"broadcast", parse_flag, PORT(broadcast)},
	{"assume", parse_assumptions, PORT(assumed)},
	{"speed", parse_int, PORT(baud), 1000, 4000000},
	{"edge", parse_choice, PORT(edge), .choices = CHOICES("rising", "falling")},
	{"bit_order", parse_choice, PORT(bit_order), .choices = CHOICES("msb", "lsb")},
	{"gpio", parse_text, PORT(gpio)},
	{"bus", parse_choice, PORT(i80), .choices = CHOICES("m68", "i80")},
	{"data", parse_data_lines, PORT(link.pins.data)},
	{"busy", parse_int, PORT(link.pins.busy), 0, PIN_MAX},
	{"reset", parse_int, PORT(link.pins.reset), 0, PIN_MAX},
	{"rs", parse_int, PORT(link.pins.rs), 0, PIN_MAX},
	{"e", parse_int, PORT(link.pins.strobe), 0, PIN_MAX},
	{"wr", parse_int, PORT(link.pins.strobe), 0, PIN_MAX},
	{"rw", parse_int, PORT(link.pins.read), 0, PIN_MAX},
	{"rd", parse_int, PORT(link.pins.read), 0, PIN_MAX},
	{0},
};

static const struct key display_keys[] = {
	{"port", parse_text, DISPLAY(port_name), .required = true},
	{"model", parse_model, DISPLAY(model), .required = true},
	{"address", parse_int, DISPLAY(address), 0, MODEL_ADDRESS_MAX},
	{"brightness", parse_percent, DISPLAY(brightness)},
	{"rotate", parse_rotation, DISPLAY(rotate), .choices = CHOICES("0", "180")},
	{"night", parse_span, DISPLAY(night)},
	{"night_brightness", parse_percent, DISPLAY(night_brightness)},
	{"night_power", parse_either, DISPLAY(night_power), .choices = CHOICES("off", "on")},
	{"shift", parse_seconds, DISPLAY(shift), 1, DAY},
	{"idle_off", parse_seconds, DISPLAY(idle_off), 0.1, 366 * DAY},
	{"width", parse_int, DISPLAY(width), 16, MODEL_WIDTH_MAX},
	{"height", parse_int, DISPLAY(height), 8, MODEL_HEIGHT_MAX},
	{"keys", parse_name_map, DISPLAY(keys), .max = 0xFF},
	{"inputs", parse_name_map, DISPLAY(inputs), .max = 7},
	{"on_stop", parse_choice, DISPLAY(on_stop),
	 .choices = CHOICES("keep", "blank", "farewell")},
	{"farewell", parse_text, DISPLAY(farewell), .form = KEY_PROSE},
	{0},
};

static const struct key group_keys[] = {
	{"members", parse_text, offsetof(struct group_config, text), .required = true},
	{0},
};

static const struct key font_keys[] = {
	{"file", parse_path, FONT(file), .required = true, .form = KEY_VERBATIM},
	{"size", parse_int, FONT(size), 4, LIMIT_FONT_SIZE},
	{"fallback", parse_text, FONT(fallback)},
	{0},
};

#define CLIENT(member) offsetof(struct client_config, member)

static const struct key client_keys[] = {
	{"token_file", parse_path, CLIENT(token_path), .form = KEY_VERBATIM},
	{"token_credential", parse_credential, CLIENT(token_path), .form = KEY_VERBATIM},
	{"user", parse_text, CLIENT(user)},
	{"rights", parse_choice, CLIENT(right), .choices = CHOICES("read", "draw", "admin")},
	{"displays", parse_text, CLIENT(displays)},
	{"vars", parse_text, CLIENT(vars)},
	{"max_layer", parse_int, CLIENT(max_layer), 0, LIMIT_LAYER},
	{"rate", parse_int, CLIENT(rate), 1, LIMIT_RATE},
	{0},
};

#define LCDPROC(member) offsetof(struct lcdproc_config, member)
#define MQTT(member) offsetof(struct mqtt_config, member)

static const struct key lcdproc_keys[] = {
	{"listen", parse_endpoint, LCDPROC(listen), .max = DEFAULT_LCDPROC_PORT},
	{"layer", parse_int, LCDPROC(layer), 0, LIMIT_LAYER},
	{"client", parse_text, LCDPROC(client)},
	{0},
};

static const struct key mqtt_keys[] = {
	{"broker", parse_text, MQTT(broker), .required = true},
	{"node", parse_text, MQTT(node)},
	{"prefix", parse_text, MQTT(prefix)},
	{"discovery", parse_discovery, MQTT(discovery)},
	{"username", parse_text, MQTT(username), .form = KEY_VERBATIM},
	{"password_file", parse_secret, MQTT(password), .form = KEY_VERBATIM},
	{"tls", parse_flag, MQTT(tls)},
	{"ca_file", parse_secret, MQTT(ca_file), .form = KEY_VERBATIM},
	{"cert_file", parse_secret, MQTT(cert_file), .form = KEY_VERBATIM},
	{"key_file", parse_secret, MQTT(key_file), .form = KEY_VERBATIM},
	{"keepalive", parse_whole_seconds, MQTT(keepalive), 5, HOUR},
	{"client", parse_text, MQTT(client)},
	{0},
};

#define FEED(member) offsetof(struct feed_config, member)

/* A doubt about a verbatim value would quote it, and an address may hold a key. */
static const struct key feed_keys[] = {
	{"url", parse_text, FEED(url)},
	{"file", parse_path, FEED(file), .form = KEY_VERBATIM},
	{"topic", parse_text, FEED(topic), .form = KEY_VERBATIM},
	{"every", parse_seconds, FEED(every), 0.05, 366 * DAY},
	{"stale", parse_seconds, FEED(stale), 0.05, 366 * DAY},
	{"timeout", parse_seconds, FEED(timeout), 0.05, HOUR},
	{"scale", parse_factor, FEED(scale)},
	{"token_file", parse_secret, FEED(token), .form = KEY_VERBATIM},
	{"ca_file", parse_secret, FEED(ca_file), .form = KEY_VERBATIM},
	{"proxy", parse_text, FEED(proxy)},
	{0},
};

#define NO_PINS                                                                        \
	{                                                                              \
		NO_PIN, NO_PIN, NO_PIN, NO_PIN, NO_PIN,                                \
		{                                                                      \
			NO_PIN, NO_PIN, NO_PIN, NO_PIN, NO_PIN, NO_PIN, NO_PIN, NO_PIN \
		}                                                                      \
	}

#define SECTION(name, named, type, keys, ...)                               \
	{                                                                   \
		name, named, sizeof(type), &(const type){__VA_ARGS__}, keys \
	}

const struct section_type section_types[SECTION_KINDS] = {
	[SECTION_DAEMON] = SECTION("daemon", false, struct daemon_config, daemon_keys,
				   .misc_fixed = DEFAULT_MISC_FIXED, .anonymous = RIGHT_ADMIN),
	[SECTION_PORT] =
		SECTION("port", true, struct port_config, port_keys, .baud = UNSET, .refresh = 30,
			.reinit = HOUR, .jitter = -1, .broadcast = true, .link.pins = NO_PINS),
	[SECTION_DISPLAY] = SECTION("display", true, struct display_config, display_keys,
				    .brightness = 100, .night_power = UNSET),
	[SECTION_GROUP] = SECTION("group", true, struct group_config, group_keys, .count = 0),
	[SECTION_CLIENT] =
		SECTION("client", true, struct client_config, client_keys, .right = RIGHT_DRAW,
			.uid = -1, .max_layer = LIMIT_LAYER, .rate = LIMIT_RATE),
	[SECTION_LCDPROC] =
		SECTION("lcdproc", true, struct lcdproc_config, lcdproc_keys, .layer = 100),
	[SECTION_MQTT] = SECTION("mqtt", false, struct mqtt_config, mqtt_keys, .prefix = "vfdd",
				 .discovery = "homeassistant", .keepalive = 30),
	[SECTION_FEED] = SECTION("feed", true, struct feed_config, feed_keys, .timeout = 20),
	[SECTION_FONT] = SECTION("font", true, struct font_config, font_keys, .size = 0),
};

/* A font may have such a name as no. NULL leaves the usual chain. */
static const char *fallback_meant(const struct config *config, const char *value)
{
	if (!value || config_find(config, SECTION_FONT, value))
		return value;
	return says_no(value) ? "none" : says_yes(value) ? NULL : value;
}

bool config_fill_defaults(struct config *config, struct error *error)
{
	struct daemon_config *daemon = (struct daemon_config *)config->sections[SECTION_DAEMON];
	const struct section *section = &daemon->section;
	const char *state = getenv("STATE_DIRECTORY");

	daemon->fallback = fallback_meant(config, daemon->fallback);
	CONFIG_EACH (struct font_config, font, config, SECTION_FONT)
		font->fallback = fallback_meant(config, font->fallback);
	CONFIG_EACH (struct lcdproc_config, lcd, config, SECTION_LCDPROC)
		if (!config_has(&lcd->section, "listen"))
			make_endpoint("127.0.0.1", DEFAULT_LCDPROC_PORT, &lcd->listen);
	if (!config_has(section, "http"))
		make_endpoint("127.0.0.1", DEFAULT_HTTP_PORT, &daemon->http);
	return (config_has(section, "socket") || default_socket(config, &daemon->socket, error)) &&
	       (config_has(section, "state") || !state ||
		parse_text(config, NULL, state, &daemon->state, error)) &&
	       (config_has(section, "screens") ||
		parse_path(config, NULL, DEFAULT_SCREENS, &daemon->screens, error));
}
