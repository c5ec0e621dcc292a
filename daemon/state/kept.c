#include "daemon/state/kept.h"

/* An item is [entry, serial], or an entry alone. */

json_t *kept_entry(const json_t *kept, size_t index)
{
	json_t *item = json_array_get(kept, index);

	return json_is_array(item) ? json_array_get(item, 0) : item;
}

static json_t *serial_at(const json_t *kept, size_t index)
{
	return json_array_get(json_array_get(kept, index), 1);
}

uint64_t kept_serial(const json_t *kept, size_t index)
{
	return index < json_array_size(kept) ? (uint64_t)json_integer_value(serial_at(kept, index))
					     : UINT64_MAX;
}

bool kept_add(json_t *kept, json_t *entry, uint64_t serial)
{
	size_t index = 0;

	for (size_t end = json_array_size(kept); index < end;) {
		size_t middle = (index + end) / 2;

		if (kept_serial(kept, middle) > serial)
			end = middle;
		else
			index = middle + 1;
	}
	return json_array_insert_new(kept, index, json_pack("[oI]", entry, (json_int_t)serial)) ==
	       0;
}

void kept_raise_serials(json_t *kept, uint64_t by)
{
	/* Setting an integer fails only if it is none. */
	for (size_t i = 0; i < json_array_size(kept); i++)
		(void)json_integer_set(serial_at(kept, i),
				       (json_int_t)kept_serial(kept, i) + (json_int_t)by);
}
