/* Our own readers, and our use of libpng, libjpeg and giflib; base64 too. */
#include "daemon/scene/image/image.h"
#include "base/base64.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size);
	const struct image_room room = {128, 32};
	struct image_cost cost;
	struct error error;
	size_t length;

	/* The largest take seconds, on a worker. */
	if (image_sniff(data, size) && image_price(data, size, room, &cost, &error) &&
	    cost.decoded <= 4 * (int64_t)LIMIT_REDUCED_PIXELS)
		image_release(image_decode(data, size, room, &error));
	if (text)
		free(base64_decode(text, &length, &error));
	free(text);
	return 0;
}
