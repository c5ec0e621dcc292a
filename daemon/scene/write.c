/* A whole new screen is built first, and takes the old one's place only if all went well. */
#include <stdlib.h>
#include <string.h>

#include "daemon/scene/admit.h"
#include "daemon/scene/image/album.h"
#include "daemon/scene/view.h"

static struct client *find_client(const struct scene *scene, const char *name)
{
	struct client *client;

	LIST_FOREACH (client, &scene->clients, link)
		if (strcmp(client->name, name) == 0)
			break;
	return client;
}

/* FNV-1a. Names that collide only cost a longer walk. */
static uint32_t hash_on(uint32_t hash, const char *text)
{
	for (; *text; text++)
		hash = (hash ^ (unsigned char)*text) * UINT32_C(16777619);
	return hash;
}

static struct bucket *bucket_of(struct screen_key key)
{
	uint32_t hash = hash_on(hash_on(UINT32_C(2166136261), key.client), key.name);

	return &key.target->buckets[(hash ^ hash >> 16) % TARGET_BUCKETS];
}

static struct screen *find(struct screen_key key, bool staged)
{
	struct screen *screen;

	LIST_FOREACH (screen, bucket_of(key), bucket_link)
		if (!screen->gone && screen->staged == staged &&
		    strcmp(screen->name, key.name) == 0 &&
		    strcmp(screen->client->name, key.client) == 0)
			break;
	return screen;
}

struct screen *scene_find(const struct scene *scene, struct screen_key key)
{
	return find(key, false);
}

struct screen *scene_find_staged(struct screen_key key)
{
	return find(key, true);
}

void screen_enrol(struct screen *screen)
{
	struct bucket *bucket = bucket_of(screen_key(screen));

	LIST_INSERT_HEAD(bucket, screen, bucket_link);
	screen->client->references++;
}

/* From here to has_fonts(), they do nothing that is too long for the loop. */
static void hold_fonts_back(struct scene *scene)
{
	if (!scene->album)
		return;
	if (scene->album->font)
		fonts_offer(scene->fonts, scene->album->font);
	font_job_destroy(scene->album->font);
	fonts_hold_back(scene->fonts);
}

static bool has_fonts(struct scene *scene, struct sheet *sheets, struct error *error)
{
	struct album *album = scene->album;

	if (!album)
		return true;
	for (struct sheet *sheet = sheets; sheet; sheet = sheet->next)
		sheet_try_fonts(sheet);
	if (fonts_let_go(scene->fonts, &album->font))
		return true;
	album->awaited = album->font != NULL;
	return failure_memory(error); /* which is not seen if it is awaited */
}

static struct client *add_client(struct scene *scene, const char *name)
{
	struct client *client = calloc(1, sizeof(*client));

	if (client) {
		str_format(client->name, sizeof(client->name), "%s", name);
		LIST_INSERT_HEAD(&scene->clients, client, link);
	}
	return client;
}

void scene_account(struct scene *scene, struct screen *screen, int sign)
{
	screen->client->screens += sign;
	screen->client->weight += (size_t)sign * screen->weight;
	scene->screen_count += sign;
	scene->load += sign * screen->load;
	scene->place_load += sign * screen->place_load;
	screen->counted = sign > 0;
	scene->weight += (size_t)sign * screen->weight;
}

void screen_dismiss(struct scene *scene, struct screen *screen)
{
	struct client *client = screen->client;

	if (screen->counted)
		scene_account(scene, screen, -1);
	LIST_REMOVE(screen, bucket_link);
	screen_destroy(screen);
	if (--client->references > 0)
		return;
	LIST_REMOVE(client, link);
	free(client);
}

static void unlink_and_destroy(struct scene *scene, struct screen *screen)
{
	screen_unstack(screen);
	TAILQ_REMOVE(&screen->target->screens, screen, target_link);
	screen_dismiss(scene, screen);
}

static void reap(struct scene *scene, bool visible_too)
{
	for (struct screen *screen = TAILQ_FIRST(&scene->leaving), *next; screen; screen = next) {
		next = TAILQ_NEXT(screen, link);
		if (!visible_too && screen_is_visible(screen))
			continue;
		TAILQ_REMOVE(&scene->leaving, screen, link);
		unlink_and_destroy(scene, screen);
	}
}

void scene_reap(struct scene *scene)
{
	reap(scene, true);
}

void scene_reap_unseen(struct scene *scene)
{
	reap(scene, false);
}

static void take_over(struct view *view, struct view *old, const struct descent *descent,
		      enum write_kind kind, struct instant now)
{
	bool was_seen = old->state.visible;

	view_age(old, now);
	view_continue(view, old, descent);
	/* New content from a PUT comes on as the first did. */
	bool comes_on = was_seen && kind != WRITE_PATCH && view->screen->content->transition &&
			!descent->equal;
	const struct bitmap *was = comes_on ? view_render(old, now) : NULL;
	view_take_caches(view, old, descent);
	if (was && view_begin_transition(view))
		bitmap_blit(view->before, was, old->area.x - view->area.x,
			    old->area.y - view->area.y, bitmap_bounds(view->before), BLEND_OPAQUE);
	if (kind != WRITE_PATCH)
		view->state.turns_done = 0;
	if (kind == WRITE_RESTART)
		view_restart(view);
	for (int i = 0; i < view->count; i++)
		if (view->rungs[i].visible)
			view_changes(view, view->members[i].display);
}

/* A client that keeps sending the same screen does not wear the disk. */
static bool changes_store(const struct screen *screen, const struct screen *old, bool equal)
{
	const struct content *content = screen->content;

	if (!old || !screen_is_stored(old))
		return screen_is_stored(screen);
	return content->ttl > 0 || content->turns > 0 || !equal;
}

static const char *reason_of(const struct screen *screen)
{
	return screen->binding ? screen->binding->hindrance.reason : "";
}

static bool stacks_alike(const struct content *a, const struct content *b)
{
	return a->layer == b->layer && a->order == b->order && a->enabled == b->enabled &&
	       a->blend == b->blend && (a->dwell > 0) == (b->dwell > 0) &&
	       place_equal(a->place, b->place);
}

void screen_install(struct scene *scene, struct screen *screen, struct screen *old,
		    enum write_kind kind, struct instant now)
{
	struct descent descent;

	if (old)
		content_trace(screen->content, old->content, &descent);
	screen->serial = old ? old->serial : ++scene->serial;
	screen->in_play_at = old ? old->in_play_at : 0;
	scene_account(scene, screen, 1);
	for (int i = 0; old && i < screen->view_count; i++)
		take_over(&screen->views[i], &old->views[i], &descent,
			  kind == WRITE_REFRESH ? WRITE_PATCH : kind, now);
	screen_stack(screen, old);
	for (struct sheet *sheet = screen->sheets; sheet; sheet = sheet->next)
		sheet_warm(sheet);
	if (!old || (kind != WRITE_REFRESH && !str_same(reason_of(old), reason_of(screen))) ||
	    !stacks_alike(screen->content, old->content))
		screen_note_restacking(screen);
	if (kind != WRITE_REFRESH)
		scene->hooks.event(scene->hooks.context, SCREEN_WRITTEN, screen, NULL);
	if (kind != WRITE_REFRESH && changes_store(screen, old, old && descent.equal))
		scene->hooks.stored(scene->hooks.context);
	screen_enrol(screen);
	if (!old) {
		TAILQ_INSERT_TAIL(&scene->screens, screen, link);
		TAILQ_INSERT_TAIL(&screen->target->screens, screen, target_link);
		return;
	}
	TAILQ_INSERT_BEFORE(old, screen, link);
	TAILQ_INSERT_BEFORE(old, screen, target_link);
	TAILQ_REMOVE(&scene->screens, old, link);
	unlink_and_destroy(scene, old);
}

/* `model` may lend it what has been decoded. Without one, the screen that it replaces does. */
static struct screen *write_after(struct scene *scene, struct screen_key key, json_t *source,
				  const struct screen *model, enum write_kind kind,
				  struct instant now, struct error *error)
{
	struct widget_context context = {scene->fonts,
					 now,
					 scene->album,
					 {0, 0, key.target->width, key.target->height},
					 scene->budget != NULL};
	struct screen *old = find(key, scene->staged_vars);
	struct client *client = old ? old->client : find_client(scene, key.client);

	model = model ? model : old;
	struct binding *binding;
	struct content *content = binding_parse(&binding, scene, source,
						model ? model->content : NULL, &context, error);
	if (!content)
		return NULL;
	hold_fonts_back(scene);
	struct screen *screen = screen_create(scene, key, content, binding, now, error);
	bool ok = screen && admit_size(scene, client, screen, old, error) &&
		  admit_work(scene, screen, old, error);
	ok = has_fonts(scene, ok ? screen->sheets : NULL, error) && ok;
	if (!screen) {
		binding_destroy(binding);
		return NULL;
	}
	screen_bind(screen, binding);
	if (ok) {
		screen->client = client ? client : add_client(scene, key.client);
		if (screen->client && scene->staged_vars)
			screen_stage(scene, screen, old);
		else if (screen->client)
			screen_install(scene, screen, old, kind, now);
		if (screen->client)
			return screen;
		error_memory(error);
	}
	screen_destroy(screen);
	return NULL;
}

struct screen *scene_write(struct scene *scene, struct screen_key key, json_t *source,
			   enum write_kind kind, struct instant now, struct error *error)
{
	return write_after(scene, key, source, NULL, kind, now, error);
}

struct screen *scene_copy(struct scene *scene, struct target *target, const struct screen *original,
			  struct instant now, struct error *error)
{
	return write_after(scene,
			   (struct screen_key){target, original->client->name, original->name},
			   original->content->source, original, WRITE_PUT, now, error);
}

struct screen *scene_patch(struct scene *scene, struct screen *screen, json_t *patch,
			   struct instant now, struct error *error)
{
	struct screen_key key = screen_key(screen);
	json_t *source = content_patch(screen->content, patch, error);

	if (!source)
		return NULL;
	screen = scene_write(scene, key, source, WRITE_PATCH, now, error);
	if (!screen)
		content_blame_patch(source, patch, error);
	json_decref(source);
	return screen;
}

/* It stays on its clusters until they have settled, since a transition starts from its picture. */
void scene_remove(struct scene *scene, struct screen *screen)
{
	screen->gone = true;
	scene_account(scene, screen, -1);
	screen_note_restacking(screen);
	scene->hooks.event(scene->hooks.context, SCREEN_WRITTEN, screen, NULL);
	for (int i = 0; i < screen->view_count; i++)
		view_cluster(&screen->views[i])->due = 0;
	TAILQ_REMOVE(&scene->screens, screen, link);
	TAILQ_INSERT_TAIL(&scene->leaving, screen, link);
	if (screen_is_stored(screen))
		scene->hooks.stored(scene->hooks.context);
}

void scene_remove_client(struct scene *scene, const char *name)
{
	const struct client *client = find_client(scene, name);

	for (struct screen *screen = TAILQ_FIRST(&scene->screens), *next; client && screen;
	     screen = next) {
		next = TAILQ_NEXT(screen, link);
		if (screen->client == client)
			scene_remove(scene, screen);
	}
}
