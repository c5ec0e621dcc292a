#include <errno.h>
#include <inttypes.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/terminal.h"
#include "proto/picture.h"
#include "proto/sim/sim.h"

static uint64_t mix(uint64_t hash, uint64_t value)
{
	return (hash ^ value) * UINT64_C(0x100000001B3);
}

static uint64_t fingerprint(struct emu *emu, bool with_bytes)
{
	uint64_t hash = mix(UINT64_C(0xCBF29CE484222325), emu_fault_count(emu));

	hash = mix(hash, with_bytes ? emu_report(emu)->bytes : 0);
	for (int i = 0; i < emu_module_count(emu); i++) {
		struct glass glass = emu_glass(emu, i);

		hash = mix(mix(hash, (uint64_t)glass.brightness), glass.power);
		for (size_t at = 0; at < bitmap_size(glass.picture); at++)
			hash = mix(hash, glass.picture->pixels[at]);
	}
	return hash;
}

static json_t *module_json(struct glass glass)
{
	char *text = picture_text(glass.picture);
	json_t *module = json_pack("{si si sb ss}", "address", glass.address, "brightness",
				   glass.brightness, "power", glass.power, "picture", text);

	free(text);
	return module;
}

static bool print_json(struct emu *emu, int controls)
{
	const struct emu_report *r = emu_report(emu);
	json_t *modules = json_array();
	bool ok = true;

	for (int i = 0; i < emu_module_count(emu); i++)
		ok &= json_array_append_new(modules, module_json(emu_glass(emu, i))) == 0;
	json_t *line = json_pack("{so si sI sI sI sI sI ss}", "units", modules, "controls",
				 controls, "bytes", (json_int_t)r->bytes, "overruns",
				 (json_int_t)r->faults[FAULT_OVERRUN], "bad_commands",
				 (json_int_t)r->faults[FAULT_BAD_COMMAND], "undefined",
				 (json_int_t)r->faults[FAULT_UNDEFINED], "eeprom_writes",
				 (json_int_t)r->eeprom_writes, "last_fault", r->last_fault);
	ok = ok && json_dumpf(line, stdout, JSON_COMPACT) == 0;
	json_decref(line);
	printf("\n");
	return terminal_flush() && ok;
}

static bool print_pictures(const struct sim_options *options, struct emu *emu)
{
	const struct emu_report *r = emu_report(emu);

	if (!options->replay)
		terminal_begin_frame();
	for (int i = 0; i < emu_module_count(emu); i++) {
		struct glass glass = emu_glass(emu, i);
		char *picture = picture_terminal(glass.picture, terminal_columns());

		if (!picture) {
			log_line("out of memory");
			return false;
		}
		printf("%s", options->emu.model);
		if (options->emu.module_count > 0)
			printf(" at address %d", glass.address);
		printf(", %s, brightness %d%%\n%s", glass.power ? "on" : "off", glass.brightness,
		       picture);
		free(picture);
	}
	printf("%" PRIu64 " bytes, %" PRIu64 " overruns, %" PRIu64 " bad commands, %" PRIu64
	       " undefined\n",
	       r->bytes, r->faults[FAULT_OVERRUN], r->faults[FAULT_BAD_COMMAND],
	       r->faults[FAULT_UNDEFINED]);
	if (r->last_fault[0])
		printf("last fault: %s\n", r->last_fault);
	return terminal_end_frame();
}

bool sim_view(const struct sim_options *options, struct emu *emu, bool only_news, int controls)
{
	static uint64_t last;
	uint64_t now = fingerprint(emu, options->json || terminal_present());

	if (only_news && now == last)
		return true;
	last = now;
	return options->json ? print_json(emu, controls) : print_pictures(options, emu);
}

static char *stacked_pbm(struct emu *emu)
{
	const struct bitmap *first = emu_glass(emu, 0).picture;
	struct bitmap *all = bitmap_create(first->width, first->height * emu_module_count(emu));

	if (!all)
		return NULL;
	for (int i = 0; i < emu_module_count(emu); i++)
		bitmap_blit(all, emu_glass(emu, i).picture, 0, i * first->height,
			    bitmap_bounds(all), BLEND_OPAQUE);
	char *text = picture_pbm(all);
	bitmap_destroy(all);
	return text;
}

bool sim_write_pbm(const char *path, struct emu *emu, struct error *error)
{
	char *text = stacked_pbm(emu);

	if (!text)
		return failure_memory(error);
	FILE *file = fopen(path, "we");
	bool ok = file && fputs(text, file) != EOF;
	if (file && fclose(file) != 0)
		ok = false;
	if (!ok)
		error_set(error, ERR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
	free(text);
	return ok;
}
