/* A capture that somebody has sent us, through its reader and the decoder. */
#include "proto/trace/capture.h"

#include "proto/trace/decoder.h"
#include "tests/fuzz/fuzz.h"

static void discard(void *context, const char *line)
{
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct decoder decoder;
	struct trace_record record;
	struct capture capture;
	struct error error;

	if (!capture_is_one(data, size))
		return 0;
	if (capture_open(&capture, data, size, &error)) {
		decoder_init(&decoder, &capture.setup, false, discard, NULL);
		while (capture_next(&capture, &record, &error) > 0)
			decoder_feed(&decoder, &record);
		decoder_finish(&decoder);
	}
	capture_close(&capture);
	return 0;
}
