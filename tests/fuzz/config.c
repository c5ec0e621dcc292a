/* Text decoding and the configuration. */
#include "daemon/config/config.h"
#include "base/decode.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error error;
	char *text = decode_text(data, size, &error);

	/* Secrets are read as the file is checked, so no path may leave a directory that is not
	 * there. */
	if (text && !strchr(text, '/'))
		config_destroy(config_parse("/nonexistent/vfdd.conf", text, &error));
	free(text);
	return 0;
}
