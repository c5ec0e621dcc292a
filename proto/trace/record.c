#include "proto/trace/record.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct reading {
	const char *model;
	json_t *modules;
	int baud, parity, mode, height, address, width;
	bool literal, keeps_graphics;
};

#define AT(member) offsetof(struct reading, member)

static const struct field line_fields[] = {
	{"model", FIELD_NAME, AT(model), .required = true},
	{"modules", FIELD_ARRAY, AT(modules), .max = MODEL_ADDRESS_MAX, .required = true},
	{"height", FIELD_INT, AT(height), .min = 8, .max = MODEL_HEIGHT_MAX, .required = true},
	{"baud", FIELD_INT, AT(baud), .min = 1, .max = INT_MAX},
	{"parity", FIELD_CHOICE, AT(parity), .choices = CHOICES("none", "even")},
	{"mode", FIELD_CHOICE, AT(mode), .choices = CHOICES("std", "web", "packet")},
	{"literal", FIELD_BOOL, AT(literal)},
	{"keeps_graphics", FIELD_BOOL, AT(keeps_graphics)},
	{0},
};

static const struct field module_fields[] = {
	{"address", FIELD_INT, AT(address), .max = MODEL_ADDRESS_MAX, .required = true},
	{"width", FIELD_INT, AT(width), .min = 8, .max = MODEL_WIDTH_MAX, .required = true},
	{0},
};

bool trace_setup_read(json_t *json, struct trace_setup *setup, struct error *error)
{
	struct reading r = {0};

	if (!fields_read(line_fields, json, &r, error))
		return false;
	*setup = (struct trace_setup){.model = model_find(r.model),
				      .baud = r.baud,
				      .even_parity = r.parity,
				      .mode = (enum comms_mode)r.mode,
				      .literal = r.literal,
				      .keeps_graphics = r.keeps_graphics,
				      .height = r.height};
	if (!setup->model)
		return failure(error, ERR_BAD_VALUE, "unknown model \"%s\"", r.model);
	for (; setup->count < (int)json_array_size(r.modules); setup->count++) {
		if (!fields_read(module_fields, json_array_get(r.modules, (size_t)setup->count), &r,
				 error))
			return false;
		setup->addresses[setup->count] = r.address;
		setup->widths[setup->count] = r.width;
	}
	return setup->count > 0 || failure(error, ERR_BAD_VALUE, "there are no modules");
}

void trace_hex(const uint8_t *bytes, size_t size, char *text)
{
	static const char digits[] = "0123456789ABCDEF";

	for (size_t i = 0; i < size; i++) {
		if (i > 0)
			*text++ = ' ';
		*text++ = digits[bytes[i] >> 4];
		*text++ = digits[bytes[i] & 15];
	}
	*text = '\0';
}

bool trace_unhex(const char *text, struct trace_record *record)
{
	for (record->size = 0; *(text += strspn(text, " \t")); text += 2) {
		if (!isxdigit((unsigned char)text[0]) || !isxdigit((unsigned char)text[1]) ||
		    record->size == TRACE_RECORD_BYTES)
			return false;
		record->bytes[record->size++] =
			(uint8_t)strtoul((char[]){text[0], text[1], 0}, NULL, 16);
	}
	return true;
}
