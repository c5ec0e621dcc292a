/* What the rest of the program needs from a family of modules. */
#ifndef PROTO_FAMILY_H
#define PROTO_FAMILY_H

#include "proto/op.h"

/* What a return wire can tell. */
enum proof {
	PROOF_CHECKSUM, /* the sum of the bytes received */
	PROOF_ECHO,	/* every byte */
	PROOF_CURSOR,	/* where a cursor is that we have placed */
};

struct family {
	const char *name;
	enum proof proof;
	int band_rows;	    /* that one command can always write */
	int scroller_speed; /* pixels a second: the slowest that can_scroll() accepts */
	/* PROOF_CURSOR: the answer that holds until the power is lost; or until anything is drawn.
	 */
	int lasting_mark, passing_mark;
	const struct op *ops; /* ends with a NULL name */
	const char *refusal;  /* ends the sentence about plan->refused */

	/*
	 * Appends whatever takes the module from its shadow to the goal, and brings the shadow up
	 * to date. It appends nothing if they already agree.
	 */
	void (*plan)(struct plan *plan, struct shadow *shadow, const struct goal *goal);

	/* Whether the module has that glyph, and can be told to draw it there. */
	bool (*can_letter)(const struct model *model, const struct comms *comms,
			   const struct cell *cell);

	/* One harmless command. Enough of them see out any of ours that is under way. */
	void (*pad)(struct plan *plan, const struct model *model);
	int (*padding)(const struct model *model); /* that many */

	/* Sends again what can be without a blink. False if something else may need it too. */
	bool (*repair)(struct plan *plan, struct shadow *shadow);

	/* Makes the module say something, so that the proof can be checked. */
	void (*query)(struct plan *plan, struct shadow *shadow, bool first);

	/* The rest may be NULL. */

	/* How many pads see out any command that the module can make of misread data. */
	int (*most_padding)(const struct model *model, const struct comms *comms);
	/* For a model with MODEL_WINDOWS: whether it can run the marquee by itself. */
	bool (*can_scroll)(const struct model *model, const struct comms *comms,
			   const struct marquee *marquee);
	/* Whether the picture depends on a mode that a loss of power undoes, and no repair
	 * restores. */
	bool (*is_fragile)(const struct shadow *shadow);
	void (*select)(struct plan *plan, int address);
	/* The plan has been given up after a STEP_BREAK. */
	void (*cut)(struct plan *plan);
	/* The last thing done to any plan. */
	void (*seal)(struct plan *plan);
	/* Like plan(), for a module that has just been switched on. */
	void (*boot)(struct plan *plan, struct shadow *shadow, const struct goal *goal);
};

extern const struct family gu7806_family, k610_family, k612_family;

/* The cursor stands in the row just under the glyph, so that has to exist. */
static inline bool family_can_letter(const struct model *model, const struct comms *comms,
				     const struct cell *cell)
{
	struct rect area = cell_rect(cell);

	area.h++;
	return !(comms->assumed & ASSUME_NO_ROM) && model->fonts >> cell->font & 1 &&
	       rect_within(area, (struct rect){0, 0, model->width, model->height}) &&
	       model->family->can_letter(model, comms, cell);
}

/* Pads the line, if it is not known to be between commands. */
static inline void family_sync(struct plan *plan, const struct model *model)
{
	for (int i = plan->state.synced ? 0 : model->family->padding(model); i > 0; i--)
		model->family->pad(plan, model);
	plan->state.synced = true;
}

#endif
