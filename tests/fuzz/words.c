/* vfdctl's words, one to a line: a text or JSON, then FIELD=VALUE. A daemon gets what they make. */
#include "base/arith.h"
#include "client/ctl/ctl.h"
#include "tests/fuzz/fuzz.h"
#include "tests/inside.h"

static void put(json_t *screen)
{
	static struct daemon daemon;
	json_t *request = json_pack("{ss si ss s{ss ss sO}}", "jsonrpc", "2.0", "id", 1, "method",
				    "screen.put", "params", "display", "panel", "name", "s",
				    "screen", screen);
	char *text = json_dumps(request, JSON_COMPACT);

	if (!daemon.loop)
		inside_start(&daemon);
	/* Whatever vfdctl has taken, it must be able to send. */
	if (!text)
		abort();
	inside_ask(&daemon, text, strlen(text));
	inside_draw(&daemon);
	free(text);
	json_decref(request);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *copy = strndup((const char *)data, size), *words[32], *rest = copy;
	struct ctl ctl = {0};
	json_t *screen = NULL;
	int count = 0;

	while (rest && count < (int)COUNT(words))
		words[count++] = strsep(&rest, "\n");
	/* Neither a file nor standard input is ever read. */
	if (count > 0 && (words[0][0] == '{' || words[0][0] == '['))
		screen = words_to_json(&ctl, words[0]);
	else if (count > 0 && strcmp(words[0], "-") != 0)
		screen = words_to_text(&ctl, words[0]);
	if (screen && words_to_fields(&ctl, screen, count - 1, words + 1))
		put(screen);
	json_decref(screen);
	free(copy);
	return 0;
}
