/* JSON-RPC and every method: screens, patches, schedules, clock formats, module commands. */
#include "tests/fuzz/fuzz.h"
#include "tests/inside.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct daemon daemon;

	if (!daemon.loop)
		inside_start(&daemon);
	for (const uint8_t *end; (end = memchr(data, '\n', size)); data = end + 1) {
		inside_ask(&daemon, data, (size_t)(end - data));
		inside_draw(&daemon);
		size -= (size_t)(end + 1 - data);
	}
	for (struct port *port = daemon.ports; port; port = port->next)
		commands_fail(&port->line, NULL, "the input has ended");
	scene_remove_client(daemon.scene, "test");
	daemon_settle(&daemon);
	return 0;
}
