#include "tests/inside.h"

#include <stdlib.h>

#include "base/log.h"
#include "daemon/service/setup.h"
#include "daemon/state/store.h"

#define SIGN(name, port, model) "[display " name "]\nport = " port "\nmodel = " model "\n"
#define PORT(name) "[port " name "]\ndevice = sim\n"

// clang-format off
static const char configuration[] =
	"[daemon]\nhttp = off\nsocket = off\nscreens = off\nmisc_fixed = off\n"
	PORT("p") SIGN("door", "p", "GU128x8T-K612C5") "address = 1\n"
	SIGN("hall", "p", "GU128x8T-K612C5") "address = 2\n"
	PORT("q") SIGN("panel", "q", "GU128x32D-K610A4")
	PORT("r") SIGN("a7", "r", "GU112x16G-K610A7")
	PORT("s") SIGN("lcd", "s", "GU280x16G-7806A")
	"[group banner]\nmembers = door@0,0 hall@128,0\n";
// clang-format on

static char answer[1 << 16];

void inside_start(struct daemon *daemon)
{
	struct setup setup;
	struct error error;

	zone_init();
	if (!setup_load(&setup, config_parse("inside.conf", configuration, &error), &error) ||
	    !daemon_init(daemon, &error) || !daemon_open_store(daemon, NULL, &error) ||
	    !setup_apply(&setup, daemon, &error) ||
	    event_base_loop(daemon->loop, EVLOOP_NONBLOCK) < 0) {
		log_error("%s", error.message);
		abort();
	}
	setup_release(&setup);
}

static void on_reply(struct rpc_peer *peer, char *line, size_t size)
{
	str_format(answer, sizeof(answer), "%.*s", line ? (int)size - 1 : 0, line ? line : "");
	free(line);
}

const char *inside_ask(struct daemon *daemon, const void *text, size_t size)
{
	struct rpc_peer peer = {{daemon}, {.name = "test", .right = RIGHT_ADMIN}, on_reply};
	struct error error;

	answer[0] = '\0';
	if (intake_add(&peer.intake, text, size, &error))
		rpc_receive(&peer);
	else
		rpc_refuse(&peer, &error);
	while (peer.busy)
		if (event_base_loop(daemon->loop, EVLOOP_ONCE) < 0)
			abort();
	rpc_cancel(&peer);
	return answer[0] ? answer : NULL;
}

void inside_draw(struct daemon *daemon)
{
	for (struct sign *sign = daemon->signs; sign; sign = sign->next)
		sign_frame(sign, clock_now());
}
