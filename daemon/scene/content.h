/* What a client wrote for a screen, checked and parsed. It never changes; a write makes a new one.
 */
#ifndef DAEMON_SCENE_CONTENT_H
#define DAEMON_SCENE_CONTENT_H

#include "daemon/scene/when.h"
#include "daemon/scene/widgets/widget.h"

enum transition { TRANSITION_NONE, TRANSITION_WIPE, TRANSITION_SLIDE, TRANSITION_DISSOLVE };

struct spec {
	json_t *source;
	int layer, blend, turns, transition;
	struct rect place; /* w and h may be UNSET */
	double ttl, dwell, transition_time;
	bool persist, wake;
	struct when when;
	size_t weight; /* about how many bytes it keeps */
	struct {
		json_t *widgets, *when;
		const char *text, *image;
	} raw;
	int widget_count;
	struct widget *widgets[];
};

extern const struct field spec_fields[];

/* It keeps a reference to `source`, and may rewrite shorthand in it. */
struct spec *spec_parse(json_t *source, const struct spec *old,
			const struct widget_context *context, struct error *error);
void spec_destroy(struct spec *spec);

/* The field of that name at the top of a screen, the shorthands' own included; or NULL. */
const struct field *spec_find_field(const char *name);

/* The index of the widget in `old` that the one at `index` with this id replaces, or -1. */
int spec_counterpart(const struct spec *old, const char *id, int index);

/* A new source with the merge patch applied. It shares with the old what has not changed. */
json_t *spec_patch(const struct spec *spec, json_t *patch, struct error *error);

/* Rewrites a path into the patched source's widgets as the path into the patch. */
void spec_blame_patch(json_t *patched, json_t *patch, struct error *error);

#endif
