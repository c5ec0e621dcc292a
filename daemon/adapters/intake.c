#include "daemon/adapters/intake.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/adapters/body.h"

/* What is read on the loop; the second, even when hundreds of messages have come together. */
enum { QUICK_BYTES = 16 << 10, TRIFLING_BYTES = 512 };

enum { TYPE_MAX = 128 };

typedef json_t *body_reader(const char *type, void *data, size_t size, struct error *error);

struct reading {
	struct task task;
	struct intake *intake;
	intake_done *done;
	char *data;
	size_t size;
	body_reader *read; /* NULL for JSON */
	char type[TYPE_MAX];
	json_t *json;
	struct error error;
};

/* Only what pictures add is counted, so one client's photograph cannot keep out another's text. */
static bool charge(struct intake *intake, size_t size, struct error *error)
{
	size_t due = size > LIMIT_BODY_BYTES ? size : 0;
	size_t others = intake->daemon->intake_bytes - intake->charge;

	if (size > LIMIT_MESSAGE_BYTES)
		return body_too_large(error);
	if (others + due > LIMIT_INTAKE_BYTES)
		return failure(error, ERR_TOO_MANY,
			       "the limit is %d MiB of pictures on their way in; try again",
			       LIMIT_INTAKE_BYTES >> 20);
	intake->charge = due;
	intake->daemon->intake_bytes = others + due;
	return true;
}

bool intake_add(struct intake *intake, const void *data, size_t size, struct error *error)
{
	size_t needed = intake->size + size;

	if (!charge(intake, needed, error))
		return false;
	if (needed >= intake->room) {
		size_t room = needed + intake->size / 2 + 1;
		char *grown = realloc(intake->data, room);

		if (!grown)
			return failure_memory(error);
		intake->data = grown;
		intake->room = room;
	}
	memcpy(intake->data + intake->size, data, size);
	intake->size = needed;
	return true;
}

bool intake_take(struct intake *intake, char *data, size_t size, struct error *error)
{
	if (!charge(intake, size, error))
		return false;
	intake->data = data;
	intake->size = size;
	intake->room = size + 1;
	return true;
}

static void work(struct task *task)
{
	struct reading *r = (struct reading *)task;

	r->json = r->read ? r->read(r->type, r->data, r->size, &r->error)
			  : body_read_json(r->data, r->size, &r->error);
	r->data = NULL;
}

static void work_on_loop(struct reading *r, struct chores *chores)
{
	nsec start = clock_mono();

	work(&r->task);
	chores->spent += clock_mono() - start;
}

static void on_read(struct task *task)
{
	struct reading *r = (struct reading *)task;

	if (task->cancelled) {
		json_decref(r->json);
	} else {
		r->intake->reading = NULL;
		r->done(r->intake, r->json, &r->error);
	}
	free(r->data);
	free(r);
}

static void start(struct intake *intake, body_reader *read, const char *type, intake_done *done)
{
	struct chores *chores = &intake->daemon->dear_chores;
	struct reading *r = NULL;
	struct error error;

	if (!intake_add(intake, "", 0, &error) || !(r = malloc(sizeof(*r)))) {
		error_memory(&error);
		done(intake, NULL, &error);
		return;
	}
	*r = (struct reading){{work, on_read}, intake, done, intake->data, intake->size, read};
	str_format(r->type, sizeof(r->type), "%s", type ? type : "");
	*intake = (struct intake){intake->daemon, .read_size = r->size, .charge = intake->charge,
				  .reading = r};
	if (r->size <= (chores_slice_is_spent(chores) ? TRIFLING_BYTES : QUICK_BYTES))
		work_on_loop(r, chores);
	else if (pool_add(&intake->daemon->pool, &r->task))
		return;
	else
		error_set(&r->error, ERR_SYSTEM, "cannot start a thread");
	on_read(&r->task);
}

void intake_read_json(struct intake *intake, intake_done *done)
{
	start(intake, NULL, NULL, done);
}

void intake_read_screen(struct intake *intake, const char *type, intake_done *done)
{
	start(intake, body_read_screen, type, done);
}

void intake_read_value(struct intake *intake, const char *type, intake_done *done)
{
	start(intake, body_read_value, type, done);
}

void intake_clear(struct intake *intake)
{
	if (intake->reading)
		task_cancel(&intake->reading->task);
	free(intake->data);
	intake->daemon->intake_bytes -= intake->charge;
	*intake = (struct intake){intake->daemon};
}
