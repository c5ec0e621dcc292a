/* PBM, and our use of libpng and giflib; base64 too. */
#include "daemon/scene/image/image.h"
#include "base/base64.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size);
	struct error error;
	size_t length;

	image_release(image_decode(data, size, &error));
	if (text)
		free(base64_decode(text, &length, &error));
	free(text);
	return 0;
}
