/* What a trace is made of: the settings of its line, and then records. */
#ifndef PROTO_TRACE_RECORD_H
#define PROTO_TRACE_RECORD_H

#include "base/field.h"
#include "proto/model.h"

/* Each is also its mark in a listing or a capture. */
enum trace_kind {
	TRACE_SENT = '>',
	TRACE_RESENT = '+', /* a packet that goes again, or the filler before that */
	TRACE_HEARD = '<',
	TRACE_NOTE = '!', /* its bytes are text */
};

enum { TRACE_RECORD_BYTES = 21 };

struct trace_record {
	nsec at;
	uint8_t kind, size;
	bool starts; /* a plan, and so a command */
	uint8_t bytes[TRACE_RECORD_BYTES];
};

struct trace_setup {
	const struct model *model;
	int baud; /* 0 on a bus */
	bool even_parity;
	enum comms_mode mode;
	bool literal, keeps_graphics;
	int height, count;
	int addresses[MODEL_ADDRESS_MAX], widths[MODEL_ADDRESS_MAX];
};

/* From the `setup` of the method port.trace. */
bool trace_setup_read(json_t *json, struct trace_setup *setup, struct error *error);

/* Bytes as "1B 43". The text needs three characters for each, and one more. */
void trace_hex(const uint8_t *bytes, size_t size, char *text);

/* Fills the record from such text. False if it is not that, or is too long. */
bool trace_unhex(const char *text, struct trace_record *record);

#endif
