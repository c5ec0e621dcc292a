/* One message on its way in. It is gathered as it comes, and a long one is read off the loop. */
#ifndef DAEMON_ADAPTERS_INTAKE_H
#define DAEMON_ADAPTERS_INTAKE_H

#include "daemon/core/daemon.h"

struct intake;

/* It gets `json`; NULL means `error`. */
typedef void intake_done(struct intake *intake, json_t *json, const struct error *error);

/* Set `daemon`, and zero the rest. */
struct intake {
	struct daemon *daemon;
	char *data;
	size_t size, room;
	size_t read_size;	 /* of the message that was last handed on */
	size_t charge;		 /* its share of daemon->intake_bytes */
	struct reading *reading; /* while a worker has it */
};

bool intake_add(struct intake *intake, const void *data, size_t size, struct error *error);

/* What it has gathered, unless LIMIT_INTAKE_BYTES sees to that. */
static inline size_t intake_uncharged(const struct intake *intake)
{
	return intake->charge > 0 ? 0 : intake->size;
}

/* For an empty one. It takes `data`, which has room for one byte more, unless it fails. */
bool intake_take(struct intake *intake, char *data, size_t size, struct error *error);

/* `done` follows once, perhaps before they return, unless the intake is cleared first. */
void intake_read_json(struct intake *intake, intake_done *done);
void intake_read_value(struct intake *intake, const char *type, intake_done *done);
void intake_read_screen(struct intake *intake, const char *type, intake_done *done);

/* For when what was read has been dealt with, or is not wanted. */
void intake_clear(struct intake *intake);

#endif
