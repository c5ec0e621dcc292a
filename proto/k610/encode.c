#include "proto/k610/encode.h"

#include <assert.h>
#include <string.h>
#include <uchar.h>

#include "base/arith.h"

enum { HEX_PREFIX = 0x60, GRAPHIC_MAX = 255 };

/* The sheets' times leave this out. */
enum { BUSY_SCAN = 100 };

enum { PACKET_START = 0x02, PACKET_END = 0x03, PACKET_PAYLOAD_MAX = 32, PACKET_FRAME = 4 };

/* How long the next byte would wait, after this one. */
static nsec backlog_after(const struct plan *plan, nsec backlog, unsigned busy)
{
	return later(0, backlog + (busy + BUSY_SCAN) * USEC - comms_byte_time(&plan->state.comms));
}

static struct step *put_step(struct plan *plan, int byte, unsigned busy)
{
	/* Past one byte's time the pacer has to pause, so that is the most that is carried on. */
	if (plan->state.spacing)
		plan->state.backlog = earlier(backlog_after(plan, plan->state.backlog, busy),
					      comms_byte_time(&plan->state.comms));
	return plan_put(plan, (uint8_t)byte, busy + BUSY_SCAN);
}

/* Padding cannot count on hex mode. */
static bool can_spell(const struct plan *plan)
{
	return plan->state.synced && !plan->state.binary;
}

static void spell(struct plan *plan, int byte, unsigned busy)
{
	static const char digits[] = "0123456789ABCDEF";

	put_step(plan, HEX_PREFIX, K610_BUSY)->flags = STEP_ESCAPE;
	put_step(plan, digits[byte >> 4], K610_BUSY)->flags = STEP_ESCAPE;
	put_step(plan, digits[byte & 15], busy)->flags = STEP_ESCAPE;
	plan_last(plan)->spelt = (uint8_t)byte;
}

void k610_put(struct plan *plan, int byte, unsigned busy)
{
	if (byte == 0 && plan->state.spells_zeros && can_spell(plan)) {
		spell(plan, byte, busy);
		return;
	}
	if (byte == HEX_PREFIX && !plan->state.binary)
		put_step(plan, HEX_PREFIX, K610_BUSY)->flags = STEP_ESCAPE;
	put_step(plan, byte, busy);
}

/* Whether the module would be too far behind, once that byte had come after so many quick ones. */
static bool overruns(const struct plan *plan, int quick, unsigned busy)
{
	nsec backlog = plan->state.backlog;

	while (quick-- > 0)
		backlog = backlog_after(plan, backlog, K610_BUSY);
	return backlog_after(plan, backlog, busy) > comms_byte_time(&plan->state.comms);
}

/* The prefix and the first digit take the module less time than the wire, so it catches up. */
static void put_spaced(struct plan *plan, int byte, unsigned busy, enum spacing kind)
{
	if (plan->state.spacing & kind && can_spell(plan) && overruns(plan, 0, busy))
		spell(plan, byte, busy);
	else
		k610_put(plan, byte, busy);
}

void k610_letter(struct plan *plan, int byte, unsigned busy, int font_command)
{
	if (plan->state.spacing & SPACE_LETTERS && overruns(plan, 2, busy))
		k610_put(plan, font_command, K610_BUSY);
	put_spaced(plan, byte, busy, SPACE_LETTERS);
}

void k610_put_all(struct plan *plan, const uint8_t *bytes, size_t count, unsigned busy)
{
	for (size_t i = 0; i < count; i++)
		k610_put(plan, bytes[i], i + 1 < count ? K610_BUSY : busy);
}

void k610_graphic(struct plan *plan, const uint8_t *bytes, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		if (i % GRAPHIC_MAX == 0)
			K610_SEND(plan, K610_BUSY, K610_GRAPHIC,
				  (uint8_t)min_int((int)(count - i), GRAPHIC_MAX));
		put_spaced(plan, bytes[i], K610_BUSY_GRAPHIC, SPACE_GRAPHICS);
	}
}

void k610_checksum(struct plan *plan, const struct model *model)
{
	K610_SEND(plan, K610_BUSY, K610_ESCAPE, 'C');
	plan_last(plan)->flags |= STEP_SUM;
	plan_last(plan)->reads = model->quirks & MODEL_WINDOWS ? 2 : 1;
}

void k610_scroll_text(struct plan *plan, const uint8_t *bytes, size_t count)
{
	k610_put_all(plan, bytes, count, K610_BUSY);
	k610_put(plan, 0, K610_BUSY * (1 + (unsigned)count));
}

void k610_seal(struct plan *plan)
{
	size_t left = plan->state.comms.mode == MODE_PACKET ? plan->length : 0;
	size_t growth = (left + PACKET_PAYLOAD_MAX - 1) / PACKET_PAYLOAD_MAX * PACKET_FRAME;
	const struct step *from = plan->steps + growth;

	/* Moved up by what the frames will add, the payload stays ahead of the writing. */
	assert(left + growth <= PLAN_MAX);
	memmove(plan->steps + growth, plan->steps, left * sizeof(plan->steps[0]));
	plan->length -= left;
	while (left > 0) {
		size_t count = left < PACKET_PAYLOAD_MAX ? left : PACKET_PAYLOAD_MAX;
		unsigned sum = 0, busy = 0, reads = !plan->state.comms.mute;

		plan_put(plan, PACKET_START, 0)->flags = STEP_FRAME;
		plan_put(plan, (uint8_t)count, 0)->flags = STEP_FRAME;
		for (size_t i = 0; i < count; i++) {
			struct step step = *from++;

			sum += step.byte;
			busy += step.busy_us;
			reads += step.reads;
			plan_put(plan, step.byte, 0)->flags = step.flags & ~STEP_BREAK;
			plan_last(plan)->spelt = step.spelt;
		}
		plan_put(plan, (uint8_t)sum, 0)->flags = STEP_FRAME;
		/* The module starts on a payload only when it has checked the packet. */
		plan_put(plan, PACKET_END, busy)->flags = STEP_FRAME | STEP_ACKED;
		plan_last(plan)->reads = (uint8_t)reads;
		left -= count;
	}
}

int k610_character(int32_t code)
{
	static const struct {
		char32_t code;
		uint8_t byte;
	} others[] = {
		{U'€', 0x5E}, {U'█', 0x5F}, {U'£', 0x7E}, {U'¥', 0x7F}, {U'α', 0x85}, {U'δ', 0x87},
		{U'ε', 0x88}, {U'η', 0x89}, {U'θ', 0x8A}, {U'λ', 0x8B}, {U'π', 0x8C}, {U'τ', 0x8D},
		{U'φ', 0x8E}, {U'ω', 0x8F}, {U'Σ', 0x90}, {U'Ω', 0x91}, {U'≡', 0x92}, {U'×', 0x93},
		{U'÷', 0x94}, {U'≤', 0x98}, {U'≥', 0x99}, {U'≠', 0x9A}, {U'√', 0x9B}, {U'∞', 0x9E},
		{U'°', 0xA0}, {U'¡', 0xA1}, {U'¢', 0xA2}, {U'§', 0xA4}, {U'µ', 0xA5}, {U'¶', 0xA6},
		{U'±', 0xAB}, {U'¹', 0xB1}, {U'²', 0xB2}, {U'³', 0xB3}, {U'½', 0xB4}, {U'¼', 0xB5},
		{U'▶', 0xB9}, {U'●', 0xBA}, {U'«', 0xBC}, {U'»', 0xBE}, {U'¿', 0xBF},
	};

	if ((code >= ' ' && code < '~' && code != '^' && code != '_') ||
	    (code >= 0xC0 && code <= 0xFF))
		return code;
	for (size_t i = 0; i < COUNT(others); i++)
		if (others[i].code == (char32_t)code)
			return others[i].byte;
	return UNKNOWN;
}

int k610_cyrillic(int32_t code)
{
	if (code == 0x401)
		return 0x81;
	return code >= 0x410 && code <= 0x44F ? code - 0x410 + 0x90 : UNKNOWN;
}
