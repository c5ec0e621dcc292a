/* Of all that Exif says, only which way up the camera was. */
#include "daemon/scene/image/format.h"

enum { ORIENTATION_TAG = 0x112, ENTRY_BYTES = 12, TYPE_LONG = 4 };

/* 0 beyond the end. */
static uint32_t number(struct cursor tiff, uint64_t offset, unsigned bytes)
{
	uint32_t value = 0;

	if (offset + bytes > cursor_left(tiff))
		return 0;
	for (unsigned i = 0; i < bytes; i++)
		value = value << 8 | tiff.at[offset + (tiff.at[0] == 'M' ? i : bytes - 1 - i)];
	return value;
}

int exif_orientation(struct cursor tiff)
{
	uint64_t directory = number(tiff, 4, 4);

	for (uint64_t i = 0, count = number(tiff, directory, 2); i < count; i++) {
		uint64_t entry = directory + 2 + i * ENTRY_BYTES;

		if (entry >= cursor_left(tiff))
			break;
		if (number(tiff, entry, 2) != ORIENTATION_TAG)
			continue;
		uint32_t value =
			number(tiff, entry + 8, number(tiff, entry + 2, 2) == TYPE_LONG ? 4 : 2);
		return value >= 1 && value <= 8 ? (int)value : 1;
	}
	return 1;
}
