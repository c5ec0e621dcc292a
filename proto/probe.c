#include "proto/probe.h"

#include <assert.h>
#include <string.h>

#include "base/arith.h"
#include "proto/family.h"

enum { ARGUMENTS_MAX = 7, GRAPHIC_MAX = 255 };

/* Each has a byte in its answer whose parity bit is low, so that a wrong parity shows. */
static const struct question {
	const struct family *family;
	enum comms_mode mode;
	const char *bytes;
	size_t joined; /* the index of a byte that can be misread without harm */
	const char *answer;
	const char *lettered; /* the answer of a model whose replies start with a letter */
} questions[] = {
	{&k612_family, MODE_STD, "echo", 1, "echo"},
	/* Writes a character to DD RAM, and reads it back. */
	{&gu7806_family, MODE_STD, "\x0F\x80V\x0F\x80\xFE", 2, "V"},
	/* The first sum is of whatever came before. Should the last C be lost, the space is taken.
	 */
	{&k610_family, MODE_STD, "\033C\033Cme\033C ", 5, "\x5E\x30",
	 "C\x5E"
	 "C\x30"},
	{&k610_family, MODE_PACKET, "\x02\x01\x19\x19\x03", 3, .lettered = "P"},
};

bool candidate_suits(const struct candidate *candidate, const struct model *model)
{
	const struct comms *comms = &candidate->comms;

	return model->family == candidate->family && model_has_baud(model, comms->baud) &&
	       (!comms->even_parity || model->quirks & MODEL_PARITY) &&
	       (comms->mode != MODE_PACKET || model->quirks & MODEL_PACKETS);
}

static bool suits_any(const struct candidate *candidate)
{
	for (const struct model *model = models; model->name; model++)
		if (candidate_suits(candidate, model))
			return true;
	return false;
}

/* The highest speed of any model that is below this one; or 0. */
static int next_baud(int below)
{
	int next = 0;

	for (const struct model *model = models; model->name; model++)
		for (const int *baud = model->bauds; *baud; baud++)
			next = *baud < below ? max_int(next, *baud) : next;
	return next;
}

static int add_candidates(struct candidate *list, int count, struct comms comms)
{
	for (size_t i = 0; i < COUNT(questions); i++) {
		struct candidate candidate = {questions[i].family, comms};

		if (questions[i].mode == comms.mode && suits_any(&candidate)) {
			assert(count < CANDIDATES_MAX);
			list[count++] = candidate;
		}
	}
	return count;
}

int candidates_list(struct candidate list[CANDIDATES_MAX])
{
	static const enum comms_mode modes[] = {MODE_STD, MODE_PACKET};
	int count = 0;

	for (size_t i = 0; i < COUNT(modes); i++) {
		for (int baud = next_baud(INT32_MAX); baud; baud = next_baud(baud)) {
			count = add_candidates(list, count, (struct comms){baud, .mode = modes[i]});
			count = add_candidates(list, count,
					       (struct comms){baud, true, .mode = modes[i]});
		}
	}
	return count;
}

void probe_put(struct probe *probe, int byte)
{
	assert(probe->size < PROBE_MAX);
	probe->items[probe->size].byte = (uint8_t)byte;
	probe->items[probe->size++].joined = false;
}

void probe_put_all(struct probe *probe, const char *bytes)
{
	while (*bytes)
		probe_put(probe, *bytes++);
}

/* A space has an odd number of ones, so alone it is a good frame with and without parity. */
static void begin_with_spaces(struct probe *probe, int count)
{
	for (probe->size = 0; count > 0; count--)
		probe_put(probe, ' ');
}

void probe_begin(struct probe *probe)
{
	begin_with_spaces(probe, ARGUMENTS_MAX);
}

/* A K612 echoes whatever state it is in, and 0FH ends a 7806's command. */
void probe_padding(struct probe *probe, const struct candidate *candidate)
{
	bool needed = candidate->family == &k610_family && candidate->comms.mode == MODE_STD;

	begin_with_spaces(probe, needed ? GRAPHIC_MAX : 0);
}

static const struct question *question_for(const struct candidate *candidate)
{
	const struct question *question = questions;

	while (question->family != candidate->family || question->mode != candidate->comms.mode)
		question++;
	return question;
}

void probe_question(struct probe *probe, const struct candidate *candidate, bool joined)
{
	const struct question *question = question_for(candidate);

	probe_begin(probe);
	size_t first = probe->size;
	probe_put_all(probe, question->bytes);
	probe->items[first + question->joined].joined = joined;
}

bool probe_is_answered(const struct candidate *candidate, const struct model *model,
		       const uint8_t *heard, size_t size)
{
	const struct question *question = question_for(candidate);
	const char *answer = model->quirks & MODEL_WINDOWS ? question->lettered : question->answer;
	size_t length = answer ? strlen(answer) : 0;

	return answer && size >= length && memcmp(heard + size - length, answer, length) == 0;
}
