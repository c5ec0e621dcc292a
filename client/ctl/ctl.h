/* vfdctl: main.c reads the options, remote*.c talk to the daemon, and verb_*.c are the verbs. */
#ifndef CLIENT_CTL_CTL_H
#define CLIENT_CTL_CTL_H

#include "base/json.h"

enum { CTL_FILE_MAX = 23 << 20, CTL_PICTURE_MAX = 16 << 20, CTL_JSON_DEPTH = 16 };

struct ctl {
	const char *socket, *url, *identity, *owner, *name, *wait, *token_file, *ca_file;
	const char *output;
	double timeout; /* 0 for the daemon's */
	bool json, ascii, follow, deletes;

	struct vfd *vfd;
	struct error error;
	char code[32]; /* the daemon's, if the error is */
	bool lost;     /* the error is that no daemon answered */
	bool fleeting; /* what was written ends by itself */
};

enum following {
	FOLLOW_LINES = 1,    /* the verb takes --follow */
	FOLLOW_REPLACES = 2, /* only the last line matters */
	FOLLOW_BLANKS = 4,   /* even an empty one */
};

struct verb {
	const char *name, *usage, *help;
	int least, most; /* arguments */
	bool (*run)(struct ctl *ctl, int count, char **args);
	unsigned follows;
};

/* follow.c. Each line of standard input is run as the verb's second argument. */
bool follow(struct ctl *ctl, const struct verb *verb, int count, char **args);

/* Both take the parameters, and fail on NULL. Errors are in ctl->error. */
json_t *remote_call(struct ctl *ctl, const char *method, json_t *params);

/* Runs until `handle` returns false or the daemon goes, so it always ends with an error. */
typedef bool event_fn(struct ctl *ctl, json_t *event, void *context);
bool remote_listen(struct ctl *ctl, const char *display, bool frames, event_fn *handle,
		   void *context);

/* remote_http.c */
json_t *remote_http_call(struct ctl *ctl, const char *method, json_t *params);
bool remote_http_listen(struct ctl *ctl, const char *display, bool frames, event_fn *handle,
			void *context);

/* Makes the daemon's error object ours. Returns false. */
bool remote_refused(struct ctl *ctl, const json_t *error);

/* words.c */

/* Adds FIELD=VALUE words. A value that reads as JSON is JSON, and any other is a string. */
bool words_to_fields(struct ctl *ctl, json_t *object, int count, char **words);

/* The same for a screen, in which ID.FIELD=VALUE reaches a widget by its id. */
bool words_to_screen(struct ctl *ctl, json_t *screen, int count, char **words);

/* Text given itself, or as - for standard input. The caller frees it. */
char *words_read(struct ctl *ctl, const char *word);

/* JSON given itself, or as a file; and a screen of text given itself, or as - for standard input.
 */
json_t *words_to_json(struct ctl *ctl, const char *word);
json_t *words_to_text(struct ctl *ctl, const char *word);

/* Adds --wait and --timeout, makes the call, and prints the result under --json. */
json_t *words_write(struct ctl *ctl, const char *method, json_t *params);

/* A line of JSON. */
bool print_json(struct ctl *ctl, const json_t *json);
bool print_done(struct ctl *ctl);
void print_error(struct ctl *ctl);

/* From the '#' and '.' of a frame. */
bool print_picture(struct ctl *ctl, const json_t *frame);

static inline const char *text_of(const json_t *object, const char *key)
{
	const char *text = json_string_value(json_object_get(object, key));

	return text ? text : "";
}

static inline int number_of(const json_t *object, const char *key)
{
	return (int)json_integer_value(json_object_get(object, key));
}

static inline bool flag_of(const json_t *object, const char *key)
{
	return json_is_true(json_object_get(object, key));
}

bool verb_list(struct ctl *ctl, int count, char **args);
bool verb_show(struct ctl *ctl, int count, char **args);
bool verb_watch(struct ctl *ctl, int count, char **args);
bool verb_events(struct ctl *ctl, int count, char **args);
bool verb_get(struct ctl *ctl, int count, char **args);
bool verb_ports(struct ctl *ctl, int count, char **args);
bool verb_text(struct ctl *ctl, int count, char **args);
bool verb_image(struct ctl *ctl, int count, char **args);
bool verb_put(struct ctl *ctl, int count, char **args);
bool verb_patch(struct ctl *ctl, int count, char **args);
bool verb_notify(struct ctl *ctl, int count, char **args);
bool verb_rm(struct ctl *ctl, int count, char **args);
bool verb_set(struct ctl *ctl, int count, char **args);
bool verb_var(struct ctl *ctl, int count, char **args);
bool verb_command(struct ctl *ctl, int count, char **args);
bool verb_power_on(struct ctl *ctl, int count, char **args);
bool verb_identify(struct ctl *ctl, int count, char **args);
bool verb_trace(struct ctl *ctl, int count, char **args);
bool verb_backup(struct ctl *ctl, int count, char **args);
bool verb_restore(struct ctl *ctl, int count, char **args);
bool verb_selftest(struct ctl *ctl, int count, char **args);

#endif
