/* A display's night: the configuration's, less what a client has set in its place. */
#ifndef DAEMON_SCENE_NIGHT_H
#define DAEMON_SCENE_NIGHT_H

#include "base/field.h"

enum { NO_NIGHT = -1, NIGHT_TEXT_MAX = 32 };

struct night {
	int from, to;	/* seconds after midnight; `from` may be NO_NIGHT */
	int brightness; /* 0 switches it off */
};

/* `from` and `brightness` are each UNSET where the configuration's holds. */
#define NIGHT_AS_CONFIGURED ((struct night){UNSET, UNSET, UNSET})

/* "22:00-07:00" or "off". It sets `from` and `to`. */
bool night_parse(const char *text, struct night *night, struct error *error);

/* The same form. NULL for want of memory. */
json_t *night_json(struct night night);

#endif
