/*
 * A field of a JSON object, as one record: parsing, checking, error messages and the published
 * descriptions all come from it. A table of them ends with a NULL name.
 */
#ifndef BASE_FIELD_H
#define BASE_FIELD_H

#include <jansson.h>
#include <limits.h>

#include "base/error.h"
#include "base/suggest.h"

#define UNSET INT_MIN

enum field_kind {
	FIELD_INT,    /* int, within min and max */
	FIELD_LENGTH, /* struct length: the same, or a string such as "50%" */
	FIELD_NUMBER, /* double, within min and max */
	FIELD_BOOL,   /* bool */
	FIELD_SWITCH, /* a boolean in an int, so that it can stay UNSET */
	FIELD_TEXT,   /* const char *, of up to max bytes */
	FIELD_NAME,   /* the same, but not empty, and with no control character or slash */
	FIELD_CHOICE, /* int: the index among the choices */
	FIELD_ARRAY,  /* json_t *, of up to max items */
	FIELD_OBJECT, /* json_t * */
	FIELD_ANY,    /* json_t *, for its reader to check */
};

enum { LENGTH_WHOLE = 10000, LENGTH_PERCENT_MAX = 1000 };

struct length {
	int amount;
	bool relative; /* LENGTH_WHOLE stands for all of something else */
};

struct field {
	const char *name;
	enum field_kind kind;
	size_t offset;
	const char *help;
	double min, max;
	const char *const *choices; /* ends with NULL */
	bool required;
	bool exact; /* a FIELD_INT that counts or names something, so a fraction is not rounded */
};

#define CHOICES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* `tables` ends with NULL. */
const struct field *field_find(const struct field *const *tables, const char *name);
void fields_offer(const struct field *const *tables, struct suggestion *suggestion);

/* Fails unless `object` is an object and every key is in one of the tables. */
bool fields_known(const struct field *const *tables, json_t *object, struct error *error);

/*
 * Stores the table's fields in `out`, borrowing from `object`. What is absent or null is left.
 * It tidies them first.
 */
bool fields_read(const struct field *table, json_t *object, void *out, struct error *error);

/* fields_known(), then fields_read(). */
bool fields_parse(const struct field *const *tables, json_t *object, void *out,
		  struct error *error);

/* Rewrites the table's fields in the form that their schema has; see loose_value(). */
bool fields_tidy(const struct field *table, json_t *object, struct error *error);

/* Removes the tables' fields that are null, which is as good as absent. */
void fields_drop_nulls(const struct field *const *tables, json_t *object);

/* The index of the choice that `word` means. */
bool field_choose(const char *const *choices, const char *what, const char *word, int *index,
		  struct error *error);

bool field_check_name(const char *what, const char *name, struct error *error);

#endif
