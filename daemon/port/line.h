/*
 * One line. It holds one plan at a time, and makes the next only when the line is nearly free, from
 * the goal as it is then. So updates coalesce and no backlog can grow.
 *
 * line.c sends, schedule.c chooses what, commands.c runs an admin's commands, and verify/ listens.
 */
#ifndef DAEMON_PORT_LINE_H
#define DAEMON_PORT_LINE_H

#include "daemon/port/commands.h"
#include "daemon/port/gauge.h"
#include "daemon/port/links/link.h"
#include "daemon/port/pacer.h"
#include "daemon/port/verify/verify.h"

/* A serial number that is on its way to the glass. */
struct delivery {
	uint64_t serial;
	nsec at;
	nsec asked_at;	/* when the oldest change in it was made */
	uint64_t drawn; /* for verifier_vouches() */
};

/* One module. Its owner fills in the first group of fields and calls shadow_init(). */
struct module {
	void (*goal)(void *owner, struct goal *goal, nsec now);
	void (*shown)(void *owner, nsec latency);
	void (*heard)(void *owner, uint8_t byte);  /* a byte that was not asked for */
	bool (*is_key)(void *owner, uint8_t byte); /* NULL if it has no keys or inputs */
	void *owner;

	bool direct;			     /* only commands draw on it; see module_set_direct() */
	uint64_t wanted, planned, delivered; /* serial numbers; see module_touch() */
	bool dirty;
	int urgency;
	nsec dirty_since, planned_since;
	struct delivery first, last; /* the oldest and newest under way; `at` is NEVER for none */
	nsec changes_at;	     /* as its last goal said */
	nsec refresh_at, reinit_at, repaired_at;
	int refresh_step;
	uint64_t bytes, frames, coalesced;
	struct shadow shadow;
};

/* These may be changed at any time. A time of 0 means never. */
struct line_options {
	nsec refresh, reinit;
	bool broadcast;
};

struct line {
	struct link *link; /* NULL while there is none */
	nsec (*clock)(void);
	struct line_options options;
	struct module *modules[MODEL_ADDRESS_MAX];
	int count, turn;

	/* The plan in flight. */
	uint32_t serving; /* a bit for each module that it brings up to date */
	int urgency;	  /* more urgent work may cut it short */
	size_t sent;
	bool is_chore; /* it only asks or repairs */
	bool open;     /* it has not all gone out, or been acknowledged */

	nsec debt; /* time given to urgent modules out of turn */
	int vain_urgency,
		vain_rest; /* of a broadcast that did not pay; plans until another is tried */
	nsec busy_since;   /* when the line last had nothing to do */
	nsec resume_at;	   /* nothing is sent before this */
	nsec held_since;   /* when the link stopped taking bytes, or NEVER */
	int failure;	   /* an errno: the link must be closed */
	nsec occupied;	   /* all the time for which the line has been in use */
	struct command_queue commands;
	struct verifier verifier;
	struct gauge gauge;
	struct pacer pacer;
	struct plan plan;
};

void line_init(struct line *line, nsec (*clock)(void), enum verify verify);
void line_add(struct line *line, struct module *module);
void line_remove(struct line *line, struct module *module);

/* Starts on a fresh link, with nothing known of the modules. There must be a module. */
void line_attach(struct line *line, struct link *link, const struct comms *comms);

/*
 * The module's goal has changed. module->delivered reaches `serial` when the module has it. On a
 * chain, higher urgency is served first.
 */
void module_touch(struct module *module, uint64_t serial, int urgency, nsec now);

/* What a module shows has been replaced, and not just moved on. If that goes for half of a chain, a
 * broadcast is worth a try. */
static inline void line_note_news(struct line *line)
{
	line->vain_rest = line->vain_rest > 2 ? line->vain_rest - 2 : 0;
}

/*
 * What the line can do for moving pictures, as far as is known. Before there is a link it goes by
 * `comms`. The answer may differ after the link has opened, or the return wire's state has changed.
 */
struct pace line_pace(struct line *line, const struct comms *comms);

/* When to touch a module whose goal will change at `at`. On a long chain, it may be a little later.
 */
nsec line_touch_time(const struct line *line, nsec at, nsec now);

/* When it leaves direct mode, the module is initialised and repainted. */
void module_set_direct(struct line *line, struct module *module, bool direct);

/* Does what is due, and returns when to call it again. Check line->failure afterwards. */
nsec line_run(struct line *line);

/* Call it when the link's descriptor is readable, and then line_run(). */
void line_read(struct line *line);

/* For the line's own files. */

static inline const struct model *line_model(const struct line *line)
{
	return line->modules[0]->shadow.model;
}

/* In a daisy chain, each module after the first adds a byte time. */
static inline nsec line_hops(const struct line *line)
{
	return (line->count - 1) * line->pacer.byte_time;
}

/* Gives up the plan and all that is known, lets the line fall quiet, and starts again. */
void line_recover(struct line *line, nsec now);

/* schedule.c */
nsec schedule_due(const struct line *line, nsec now);

/* Fills the empty plan with the next piece of work. Something must be due. */
void schedule_next(struct line *line, nsec now);
bool schedule_interrupts(const struct line *line);

/* The plan brings this module up to date. */
void schedule_claim(struct line *line, int index);

/* broadcast.c: tries to serve the others along with this module. False if that would not pay. */
bool broadcast_plan(struct line *line, int lead, const struct goal *goal, nsec now);

#endif
