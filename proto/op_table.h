/* Shorthand for the tables of ops. `at` is the index of the byte that an argument goes into. */
#ifndef PROTO_OP_TABLE_H
#define PROTO_OP_TABLE_H

#include "proto/op.h"

// clang-format off
#define BYTES(...) sizeof((uint8_t[]){__VA_ARGS__}), {__VA_ARGS__}
#define NUMBER(name, min, max, at) {name, ARG_NUMBER, min, max, REQUIRED, at}
#define OPTIONAL(name, min, max, fallback, at, shift) {name, ARG_NUMBER, min, max, fallback, at, shift}
#define FLAG(name, fallback, at, shift) {name, ARG_FLAG, 0, 1, fallback, at, shift}
#define CHOICE(name, fallback, at, shift, ...) \
	{name, ARG_CHOICE, 0, 0, fallback, at, shift, (const char *const[]){__VA_ARGS__, NULL}}
#define POINT(x, y, at) {x, ARG_X, 0, 0, REQUIRED, at}, {y, ARG_Y, 0, 0, REQUIRED, (at) + 1}
#define CORNERS(at) POINT("x1", "y1", at), POINT("x2", "y2", (at) + 2)
#define DATA(min, max) {"data", ARG_BYTES, min, max, REQUIRED, NOWHERE}
#define TEXT(min, max) {"text", ARG_TEXT, min, max, REQUIRED, NOWHERE}
#define COMMANDS {"commands", ARG_OPS, 0, 255, REQUIRED, NOWHERE}
#define SCREEN {"screen", ARG_SCREEN, 0, 0, REQUIRED, NOWHERE}
// clang-format on

#endif
