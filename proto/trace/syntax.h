/* Each family's commands as they are read off the wire, under the names of its ops. */
#ifndef PROTO_TRACE_SYNTAX_H
#define PROTO_TRACE_SYNTAX_H

#include "proto/model.h"

/* What follows a command's arguments. */
enum tail {
	TAIL_NONE,
	TAIL_COUNTED, /* as many bytes as the last argument says */
	TAIL_FIXED,
	TAIL_TO_ZERO,
	TAIL_COLUMNS, /* the area of the first four arguments, in vertical bytes */
	TAIL_IMAGE,   /* the same; or in horizontal ones, after the letter H or h */
};

enum syntax_flag {
	SYNTAX_ASKS = 1 << 0,
	SYNTAX_QUOTES = 1 << 1, /* its tail is text */
	SYNTAX_BINARY = 1 << 2, /* it turns hex mode off */
	SYNTAX_HEX = 1 << 3,
};

/*
 * A command is its prefix, a code from `first` to `last`, its arguments and its tail. In `form`:
 *
 *   #  [a|b]    how far the code is from `first`: as a number, or as a choice
 *   %d %x %c    an argument: in decimal, in hex, or as a letter
 *   %X          an x coordinate, which some models give two bytes
 *   %{a|b}      an argument as a choice: by its value, or by its place in `endings`
 */
struct syntax {
	const char *prefix;
	uint8_t first, last;
	const char *form;
	unsigned needs; /* quirks of the model */
	unsigned flags;
	enum tail tail;
	int size;	     /* of a fixed tail */
	const char *endings; /* if not NULL, its last argument is one of these */
};

struct language {
	const struct family *family;
	const struct syntax *commands; /* ends with a NULL form */
	uint8_t first_character, last_character;
	int (*character)(int32_t code);
	bool escapes;		/* 60H is a prefix */
	const char *intercepts; /* bytes that end any command, unless they are literal */
};

const struct language *language_of(const struct model *model);

#endif
