/*
 * A trace as a text file. It has CAPTURE_TITLE, the setup as one line of JSON, and then a line for
 * each record: seconds, its kind, and its bytes in hex. A line that starts with # is for people.
 */
#ifndef PROTO_TRACE_CAPTURE_H
#define PROTO_TRACE_CAPTURE_H

#include <stdio.h>

#include "proto/trace/record.h"

#define CAPTURE_TITLE "vfdd capture 1"

enum { CAPTURE_BYTES_MAX = 64 << 20 };

/* These return the bytes written, or a negative number. */
int capture_write_head(FILE *file, const json_t *setup);
int capture_write_record(FILE *file, const struct trace_record *record);
int capture_write_comment(FILE *file, const char *text);

struct capture {
	struct trace_setup setup;
	char *text, *rest;
	int line;
};

/* Whether the file claims to be one, of any version and in any encoding. */
bool capture_is_one(const uint8_t *bytes, size_t size);

/* Reads as far as the first record. Close it even if this fails. */
bool capture_open(struct capture *capture, const uint8_t *bytes, size_t size, struct error *error);

/* 1 with the next record, 0 at the end, or -1 with an error that names the line. */
int capture_next(struct capture *capture, struct trace_record *record, struct error *error);
void capture_close(struct capture *capture);

#endif
