#include "proto/trace/listing.h"

#include <string.h>

/* An entry is closed by a pause this long, and at this age. */
#define PAUSE (50 * MSEC)
#define HELD_MAX SEC

enum { ROW_BYTES = 10, ROW_WIDTH = 3 * ROW_BYTES - 1, MARGIN = 13 };

static void print_entry(const struct listing *listing, const struct entry *entry, int count)
{
	char line[2 * ENTRY_TEXT_MAX + ENTRY_QUOTE_MAX], hex[ROW_WIDTH + 1];
	bool brief = entry->joining == JOIN_BRIEFLY && entry->size > ROW_BYTES;

	trace_hex(entry->bytes,
		  brief			    ? ROW_BYTES - 1
		  : entry->size < ROW_BYTES ? entry->size
					    : ROW_BYTES,
		  hex);
	if (brief)
		str_append(hex, sizeof(hex), " ..");
	str_format(line, sizeof(line), "%10.4f %c %-*s  %s", nsec_to_seconds(entry->at),
		   entry->kind, ROW_WIDTH, hex, entry->text);
	if (entry->quote[0])
		str_append(line, sizeof(line), " \"%s\"", entry->quote);
	if (count > 1 && entry->joining == JOIN_REPEATS)
		str_append(line, sizeof(line), " (%d times)", count);
	if (brief)
		str_append(line, sizeof(line), " (%zu bytes)", entry->size);
	listing->print(listing->context, line);
	for (size_t at = ROW_BYTES; !brief && at < entry->size; at += ROW_BYTES) {
		trace_hex(entry->bytes + at,
			  entry->size - at < ROW_BYTES ? entry->size - at : ROW_BYTES, hex);
		str_format(line, sizeof(line), "%*s%s", MARGIN, "", hex);
		listing->print(listing->context, line);
	}
}

static void print_held(const struct listing *listing, struct held *held)
{
	if (held->count > 0)
		print_entry(listing, &held->entry, held->count);
	held->count = 0;
}

/* What the other direction has held for longer goes first. */
static void release(struct listing *listing, int direction)
{
	struct held *own = &listing->held[direction], *other = &listing->held[!direction];

	if (own->count > 0 && other->entry.at < own->entry.at)
		print_held(listing, other);
	print_held(listing, own);
}

static bool is_over(const struct held *held, nsec now)
{
	return now - held->last_at > PAUSE || now - held->entry.at > HELD_MAX;
}

static bool join(struct held *held, const struct entry *next)
{
	struct entry *entry = &held->entry;

	if (held->count == 0 || is_over(held, next->at) || strcmp(entry->text, next->text) != 0)
		return false;
	if (next->joining == JOIN_REPEATS)
		return entry->size == next->size &&
		       memcmp(entry->bytes, next->bytes, next->size) == 0;
	if (entry->size + next->size > ENTRY_BYTES_MAX ||
	    strlen(entry->quote) + strlen(next->quote) >= ENTRY_QUOTE_MAX)
		return false;
	memcpy(entry->bytes + entry->size, next->bytes, next->size);
	entry->size += next->size;
	return str_append(entry->quote, sizeof(entry->quote), "%s", next->quote);
}

void listing_add(struct listing *listing, const struct entry *entry)
{
	int direction = entry->kind == TRACE_HEARD;
	struct held *held = &listing->held[direction];

	if (!join(held, entry)) {
		release(listing, direction);
		held->entry = *entry;
	}
	held->count++;
	held->last_at = entry->at;
	if (entry->joining == JOIN_NEVER)
		release(listing, direction);
}

void listing_flush(struct listing *listing, nsec now)
{
	for (int direction = 0; direction < 2; direction++)
		if (is_over(&listing->held[direction], now))
			release(listing, direction);
}
