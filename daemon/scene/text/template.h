/*
 * Text with gaps for JSON values: "{path}", "{path:format}" and "{path:format|stand-in}", with
 * "{{" and "}}" for braces. docs/variables.md has the formats. A value is never read as a template.
 */
#ifndef DAEMON_SCENE_TEXT_TEMPLATE_H
#define DAEMON_SCENE_TEXT_TEMPLATE_H

#include <jansson.h>

#include "base/error.h"

enum { LIMIT_PATH_BYTES = 128, LIMIT_GAP_WIDTH = 64, LIMIT_GAP_DECIMALS = 15 };

/* The value at a dotted path, borrowed, or NULL. */
typedef json_t *template_lookup(void *arg, const char *path);

/* Is told each path, and may refuse it. */
typedef bool template_visit(void *arg, const char *path, struct error *error);

/* An error's message starts with the place, as "character 7". `visit` may be NULL. */
bool template_check(const char *template, template_visit *visit, void *arg, struct error *error);

bool template_check_path(const char *path, struct error *error);

/*
 * Where a gap has no stand-in, a value that is missing or null is ERR_NOT_FOUND, and an array or
 * object is ERR_BAD_VALUE. A result that does not fit is ERR_TOO_LARGE.
 */
bool template_render(const char *template, template_lookup *lookup, void *arg, char *out,
		     size_t size, struct error *error);

/* The same, but such a gap is left empty, so that it can fail only for size. */
bool template_render_blanks(const char *template, template_lookup *lookup, void *arg, char *out,
			    size_t size, struct error *error);

/* A template_lookup whose `arg` is a json_t. Steps are keys or indexes; -1 is the last item. */
json_t *template_follow(void *root, const char *path);

#endif
