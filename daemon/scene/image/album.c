#include "daemon/scene/image/album.h"

#include <stdlib.h>
#include <string.h>

#include "base/base64.h"

/* What one write may decode on the loop. Even so few bytes can inflate for some milliseconds. */
enum { QUICK_BYTES = 6 << 10, QUICK_PIXELS = 1 << 16 };

struct file {
	uint8_t *bytes;
	size_t size;
	struct image_cost cost;
};

struct print {
	json_t *data, *smaller;
	struct image_room room;
	struct file file; /* while it is being developed */
	struct image *image;
	bool failed;
	struct error error;
	SLIST_ENTRY(print) link;
};

static bool open_file(struct file *file, const json_t *data, struct image_room room,
		      struct error *error)
{
	const char *text = json_string_value(data);
	const char *comma = strncmp(text, "data:", 5) == 0 ? strchr(text, ',') : NULL;

	text = comma ? comma + 1 : text;
	file->bytes = base64_decode(text, &file->size, error);
	/* The formats that are text may come as they are. */
	if (!file->bytes && image_sniff(text, file->size = strlen(text)) &&
	    !(file->bytes = (uint8_t *)strdup(text)))
		error_memory(error);
	if (!file->bytes && error->code == ERR_BAD_VALUE)
		str_append(error->message, sizeof(error->message),
			   "; send the file's contents, as vfdd opens no URL or path");
	if (file->bytes && file->size > LIMIT_PICTURE_BYTES)
		return failure(error, ERR_TOO_LARGE, "the limit for a picture is %d MiB",
			       LIMIT_PICTURE_BYTES >> 20);
	return file->bytes && image_price(file->bytes, file->size, room, &file->cost, error);
}

static void close_file(struct file *file)
{
	free(file->bytes);
	file->bytes = NULL;
}

static bool is_undeveloped(const struct print *print)
{
	return !print->image && !print->failed;
}

static struct print *find(const struct album *album, const json_t *data, struct image_room room)
{
	struct print *print;

	SLIST_FOREACH(print, &album->prints, link)
	if (memcmp(&print->room, &room, sizeof(room)) == 0 &&
	    (data == print->smaller || json_equal(data, print->data)))
		break;
	return print;
}

static bool note(struct album *album, json_t *data, struct image_room room, struct error *error)
{
	struct print *print = calloc(1, sizeof(*print));

	if (!print)
		return failure_memory(error);
	print->data = json_incref(data);
	print->room = room;
	SLIST_INSERT_HEAD(&album->prints, print, link);
	album->lacking = true;
	return true;
}

static bool decode_if_quick(struct album *album, json_t *data, struct image_room room,
			    struct image **image, struct error *error)
{
	struct file file;

	if (album && (album->quick_bytes += json_string_length(data)) > QUICK_BYTES)
		return note(album, data, room, error);
	bool ok = open_file(&file, data, room, error);
	if (ok && album && (album->quick_pixels += file.cost.decoded) > QUICK_PIXELS)
		ok = note(album, data, room, error);
	else if (ok)
		ok = (*image = image_decode(file.bytes, file.size, room, error)) != NULL;
	close_file(&file);
	return ok;
}

bool album_get(struct album *album, json_t *data, struct image_room room, struct image **image,
	       json_t **smaller, struct error *error)
{
	const struct print *print = album ? find(album, data, room) : NULL;

	*image = print && !print->failed ? print->image : NULL;
	*smaller = print ? print->smaller : NULL;
	if (!print)
		return decode_if_quick(album, data, room, image, error);
	if (print->failed)
		*error = print->error;
	else if (print->image)
		print->image->references++;
	else
		album->lacking = true;
	return !print->failed;
}

bool album_is_complete(struct album *album, struct error *error)
{
	if (!album || !album->lacking)
		return true;
	album->lacking = false;
	album->awaited = true;
	return failure(error, ERR_TOO_LARGE, "the pictures are too large to be decoded here");
}

/* All are priced before any is decoded. */
static bool price_all(struct album *album)
{
	struct image_cost all = {0};
	struct print *print;

	SLIST_FOREACH(print, &album->prints, link)
	{
		if (!is_undeveloped(print))
			continue;
		print->failed = !open_file(&print->file, print->data, print->room, &print->error);
		if (print->failed)
			return false;
		all.decoded += print->file.cost.decoded;
		all.kept += print->file.cost.kept;
		print->failed = !album->verbatim && (all.decoded > LIMIT_DECODED_PIXELS ||
						     all.kept > LIMIT_KEPT_PIXELS);
		if (print->failed)
			return failure(
				&print->error, ERR_TOO_LARGE,
				"the limit for a screen's pictures together is %d pixels, and "
				"%d once they are reduced",
				LIMIT_DECODED_PIXELS, LIMIT_KEPT_PIXELS);
	}
	return true;
}

/* It is decoded again from the new file, so that it will look the same after a restart. */
static bool shrink(struct print *print)
{
	size_t size;
	void *file = image_encode(print->image, &size);
	char *text = file ? base64_encode(file, size) : NULL;
	bool ok = text || failure_memory(&print->error);

	if (ok && (size < print->file.size || print->image->reduced)) {
		image_release(print->image);
		print->image = image_decode(file, size, print->room, &print->error);
		print->smaller = json_string_nocheck(text);
		ok = print->image && (print->smaller || failure_memory(&print->error));
	}
	free(file);
	free(text);
	return ok;
}

static bool develop(struct print *print, bool verbatim)
{
	const struct file *file = &print->file;

	print->image = image_decode(file->bytes, file->size, print->room, &print->error);
	return print->image && (verbatim ||
				(file->size <= LIMIT_UNCHANGED_BYTES &&
				 file->cost.decoded <= LIMIT_ANIMATION_PIXELS) ||
				shrink(print));
}

void album_develop(struct album *album)
{
	bool ok = price_all(album);
	struct print *print;

	if (album->font)
		font_job_run(album->font);
	SLIST_FOREACH(print, &album->prints, link)
	{
		if (ok && is_undeveloped(print)) {
			ok = develop(print, album->verbatim);
			print->failed = !ok;
		}
		close_file(&print->file);
	}
	*album = (struct album){album->prints, album->verbatim, true, album->font};
}

void album_clear(struct album *album)
{
	for (struct print *print = SLIST_FIRST(&album->prints), *next; print; print = next) {
		next = SLIST_NEXT(print, link);
		json_decref(print->data);
		json_decref(print->smaller);
		image_release(print->image);
		free(print);
	}
	font_job_destroy(album->font);
	*album = (struct album){0};
}
