#include "autoconfig.h"

#include <getopt.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/log.h"
#include "base/terminal.h"
#include "daemon/service/demo.h"
#include "daemon/service/scan.h"
#include "daemon/service/service.h"

#define DEFAULT_CONFIG SYSCONFDIR "/vfdd/vfdd.conf"

enum { EXIT_USAGE = 2 };

static const char help[] =
	"Usage: vfdd [--check] [-c FILE]\n"
	"       vfdd --demo [--http ADDRESS:PORT] [--socket PATH]\n"
	"       vfdd --scan DEVICE\n"
	"Drives Noritake Itron graphic VFD modules. It stays in the foreground.\n\n"
	"  -c, --config FILE  the configuration (default: " DEFAULT_CONFIG ")\n"
	"      --check        check it, its fonts and its screens, and exit\n"
	"      --demo         emulate all five models; no file or privilege is needed\n"
	"      --scan DEVICE  find what is on a serial port, and print a configuration for it\n"
	"  -h, --help\n"
	"      --version\n\n"
	"SIGHUP reloads the configuration and the screen files.\n";

struct options {
	const char *path, *http, *socket, *scan;
	bool check, demo;
};

static int say(const char *text)
{
	printf("%s", text);
	return terminal_flush() ? EXIT_SUCCESS : EXIT_FAILURE;
}

static bool check(struct setup *setup, struct error *error)
{
	struct scene *scene = setup_build_scene(setup, clock_now(), error);
	int displays = 0;

	if (!scene)
		return false;
	for (const struct target *target = scene->targets; target->display; target = target->next)
		displays++;
	printf("%s is good. Displays: %d. Screens from files: %d.\n", setup->config->path, displays,
	       scene->screen_count);
	scene_destroy(scene);
	return terminal_flush() || failure(error, ERR_SYSTEM, "the result is lost");
}

static int run(const struct options *o)
{
	const char *path = o->demo ? NULL : o->path ? o->path : DEFAULT_CONFIG;
	struct setup setup;
	struct error error;

#ifdef M_ARENA_MAX
	/*
	 * Workers are few, but the loop would wait for them if all shared one arena's lock. What a
	 * large picture needed should go back to the system.
	 * If these fail, it only costs more memory.
	 */
	(void)mallopt(M_ARENA_MAX, 4);
	(void)mallopt(M_MMAP_THRESHOLD, 256 << 10);
#endif
	json_object_seed(0);
	zone_init();
	struct config *config =
		path ? config_load(path, &error) : demo_config(o->http, o->socket, &error);
	bool ok = setup_load(&setup, config, &error) &&
		  (o->check ? check(&setup, &error) : service_run(&setup, path, &error));
	setup_release(&setup);
	if (!ok)
		log_error("%s", error.message);
	return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int scan(const char *device)
{
	struct error error;

	if (scan_device(device, &error))
		return EXIT_SUCCESS;
	log_error("%s", error.message);
	return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
	static const struct option known[] = {
		{"config", required_argument, NULL, 'c'},
		{"check", no_argument, NULL, 'C'},
		{"demo", no_argument, NULL, 'D'},
		{"http", required_argument, NULL, 'H'},
		{"socket", required_argument, NULL, 'S'},
		{"help", no_argument, NULL, 'h'},
		{"version", no_argument, NULL, 'V'},
		{"scan", required_argument, NULL, 's'},
		{0},
	};
	struct options o = {0};

	for (int letter; (letter = getopt_long(argc, argv, "c:h", known, NULL)) != -1;) {
		if (letter == 'h' || letter == 'V')
			return say(letter == 'h' ? help : "vfdd " PACKAGE_VERSION "\n");
		if (letter == '?') {
			log_error("see vfdd --help");
			return EXIT_USAGE;
		}
		o.path = letter == 'c' ? optarg : o.path;
		o.http = letter == 'H' ? optarg : o.http;
		o.socket = letter == 'S' ? optarg : o.socket;
		o.scan = letter == 's' ? optarg : o.scan;
		o.check |= letter == 'C';
		o.demo |= letter == 'D';
	}
	if (optind < argc || (o.demo ? o.path != NULL : o.http || o.socket) ||
	    (o.scan && (o.path || o.check || o.demo))) {
		log_error("give either -c FILE, or --demo with its options, or --scan DEVICE; see "
			  "vfdd --help");
		return EXIT_USAGE;
	}
	return o.scan ? scan(o.scan) : run(&o);
}
