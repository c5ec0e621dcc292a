#include "tests/unit/cable.h"

#include <stdlib.h>
#include <string.h>

#include "proto/font/font5x7.h"
#include "tests/unit/suites.h"

/* How long the person takes to type an answer. Meanwhile the labels go on. */
#define TYPING (3 * SEC)

struct cable cable;

static struct link wire;
static struct uart_format format;
static const char *question; /* what was said last */
static char typing[SCAN_LINE_MAX];
static nsec typed_at;
static size_t echoed;

static nsec read_clock(void)
{
	return cable.now;
}

static bool set_comms(struct link *link, const struct comms *comms)
{
	format = (struct uart_format){comms->baud, comms->even_parity};
	if (cable.options.slow_76800 && format.baud == 76800)
		format.baud = 57600;
	if (cable.emu)
		emu_set_host(cable.emu, format, !cable.options.unchecked, cable.now);
	return true;
}

/* Every other write is as late as the link's jitter allows, and so as close to the next as can be.
 */
static ssize_t write_wire(struct link *link, const struct step *steps, size_t count, nsec now)
{
	nsec at = now + (cable.sent_count % 2 ? link->jitter : 0);

	if (cable.sent_count + count > CABLE_SENT_MAX)
		ck_abort_msg("the scan does not end");
	for (size_t i = 0; i < count; i++) {
		cable.sent[cable.sent_count++] = (struct sent){format, steps[i].byte, at};
		if (cable.emu)
			emu_send(cable.emu, steps[i].byte, at, at);
	}
	return (ssize_t)count;
}

static bool wait_for_reply(struct link *link, nsec until)
{
	nsec next = cable.emu && !cable.options.no_return ? emu_next_reply(cable.emu) : NEVER;

	if (cable.options.looped && echoed < cable.sent_count)
		return true;
	cable.now = later(cable.now, earlier(next, until));
	return next <= until;
}

static ssize_t read_wire(struct link *link, uint8_t *bytes, size_t size, nsec now)
{
	if (!cable.options.looped)
		return (ssize_t)emu_receive(cable.emu, bytes, size, now);
	*bytes = cable.sent[echoed++].byte;
	return 1;
}

static void say(const char *text)
{
	question = cable.said + strlen(cable.said);
	ck_assert(str_append(cable.said, sizeof(cable.said), "%s", text));
}

static bool has_glyph(const struct bitmap *glass, int left, int top, char character)
{
	struct glyph5x7 glyph;

	font5x7_find(character, &glyph);
	for (int y = 0; y < GLYPH_HEIGHT; y++)
		for (int x = 0; x < GLYPH_WIDTH; x++)
			if (!!glass->pixels[(top + y) * glass->width + left + x] !=
			    glyph5x7_get(&glyph, x, y))
				return false;
	return true;
}

/* A 128x32F's LCD font is the usual one, stretched. */
static bool has_wide_glyph(const struct bitmap *glass, int left, char character)
{
	struct glyph5x7 glyph;

	font5x7_find(character, &glyph);
	for (int y = 0; y < GLYPH_HEIGHT; y++)
		for (int x = 0; x < 7; x++)
			if (!!glass->pixels[y * glass->width + left + x] !=
			    glyph5x7_sample(&glyph, 7, 7, x, y))
				return false;
	return true;
}

static const struct place {
	int left, top, advance;
} places[] = {{0, 0, 6}, {0, 1, 6}, {26, 1, 6}, {33, 0, 6}, {33, 1, 6}, {0, 0, 7}, {0, 0, 8}};

/* What stands there, up to the first cell that has none of the labels' characters. */
static void read_glass(const struct bitmap *glass, struct place place, char text[SCAN_LINE_MAX])
{
	size_t length = 0;

	for (int x = place.left; x + place.advance <= glass->width; x += place.advance) {
		const char *at = " 0123456789ABCDEFGHIKNSTUWx";

		while (*at && !(place.advance == 8 ? has_wide_glyph(glass, x, *at)
						   : has_glyph(glass, x, place.top, *at)))
			at++;
		if (!*at || (*at == ' ' && (length == 0 || text[length - 1] == ' ')))
			break;
		text[length++] = *at;
	}
	text[length > 0 && text[length - 1] == ' ' ? length - 1 : length] = '\0';
}

/* The longest reading. */
static void read_module(int module, char text[SCAN_LINE_MAX])
{
	emu_advance(cable.emu, cable.now);
	struct glass glass = emu_glass(cable.emu, module);
	char reading[SCAN_LINE_MAX];

	text[0] = '\0';
	for (size_t i = 0; i < COUNT(places) && glass.power; i++) {
		read_glass(glass.picture, places[i], reading);
		if (strlen(reading) > strlen(text))
			str_format(text, SCAN_LINE_MAX, "%s", reading);
	}
}

bool cable_shows(int module, const char *text)
{
	char reading[SCAN_LINE_MAX];

	read_module(module, reading);
	return strcmp(reading, text) == 0;
}

/* The person knows nothing of the sign, and types what is on it. */
static void look(char line[SCAN_LINE_MAX])
{
	char text[SCAN_LINE_MAX];

	read_module(0, line);
	if (strstr(question, "exactly")) {
		str_format(line, SCAN_LINE_MAX, "%s", strcmp(line, "ABCDEFGH") == 0 ? "y" : "n");
	} else if (strstr(question, "UNIT")) {
		for (int i = 1; i < emu_module_count(cable.emu); i++) {
			read_module(i, text);
			str_append(line, SCAN_LINE_MAX, " %s", text + strspn(text, "UNIT"));
		}
	} else if (strstr(question, "all of them")) {
		str_format(line, SCAN_LINE_MAX, "q");
	} else if (strstr(question, "numbered") && !strstr(line, " K61") &&
		   !strstr(line, " 7806")) {
		line[0] = '\0';
	}
}

static enum scan_input read_watcher(char line[SCAN_LINE_MAX], nsec until)
{
	if (!typing[0]) {
		/* A label has to be there for most of its time. */
		cable.now += until == NEVER ? 0 : 100 * MSEC;
		look(typing);
		typed_at = cable.now + TYPING;
	}
	if (until != NEVER && (!typing[0] || typed_at > until)) {
		cable.now = until;
		return INPUT_NOT_YET;
	}
	cable.now = later(cable.now, typed_at);
	str_format(line, SCAN_LINE_MAX, "%s", typing);
	ck_assert_msg(line[0], "nothing to read for: %s", question);
	typing[0] = '\0';
	return INPUT_LINE;
}

/* A line that starts with + is typed only when the scan stops to wait for one. */
static enum scan_input read_typist(char line[SCAN_LINE_MAX], nsec until)
{
	const char **typed = &cable.options.typed;

	cable.sent_unasked = cable.sent_unasked ? cable.sent_unasked : cable.sent_count;
	if (**typed == '+' && until != NEVER) {
		cable.now = until;
		return INPUT_NOT_YET;
	}
	if (!**typed)
		return INPUT_ENDED;
	*typed += **typed == '+';
	int length = (int)strcspn(*typed, "\n");
	str_format(line, SCAN_LINE_MAX, "%.*s", length, *typed);
	*typed += length + 1;
	return INPUT_LINE;
}

void cable_open(struct cable_options options)
{
	static const struct link_ops ops = {write_wire, read_wire, .set_comms = set_comms};
	static struct scan_hooks hooks = {read_clock, wait_for_reply, say};

	hooks.read_line = options.watched ? read_watcher : options.typed ? read_typist : NULL;
	wire = (struct link){.ops = &ops, .fd = -1, .jitter = MSEC};
	cable.options = options;
	cable.scan = (struct scan){&hooks, &wire, &cable.error};
	cable.now = 0;
	cable.sent_count = cable.sent_unasked = echoed = 0;
	cable.said[0] = cable.error.message[0] = typing[0] = '\0';
	cable.emu = options.sign.model ? emu_create(&options.sign, -SEC, &cable.error) : NULL;
	ck_assert_str_eq(cable.error.message, "");
}

void cable_close(void)
{
	emu_destroy(cable.emu);
}

void cable_feed(const void *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++, cable.now += 25 * MSEC)
		emu_send(cable.emu, ((const uint8_t *)bytes)[i], cable.now, cable.now);
	while (emu_receive(cable.emu, &(uint8_t){0}, 1, cable.now))
		continue;
}
