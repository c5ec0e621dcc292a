#include "proto/trace/capture.h"

#include <stdlib.h>
#include <string.h>

#include "base/decode.h"
#include "base/json.h"

#define ANY_TITLE "vfdd capture "
#define SECONDS_MAX 1e8

enum { SETUP_DEPTH = 4, LONGEST_MARK = 4 };

int capture_write_head(FILE *file, const json_t *setup)
{
	char *text = json_dumps(setup, JSON_COMPACT);
	int written = text ? fprintf(file, CAPTURE_TITLE "\n%s\n", text) : -1;

	free(text);
	return written;
}

int capture_write_record(FILE *file, const struct trace_record *record)
{
	char text[3 * TRACE_RECORD_BYTES + 1];

	if (record->kind == TRACE_NOTE)
		str_format(text, sizeof(text), "%.*s", record->size, (const char *)record->bytes);
	else
		trace_hex(record->bytes, record->size, text);
	return fprintf(file, "%.6f %c %s\n", nsec_to_seconds(record->at), record->kind, text);
}

int capture_write_comment(FILE *file, const char *text)
{
	return fprintf(file, "#%s\n", text);
}

/* Without its byte-order mark and its zeros, the title is the same in every encoding. */
bool capture_is_one(const uint8_t *bytes, size_t size)
{
	const char *wanted = ANY_TITLE;

	for (size_t i = 0; i < size && *wanted; i++) {
		if (bytes[i] == 0 || (i < LONGEST_MARK && bytes[i] > 0x7F))
			continue;
		if (bytes[i] != (uint8_t)*wanted++)
			return false;
	}
	return !*wanted;
}

static char *next_line(struct capture *capture)
{
	capture->line++;
	return strsep(&capture->rest, "\n");
}

bool capture_open(struct capture *capture, const uint8_t *bytes, size_t size, struct error *error)
{
	*capture = (struct capture){.text = decode_text(bytes, size, error)};
	if (!(capture->rest = capture->text))
		return false;
	if (!str_same(next_line(capture), CAPTURE_TITLE))
		return failure(error, ERR_BAD_VALUE,
			       "line 1: this release reads only \"" CAPTURE_TITLE "\"");
	const char *line = next_line(capture);
	if (!line)
		return failure(error, ERR_BAD_VALUE, "line 2: the settings are missing");
	json_t *setup = json_parse(line, strlen(line), SETUP_DEPTH, error);
	bool ok = setup && trace_setup_read(setup, &capture->setup, error);
	json_decref(setup);
	if (!ok)
		error_prefix(error, "line 2");
	return ok;
}

static bool parse_record(const char *line, struct trace_record *record)
{
	static const char kinds[] = {TRACE_SENT, TRACE_RESENT, TRACE_HEARD, TRACE_NOTE, '\0'};
	char *rest;
	double seconds = strtod(line, &rest);

	if (rest == line || !(seconds >= 0 && seconds < SECONDS_MAX))
		return false;
	rest += strspn(rest, " \t");
	*record = (struct trace_record){nsec_from_seconds(seconds), (uint8_t)*rest};
	return *rest && strchr(kinds, *rest) &&
	       (*rest == TRACE_NOTE || trace_unhex(rest + 1, record));
}

int capture_next(struct capture *capture, struct trace_record *record, struct error *error)
{
	for (const char *line; (line = next_line(capture));) {
		line += strspn(line, " \t");
		if (!*line || *line == '#')
			continue;
		if (parse_record(line, record))
			return 1;
		/* Whatever was writing it has been killed. */
		if (!capture->rest)
			break;
		error_set(error, ERR_BAD_VALUE,
			  "line %d: expected seconds, one of > + < !, and up to %d bytes in hex",
			  capture->line, TRACE_RECORD_BYTES);
		return -1;
	}
	return 0;
}

void capture_close(struct capture *capture)
{
	free(capture->text);
}
