/*
 * Turns a trace's records into a listing. What is sent loses its packets' frames, then its escapes,
 * and is then matched with the family's syntax (decoder.c). What is heard is matched with what was
 * sent or asked (replies.c).
 */
#ifndef PROTO_TRACE_DECODER_H
#define PROTO_TRACE_DECODER_H

#include "proto/trace/listing.h"
#include "proto/trace/syntax.h"

enum { DECODER_HEAD_MAX = 12, DECODER_ECHOES_MAX = 8192 };

struct decoder {
	struct trace_setup setup;
	const struct language *language;
	int32_t characters[256]; /* 0 where it is not known */
	struct listing listing;

	int packet_at, packet_length;
	bool binary;
	int digits, escaped; /* that the escape still needs; its value so far */

	struct entry command; /* its bytes are as they were sent */
	uint8_t head[DECODER_HEAD_MAX];
	int have;
	const struct syntax *in_tail;
	int tail_left;

	char asked[ENTRY_TEXT_MAX / 2];
	int owed;    /* answers to that */
	bool tagged; /* the next byte is the value after a 'C' */
	bool astray; /* the last byte was not the echo that was due */
	size_t echo_head, echo_count;
	struct {
		nsec at;
		uint8_t byte;
	} echoes[DECODER_ECHOES_MAX];
};

/* The first byte that is sent must start a command. `binary` if hex mode is off by then. */
void decoder_init(struct decoder *decoder, const struct trace_setup *setup, bool binary,
		  void (*print)(void *context, const char *line), void *context);
void decoder_feed(struct decoder *decoder, const struct trace_record *record);

/* Nothing more has happened until `now`. */
void decoder_idle(struct decoder *decoder, nsec now);
void decoder_finish(struct decoder *decoder);

/* For the decoder's own files. */
void decoder_list(struct decoder *decoder, nsec at, enum trace_kind kind, uint8_t byte,
		  enum joining joining, const char *text);
void replies_sent(struct decoder *decoder, uint8_t byte, nsec at);
void replies_asked(struct decoder *decoder, const char *name);
void replies_heard(struct decoder *decoder, uint8_t byte, nsec at);

#endif
