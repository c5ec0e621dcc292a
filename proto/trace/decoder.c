#include "proto/trace/decoder.h"

#include <string.h>
#include <utf8proc.h>

enum { HEX_PREFIX = 0x60, PACKET_START = 0x02, LAST_KATAKANA = 0x30FF };

void decoder_init(struct decoder *d, const struct trace_setup *setup, bool binary,
		  void (*print)(void *context, const char *line), void *context)
{
	memset(d, 0, offsetof(struct decoder, echoes));
	d->setup = *setup;
	d->language = language_of(setup->model);
	d->listing.print = print;
	d->listing.context = context;
	d->binary = binary || !d->language->escapes;
	for (int32_t code = LAST_KATAKANA; code >= ' '; code--) {
		int byte = d->language->character(code);

		if (byte >= 0)
			d->characters[byte] = code;
	}
}

void decoder_list(struct decoder *d, nsec at, enum trace_kind kind, uint8_t byte,
		  enum joining joining, const char *text)
{
	struct entry entry = {at, kind, joining, kind != TRACE_NOTE, {byte}};

	str_format(entry.text, sizeof(entry.text), "%s", text);
	listing_add(&d->listing, &entry);
}

/* Matching the head of a command: all but its tail. */

static int argument_size(const struct decoder *d, char kind)
{
	return kind == 'X' && d->setup.model->quirks & MODEL_WIDE_X ? 2 : 1;
}

static int head_size(const struct decoder *d, const struct syntax *syntax)
{
	int size = (int)strlen(syntax->prefix) + 1;

	for (const char *at = syntax->form; (at = strchr(at, '%')); at++)
		size += argument_size(d, at[1]);
	return size;
}

static bool is_among(const char *bytes, uint8_t byte)
{
	return byte != 0 && strchr(bytes, byte);
}

static bool may_be(const struct decoder *d, const struct syntax *syntax)
{
	int prefix = (int)strlen(syntax->prefix);

	if ((syntax->needs & d->setup.model->quirks) != syntax->needs ||
	    memcmp(d->head, syntax->prefix, (size_t)(d->have < prefix ? d->have : prefix)) != 0)
		return false;
	if (d->have > prefix && (d->head[prefix] < syntax->first || d->head[prefix] > syntax->last))
		return false;
	return !syntax->endings || d->have < head_size(d, syntax) ||
	       is_among(syntax->endings, d->head[d->have - 1]);
}

/* `choices` is just inside its opening bracket. Returns the closing one. */
static const char *put_choice(char *text, const char *choices, int index, int value)
{
	const char *end = choices + strcspn(choices, "]}");

	for (; index > 0 && choices < end; index--)
		choices += strcspn(choices, "|]}") + 1;
	if (choices < end)
		str_append(text, ENTRY_TEXT_MAX, "%.*s", (int)strcspn(choices, "|]}"), choices);
	else
		str_append(text, ENTRY_TEXT_MAX, "%02XH", value);
	return end;
}

/* Fills in the command's text, and returns how many arguments it has. */
static int describe(struct decoder *d, const struct syntax *syntax, int values[DECODER_HEAD_MAX])
{
	const uint8_t *next = d->head + strlen(syntax->prefix);
	char *text = d->command.text;
	int code = *next++, count = 0;

	for (const char *at = syntax->form; *at; at++) {
		if (*at == '#') {
			str_append(text, ENTRY_TEXT_MAX, "%d", code - syntax->first);
		} else if (*at == '[') {
			at = put_choice(text, at + 1, code - syntax->first, code);
		} else if (*at != '%') {
			str_append(text, ENTRY_TEXT_MAX, "%c", *at);
		} else {
			int size = argument_size(d, *++at);
			int value = values[count++] = size == 2 ? next[0] << 8 | next[1] : next[0];

			next += size;
			if (*at == '{')
				at = put_choice(text, at + 1,
						syntax->endings
							? (int)(strchr(syntax->endings, value) -
								syntax->endings)
							: value,
						value);
			else
				str_append(text, ENTRY_TEXT_MAX,
					   *at == 'x'	? "%02XH"
					   : *at == 'c' ? "%c"
							: "%d",
					   value);
		}
	}
	return count;
}

static int tail_size(const struct syntax *syntax, const int *values, int last)
{
	int w = values[2] - values[0] + 1, h = values[3] - values[1] + 1;
	bool horizontal = syntax->tail == TAIL_IMAGE && (last == 'H' || last == 'h');

	switch (syntax->tail) {
	case TAIL_NONE:
		return 0;
	case TAIL_COUNTED:
		return last;
	case TAIL_FIXED:
		return syntax->size;
	case TAIL_TO_ZERO:
		return INT_MAX;
	default:
		return w <= 0 || h <= 0 ? 0 : horizontal ? (w + 7) / 8 * h : w * ((h + 7) / 8);
	}
}

/* Commands. */

static void list_command(struct decoder *d, enum joining joining, const char *remark)
{
	struct entry *command = &d->command;

	str_append(command->text, sizeof(command->text), "%s%s",
		   *remark && command->text[0] ? ", " : "", remark);
	command->kind = TRACE_SENT;
	command->joining = joining;
	listing_add(&d->listing, command);
	command->size = 0;
	command->text[0] = command->quote[0] = '\0';
}

static void end_command(struct decoder *d, enum joining joining, const char *remark)
{
	list_command(d, joining, remark);
	d->have = 0;
	d->in_tail = NULL;
}

static void quote(struct decoder *d, uint8_t byte)
{
	int32_t code = d->characters[byte];
	uint8_t utf8[5] = {0};

	if (code == 0 || utf8proc_encode_char(code, utf8) == 0)
		str_append(d->command.quote, ENTRY_QUOTE_MAX, "\\x%02X", byte);
	else
		str_append(d->command.quote, ENTRY_QUOTE_MAX, "%s%s",
			   code == '"' || code == '\\' ? "\\" : "", (const char *)utf8);
}

static void take_tail(struct decoder *d, uint8_t byte)
{
	bool ends = d->in_tail->tail == TAIL_TO_ZERO && byte == 0;

	if (d->in_tail->flags & SYNTAX_QUOTES && !ends)
		quote(d, byte);
	if (ends || --d->tail_left == 0)
		end_command(d, JOIN_NEVER, "");
}

static void end_head(struct decoder *d, const struct syntax *syntax)
{
	int values[DECODER_HEAD_MAX] = {0};
	int count = describe(d, syntax, values);

	if (syntax->flags & (SYNTAX_BINARY | SYNTAX_HEX))
		d->binary = syntax->flags & SYNTAX_BINARY;
	if (syntax->flags & SYNTAX_ASKS)
		replies_asked(d, d->command.text);
	d->in_tail = syntax;
	d->tail_left = tail_size(syntax, values, count > 0 ? values[count - 1] : 0);
	if (d->tail_left == 0)
		end_command(d, JOIN_REPEATS, "");
}

static void take_decoded(struct decoder *d, uint8_t byte)
{
	const struct language *language = d->language;
	const struct syntax *syntax = language->commands;

	if (d->in_tail) {
		take_tail(d, byte);
		return;
	}
	d->head[d->have++] = byte;
	while (syntax->form && !may_be(d, syntax))
		syntax++;
	if (syntax->form) {
		if (d->have == head_size(d, syntax))
			end_head(d, syntax);
	} else if (d->have == 1 && byte >= language->first_character &&
		   byte <= language->last_character) {
		quote(d, byte);
		end_command(d, JOIN_RUN, "text");
	} else {
		end_command(d, JOIN_RUN, "no known command");
	}
}

/* Escapes. */

static void take_escaped(struct decoder *d, uint8_t byte)
{
	static const char digits[] = "0123456789ABCDEF";

	if (d->digits == 2 && byte == HEX_PREFIX) {
		d->digits = 0;
		take_decoded(d, byte);
	} else if (!is_among(digits, byte)) {
		d->digits = 0;
		list_command(d, JOIN_NEVER, "with a broken escape");
	} else {
		d->escaped = d->escaped << 4 | (int)(strchr(digits, byte) - digits);
		if (--d->digits == 0)
			take_decoded(d, (uint8_t)d->escaped);
	}
}

static void take_payload(struct decoder *d, uint8_t byte, nsec at)
{
	struct entry *command = &d->command;

	/* The byte after the prefix is always the code. */
	if (d->have > 1 && !d->setup.literal && is_among(d->language->intercepts, byte))
		end_command(d, JOIN_NEVER, "cut short");
	if (command->size == ENTRY_BYTES_MAX) {
		list_command(d, JOIN_NEVER, "");
		str_format(command->text, sizeof(command->text), "continued");
	}
	if (command->size == 0)
		command->at = at;
	command->bytes[command->size++] = byte;
	if (d->digits > 0) {
		take_escaped(d, byte);
	} else if (byte == HEX_PREFIX && !d->binary) {
		d->digits = 2;
		d->escaped = 0;
	} else {
		take_decoded(d, byte);
	}
}

/* Packets. A command that spans several is listed in the last of them. */

static void take_framed(struct decoder *d, uint8_t byte, nsec at)
{
	int place = d->packet_at++;

	if (place == 0 && byte != PACKET_START) {
		decoder_list(d, at, TRACE_SENT, byte, JOIN_RUN, "outside a packet");
		d->packet_at = 0;
	} else if (place < 2) {
		decoder_list(d, at, TRACE_SENT, byte, JOIN_RUN, "packet");
		d->packet_length = byte;
	} else if (place < 2 + d->packet_length) {
		take_payload(d, byte, at);
	} else {
		decoder_list(d, at, TRACE_SENT, byte, JOIN_RUN, "end of packet");
		d->packet_at %= d->packet_length + 4;
	}
}

void decoder_feed(struct decoder *d, const struct trace_record *record)
{
	char note[TRACE_RECORD_BYTES + 1];

	if (record->kind == TRACE_NOTE) {
		str_format(note, sizeof(note), "%.*s", record->size, (const char *)record->bytes);
		listing_flush(&d->listing, NEVER);
		decoder_list(d, record->at, TRACE_NOTE, 0, JOIN_NEVER, note);
		return;
	}
	for (const uint8_t *byte = record->bytes; byte < record->bytes + record->size; byte++) {
		if (record->kind == TRACE_HEARD) {
			replies_heard(d, *byte, record->at);
		} else if (record->kind == TRACE_RESENT) {
			decoder_list(d, record->at, TRACE_RESENT, *byte, JOIN_RUN,
				     "filler, or a packet again");
		} else {
			replies_sent(d, *byte, record->at);
			(d->setup.mode == MODE_PACKET ? take_framed : take_payload)(d, *byte,
										    record->at);
		}
	}
}

void decoder_idle(struct decoder *d, nsec now)
{
	listing_flush(&d->listing, now);
}

void decoder_finish(struct decoder *d)
{
	if (d->command.size > 0)
		end_command(d, JOIN_NEVER, "unfinished when the trace ended");
	listing_flush(&d->listing, NEVER);
}
