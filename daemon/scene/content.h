/* What a client wrote for a screen, checked and parsed. It never changes; a write makes a new one.
 */
#ifndef DAEMON_SCENE_CONTENT_H
#define DAEMON_SCENE_CONTENT_H

#include "daemon/scene/when.h"
#include "daemon/scene/widgets/widget.h"

enum transition { TRANSITION_NONE, TRANSITION_WIPE, TRANSITION_SLIDE, TRANSITION_DISSOLVE };

struct content {
	json_t *source;
	json_t *resolved; /* what was parsed in its place, if it shows variables; see resolve.h */
	int layer, blend, order, turns, transition;
	struct place place;
	double ttl, dwell, transition_time;
	bool enabled, persist, wake;
	struct when when;
	size_t weight; /* about how many bytes it keeps */
	struct {
		json_t *widgets, *when;
		const char *text, *image;
	} raw;
	int widget_count; /* with those in rows and columns */
	int slot_count;
	nsec reading; /* its widgets' together */
	struct widget *widgets[];
};

extern const struct field content_fields[];

/* It keeps a reference to `source`, and may rewrite shorthand in it. */
struct content *content_parse(json_t *source, const struct content *old,
			      const struct widget_context *context, struct error *error);
void content_destroy(struct content *content);

/* The field of that name at the top of a screen, the shorthands' own included; or NULL. */
const struct field *content_find_field(const char *name);

/* The index of the widget in `old` that the one at `index` with this id replaces, or -1. */
int content_counterpart(const struct content *old, const char *id, int index);

/* How a screen's content stands to what it replaces. It is worked out once, for all its views. */
struct descent {
	bool equal;
	struct lineage {
		int before; /* the widget's counterpart, or -1 */
		bool same, goes_on;
	} widgets[LIMIT_WIDGETS];
};

void content_trace(const struct content *content, const struct content *old,
		   struct descent *descent);

/* A new source with the merge patch applied. It shares with the old what has not changed. */
json_t *content_patch(const struct content *content, json_t *patch, struct error *error);

/* The same for a source that has not been parsed. */
json_t *content_patch_source(json_t *source, json_t *patch, struct error *error);

/* Rewrites a path into the patched source's widgets as the path into the patch. */
void content_blame_patch(json_t *patched, json_t *patch, struct error *error);

#endif
