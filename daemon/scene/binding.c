#include "daemon/scene/binding.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/scene/scene.h"
#include "daemon/scene/text/template.h"

/* Looking one up costs about as much as parsing this many bytes. */
enum { PATH_WEIGHT = 128 };

void binding_dequeue(struct binding *binding)
{
	if (binding->queue)
		TAILQ_REMOVE(binding->queue, binding, link);
	binding->queue = NULL;
}

void binding_enqueue(struct binding *binding, struct binding_list *queue)
{
	binding_dequeue(binding);
	TAILQ_INSERT_TAIL(queue, binding, link);
	binding->queue = queue;
}

void binding_outdate(struct binding *binding)
{
	if (binding->queue != &binding->vars->stale)
		binding_enqueue(binding, &binding->vars->stale);
}

void binding_destroy(struct binding *binding)
{
	if (!binding)
		return;
	binding_dequeue(binding);
	for (int i = 0; i < binding->count; i++)
		vars_remove_use(binding->vars, &binding->uses[i]);
	free(binding);
}

static struct binding *create(struct vars *vars, const struct wants *wants)
{
	size_t count = (size_t)wants->count;
	size_t size = sizeof(struct binding) + count * sizeof(struct use);
	struct binding *binding = calloc(1, size);

	if (!binding)
		return NULL;
	binding->vars = vars;
	binding->weight = size + count * sizeof(struct var) + wants->bytes +
			  (size_t)wants->paths * PATH_WEIGHT;
	for (; binding->count < wants->count; binding->count++) {
		struct use *use = &binding->uses[binding->count];

		use->binding = binding;
		if (!vars_add_use(vars, wants->names[binding->count], use)) {
			binding_destroy(binding);
			return NULL;
		}
	}
	return binding;
}

/* It takes the source. */
static void keep_source(struct content *content, json_t *source)
{
	content->resolved = content->source;
	content->source = source;
}

void hindrance_set(struct hindrance *hindrance, const char *path, const struct error *error)
{
	str_format(hindrance->var, sizeof(hindrance->var), "%.*s", (int)strcspn(path, "."), path);
	str_format(hindrance->reason, sizeof(hindrance->reason), "%s", error->message);
	str_make_printable(hindrance->reason);
}

struct content *binding_reparse(const struct vars *vars, const struct content *old,
				const struct widget_context *context, struct hindrance *hindrance)
{
	char culprit[LIMIT_PATH_BYTES + 1];
	struct error error;
	json_t *resolved = resolve_values(old->source, vars, culprit, sizeof(culprit), &error);

	hindrance->var[0] = hindrance->reason[0] = '\0';
	if (!resolved) {
		hindrance_set(hindrance, culprit, &error);
		return NULL;
	}
	struct content *content = content_parse(resolved, old, context, &error);
	json_decref(resolved);
	if (content) {
		keep_source(content, json_incref(old->source));
		return content;
	}
	const char *path = resolve_blame(old->source, error.path);
	if (path)
		error_prefix(&error, "%s does not suit %s", path, error.path);
	hindrance_set(hindrance, path ? path : "", &error);
	return NULL;
}

/* It takes the content, which has been parsed from blanks. */
static struct content *fill(struct binding **binding, struct scene *scene,
			    const struct wants *wants, json_t *source, struct content *blank,
			    const struct widget_context *context)
{
	json_t *tidy = resolve_undo(source, blank->source);
	struct hindrance hindrance;

	if (tidy)
		keep_source(blank, tidy);
	if (!tidy || !(*binding = create(&scene->vars, wants))) {
		content_destroy(blank);
		return NULL;
	}
	const struct vars *others = scene->lent_vars ? scene->lent_vars : scene->staged_vars;
	struct content *content =
		binding_reparse(others ? others : &scene->vars, blank, context, &hindrance);
	(*binding)->hindrance = hindrance;
	if (!content)
		return blank;
	content_destroy(blank);
	return content;
}

struct content *binding_parse(struct binding **binding, struct scene *scene, json_t *source,
			      const struct content *old, const struct widget_context *context,
			      struct error *error)
{
	struct wants wants;
	json_t *blank = resolve_blank(source, scene->gate, &wants, error);
	struct content *content = blank ? content_parse(blank, old, context, error) : NULL;
	bool plain = blank == source;

	*binding = NULL;
	json_decref(blank);
	if (!content || plain)
		return content;
	if (!(content = fill(binding, scene, &wants, source, content, context))) {
		error_memory(error);
	} else if (scene->lent_vars && (*binding)->hindrance.reason[0]) {
		/* A picture that is taken once cannot wait for a value. */
		error_set(error, ERR_UNSUPPORTED, "the screen would be hidden: %s",
			  (*binding)->hindrance.reason);
		binding_destroy(*binding);
		content_destroy(content);
		return NULL;
	}
	return content;
}
