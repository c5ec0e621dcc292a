/*
 * Widgets know nothing of variables. They are parsed from a resolved copy of the screen's source,
 * in which a `template` has become `text`, and {"var": PATH} has become the value. The copy shares
 * with the source whatever holds neither, and is the source itself if nothing does.
 */
#ifndef DAEMON_SCENE_RESOLVE_H
#define DAEMON_SCENE_RESOLVE_H

#include "base/field.h"
#include "daemon/scene/vars.h"

/* Says whether a writer may show a variable. */
struct gate {
	bool (*admits)(void *context, const char *name, struct error *error); /* NULL admits all */
	void *context;
};

/* What a source asks for. */
struct wants {
	int count, paths;
	size_t bytes; /* of its templates */
	char names[LIMIT_SCREEN_VARS][LIMIT_NAME + 1];
};

/* For the published descriptions: `template`, and the fields of {"var": PATH}. */
extern const struct field template_fields[], reference_fields[];
bool resolve_takes_var(const char *field);

/* Checks the templates and paths. The copy has blanks, which any widget takes, for the values. */
json_t *resolve_blank(json_t *source, struct gate gate, struct wants *wants, struct error *error);

/* The source again, with the shorthand that parsing has rewritten in its blank copy. */
json_t *resolve_undo(json_t *source, json_t *blank);

/* For a checked source. On failure, `culprit` is the path of the variable, or is empty. */
json_t *resolve_values(json_t *source, const struct vars *vars, char *culprit, size_t size,
		       struct error *error);

/* The path of the variable that fills the place at a JSON pointer, or NULL. */
const char *resolve_blame(json_t *source, const char *pointer);

#endif
