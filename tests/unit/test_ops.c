/* Every op: its bytes, as the datasheet gives them, and what the emulator makes of those. */
#include <string.h>

#include "tests/unit/batches.h"
#include "tests/unit/pictures.h"
#include "tests/unit/suites.h"

#define ZEROS                                                                                     \
	"00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 " \
	"00 00"
#define BLANKS "5F 5F 5F 5F 5F 5F 5F 5F 5F 5F 5F 5F 5F 5F 5F 5F 5F 5F 5F"

// clang-format off
static const struct {
	const char *model, *commands, *bytes;
	int x, y;
	const char *dots, *reply, *light, *writes;
} cases[] = {
	{K610A4, "{'op': 'cursor', 'x': 12, 'y': 7}, {'op': 'backspace'}, {'op': 'pixel'}",
	 "10 0C 07 08 16", 6, 7, "#"},
	{K610A7, "{'op': 'cursor', 'x': 0, 'y': 7}, {'op': 'tab'}, {'op': 'pixel'}",
	 "10 00 07 09 16", 6, 7, "#"},
	{K610A4, "{'op': 'home'}, {'op': 'line_feed'}, {'op': 'pixel'}",
	 "0B 0A 16", 0, 15, "#"},
	{K610A7, "{'op': 'cursor', 'x': 9, 'y': 15}, {'op': 'vertical_tab'}, {'op': 'carriage_return'}, {'op': 'pixel'}",
	 "10 09 0F 0C 0D 16", 0, 7, "#"},
	{K610A4, "{'op': 'area', 'x1': 0, 'y1': 0, 'x2': 3, 'y2': 7}, {'op': 'cursor', 'x': 2, 'y': 7}, {'op': 'clear_line'}",
	 "11 00 00 03 07 10 02 07 0E", 0, 6, "##.. ####"},
	{K610A7, "{'op': 'test'}",
	 "0F", 0, 0, "##"},
	{K610A4, "{'op': 'area', 'x1': 0, 'y1': 0, 'x2': 2, 'y2': 2, 'action': 'outline'}, {'op': 'area', 'x1': 0, 'y1': 0, 'x2': 1, 'y2': 1, 'action': 'invert'}",
	 "14 00 00 02 02 13 00 00 01 01", 0, 0, "..# .## ###"},
	{K610A7, "{'op': 'area', 'x1': 0, 'y1': 0, 'x2': 2, 'y2': 2}, {'op': 'area', 'x1': 0, 'y1': 0, 'x2': 2, 'y2': 2, 'action': 'clear_outline'}",
	 "11 00 00 02 02 15 00 00 02 02", 0, 0, "... .#. ..."},
	{K610A4, "{'op': 'write_mode', 'bytes': 'horizontal', 'movement': 'vertical'}, {'op': 'cursor', 'x': 40, 'y': 16}, {'op': 'graphic', 'data': '1C 5C 48 3E 1D 1D 14 36'}",
	 "1A 40 10 28 10 18 08 1C 5C 48 3E 1D 1D 14 36", 40, 16, "...###.. .#.###.."},
	{K610A7, "{'op': 'write_mode', 'pen': 'xor', 'cursor': true, 'flash': true}, {'op': 'cursor', 'x': 0, 'y': 0}, {'op': 'graphic', 'data': [96]}",
	 "1A 1B 10 00 00 18 01 60 60", 0, 0, ".# #. #. .."},
	{K610A7, "{'op': 'area_graphic', 'x1': 1, 'y1': 1, 'x2': 2, 'y2': 2, 'data': '80 7F'}",
	 "1F 01 01 02 02 80 7F", 0, 0, "... .#. ..# ..."},
	{K610A4, "{'op': 'home'}, {'op': 'text', 'text': 'T'}, {'op': 'reset'}",
	 "0B 54 19", 0, 0, "....."},
	{K610A7, "{'op': 'font', 'name': '10x14'}, {'op': 'home'}, {'op': 'characters', 'data': '54'}",
	 "1E 0B 54", 0, 0, "##########."},
	{K610A4, "{'op': 'home'}, {'op': 'text', 'text': '`£'}",
	 "0B 60 60 7E", 0, 0, ".#......##."},
	{K610A4, "{'op': 'brightness', 'level': 3}",
	 "1B FB", .light = "42"},
	{K610A7, "{'op': 'power', 'on': false}",
	 "1B 46", .light = "0"},
	{K610A4, "{'op': 'checksum'}, {'op': 'reset'}, {'op': 'text', 'text': '123'}, {'op': 'checksum'}",
	 "1B 43 19 31 32 33 1B 43", .reply = "0D"},
	{K610A7, "{'op': 'checksum'}, {'op': 'checksum'}",
	 "1B 43 1B 43", .reply = "5E"},
	{K610A4, "{'op': 'store_macro', 'number': 2, 'commands': [{'op':'cursor','x':96,'y':0},{'op':'pixel'}]}, {'op': 'run_macro', 'number': 2}",
	 "1B 02 04 10 60 60 00 16 02", 96, 0, "#"},
	{K610A4, "{'op': 'store_macro', 'number': 1, 'commands': [{'op':'pixel'}]}, {'op': 'erase_macros'}, {'op': 'home'}, {'op': 'run_macro', 'number': 1}",
	 "1B 01 01 16 1B 4D 0B 01", 0, 7, "."},
	{K610A4, "{'op': 'lock_eeprom'}, {'op': 'store_macro', 'number': 1, 'commands': [{'op':'pixel'}]}, {'op': 'unlock_eeprom'}, {'op': 'home'}, {'op': 'run_macro', 'number': 1}",
	 "1B 4C 1B 01 01 16 1B 55 0B 01", 0, 7, "."},
	{K610A4, "{'op': 'comms', 'baud': 38400, 'parity': 'even', 'report_port': true}",
	 "1B 49 87", .writes = "1"},
	{K610A4, "{'op': 'status'}",
	 "1B 48", .reply = "00"},
	{K610A4, "{'op': 'port_direction', 'inputs': 240}, {'op': 'port_write', 'levels': 165}, {'op': 'port_read'}",
	 "1B 44 F0 1B 4F A5 1B 52", .reply = "05"},
	{K610A4, "{'op': 'scan_keys'}",
	 "1B 4B", .writes = "1"},
	{K610A7, "{'op': 'hex_mode', 'on': false}, {'op': 'cursor', 'x': 96, 'y': 0}, {'op': 'reset'}, {'op': 'hex_mode', 'on': true}, {'op': 'cursor', 'x': 96, 'y': 0}, {'op': 'pixel'}",
	 "1B 42 10 60 00 19 1B 42 1B 48 10 60 60 00 16", 96, 0, "#"},
	{K610A7, "{'op': 'window_select', 'window': 2}, {'op': 'window_define', 'x1': 1, 'y1': 0, 'x2': 2, 'y2': 0}, {'op': 'window_mode', 'mode': 'fill'}, {'op': 'window_show'}",
	 "1B 81 1B 82 01 00 02 00 1B 83 02 1B 84", 0, 0, ".##."},
	{K610A7, "{'op': 'window_define', 'x1': 0, 'y1': 0, 'x2': 2, 'y2': 0}, {'op': 'window_show'}, {'op': 'window_kill'}",
	 "1B 82 00 00 02 00 1B 84 1B 85", 0, 0, "..."},
	{K610A7, "{'op': 'window_define', 'x1': 0, 'y1': 0, 'x2': 1, 'y2': 0}, {'op': 'flash_speed', 'on': 10, 'off': 3}, {'op': 'flash', 'count': 2}, {'op': 'delay', 'centiseconds': 120}",
	 "1B 82 00 00 01 00 1B 87 A3 1B 86 02 1B 9F 78", 0, 0, "##."},
	{K610A7, "{'op': 'window_define', 'x1': 0, 'y1': 0, 'x2': 1, 'y2': 0}, {'op': 'flash', 'count': 3}, {'op': 'wait', 'for': 'flash_1'}, {'op': 'pixel'}",
	 "1B 82 00 00 01 00 1B 86 03 1B 9F FA 16", 0, 0, ".."},
	{K610A7, "{'op': 'window_define', 'x1': 0, 'y1': 0, 'x2': 9, 'y2': 0}, {'op': 'wipe_speed', 'speed': 1}, {'op': 'wipe', 'effect': 'cover_left'}, {'op': 'delay', 'centiseconds': 20}",
	 "1B 82 00 00 09 00 1B 89 01 1B 88 01 1B 9F 14", 0, 0, ".......###."},
	{K610A7, "{'op': 'window_define', 'x1': 0, 'y1': 0, 'x2': 9, 'y2': 0}, {'op': 'wipe', 'effect': 'cover_out'}, {'op': 'wait', 'for': 'wipe_1'}",
	 "1B 82 00 00 09 00 1B 88 08 1B 9F FC", 0, 0, "##########."},
	{K610A7, "{'op': 'window_define', 'x1': 0, 'y1': 0, 'x2': 3, 'y2': 1}, {'op': 'window_mode', 'mode': 'pattern'}, {'op': 'pattern', 'number': 1}, {'op': 'window_show'}",
	 "1B 82 00 00 03 01 1B 83 03 1B 8D 01 1B 84", 0, 0, "#... .#.."},
	{K610A7, "{'op': 'window_define', 'x1': 1, 'y1': 0, 'x2': 3, 'y2': 0}, {'op': 'window_mode', 'mode': 'pattern'}, {'op': 'pattern_data', 'data': '80 " ZEROS "'}, {'op': 'pattern_options', 'invert': true, 'align': true, 'top': true, 'left': true}, {'op': 'window_show'}",
	 "1B 82 01 00 03 00 1B 83 03 1B 8E 80 " ZEROS " 1B 8F 0F 1B 84", 0, 0, "..##."},
	{K610A7, "{'op': 'window_define', 'x1': 0, 'y1': 0, 'x2': 7, 'y2': 6}, {'op': 'scroll_speed', 'speed': 1}, {'op': 'scroll_text', 'text': 'T', 'repeat': 1}, {'op': 'wait', 'for': 'scroll'}",
	 "1B 82 00 00 07 06 1B 91 01 1B 90 02 01 54 00 1B 9F F8", 0, 0, "..#####."},
	{K610A7, "{'op': 'extended_font', 'name': '5x7_cyrillic', 'extra_spacing': 1}, {'op': 'home'}, {'op': 'text', 'text': 'ГГ'}",
	 "1B 98 14 0B 93 93", 0, 0, "#####..#####"},
	{K610A7, "{'op': 'cursor', 'x': 0, 'y': 0}, {'op': 'line', 'x': 2, 'y': 2}, {'op': 'pixel', 'action': 'clear'}",
	 "10 00 00 1B 9A 02 02 17", 0, 0, "#.. .#. ..."},
	{K610A7, "{'op': 'fade', 'level': 1, 'slowness': 3}",
	 "1B 9C 31", .light = "14"},
	{K612C5, "{'op': 'text', 'text': 'T'}, {'op': 'reset'}",
	 "54 10", 0, 0, "....."},
	{K612C5, "{'op': 'toggle_scroll'}, {'op': 'graphic', 'data': '80 40'}",
	 "11 17 02 80 40", 126, 0, "#. .#"},
	{K612C5, "{'op': 'column', 'x': 3}, {'op': 'toggle_direction'}, {'op': 'graphic', 'data': '80 40'}",
	 "15 03 12 17 02 80 40", 2, 0, ".# #."},
	{K612C5, "{'op': 'toggle_display'}",
	 "13", .light = "0"},
	{K612C5, "{'op': 'toggle_invert'}",
	 "14", 0, 0, "##"},
	{K612C5, "{'op': 'column', 'x': 5}, {'op': 'move', 'by': 126}, {'op': 'characters', 'data': '54'}",
	 "15 05 16 7E 54", 2, 0, ".#####."},
	{K612C5, "{'op': 'write_buffer', 'text': 'Tà'}, {'op': 'effect', 'name': 'dissolve'}",
	 "19 54 C0 " BLANKS " 1A 07", 0, 0, "#####..#"},
	{K612C5, "{'op': 'text', 'text': 'T'}, {'op': 'clear_buffer'}, {'op': 'effect', 'name': 'wipe_in'}",
	 "54 18 1A 04", 0, 0, "....."},
	{K612C5, "{'op': 'effect', 'name': 'fade_out'}",
	 "1A 01", .light = "0"},
	{K612C5, "{'op': 'character_delay', 'ms': 300}, {'op': 'text', 'text': 'TT'}, {'op': 'delay', 'ticks': 85}",
	 "1A 17 54 54 1D 55", 0, 0, "#####.#####"},
	{K612C5, "{'op': 'loop', 'commands': [{'op':'toggle_invert'},{'op':'delay','ticks':85}]}, {'op': 'stop'}, {'op': 'reset'}",
	 "1E 1E 1E FF 1E 1E 1E 00 14 1D 55 1F 1E 1E 1E FF 1E 1E 1E 00 10", 0, 0, ".."},
	{K612C5, "{'op': 'store_macro', 'number': 3, 'commands': [{'op':'graphic','data':'60'}]}, {'op': 'run_macro', 'number': 3, 'ms': 5}",
	 "1E 1E 1E FF 1E 1E 1E 00 1C E3 03 17 01 60 60 E3", 0, 0, ". # # ."},
	{K612C5, "{'op': 'erase_macros'}",
	 "1E 1E 1E FE", .writes = "1"},
	{GU280X16G, "{'op': 'home'}, {'op': 'text', 'text': 'T'}, {'op': 'clear'}, {'op': 'text', 'text': 'TT'}, {'op': 'home'}, {'op': 'text', 'text': ' '}",
	 "0F 02 54 0F 01 54 54 0F 02 20", 0, 0, ".......#####"},
	{GU280X16G, "{'op': 'dd_address', 'address': 65}, {'op': 'entry_mode', 'direction': 'left'}, {'op': 'text', 'text': 'T '}, {'op': 'cursor_shift', 'direction': 'right'}, {'op': 'read_cursor'}",
	 "0F C1 0F 04 54 20 0F 14 FF", .reply = "40"},
	{GU128X32F, "{'op': 'display', 'on': false, 'cursor': true}",
	 "0F 09", .light = "0"},
	{GU280X16G, "{'op': 'home'}, {'op': 'text', 'text': 'T'}, {'op': 'display_shift', 'direction': 'right'}",
	 "0F 02 54 0F 1C", 0, 0, ".......#####"},
	{GU128X32F, "{'op': 'luminance', 'percent': 50}",
	 "0F 30 02", .light = "50"},
	{GU280X16G, "{'op': 'user_glyph', 'number': 1, 'data': '0F 10 00 00 00 00 00'}, {'op': 'dd_address', 'address': 0}, {'op': 'write', 'data': '01'}",
	 "0F 48 8F 10 00 00 00 00 00 0F 80 01", 0, 0, ".#### #...."},
	{GU128X32F, "{'op': 'cg_address', 'address': 9}, {'op': 'write', 'data': '11 12'}, {'op': 'cg_address', 'address': 9}, {'op': 'read', 'count': 2}",
	 "0F 49 11 12 0F 49 FE FE", .reply = "11 12"},
	{GU128X32F, "{'op': 'lines', 'count': 4}, {'op': 'dd_address', 'address': 20}, {'op': 'text', 'text': 'T'}",
	 "0F F2 34 0F 94 54", 0, 16, "#######."},
	{GU280X16G, "{'op': 'font', 'name': '5x7', 'page': 'other'}, {'op': 'spacing', 'pixels': 2}, {'op': 'cursor', 'x': 260, 'y': 7}, {'op': 'text', 'text': 'TT'}",
	 "0F F2 62 0F F2 32 0F F0 01 04 07 54 54", 260, 0, "#####..#####"},
	{GU128X32F, "{'op': 'font', 'name': '20x28'}, {'op': 'proportional', 'on': true}, {'op': 'cursor', 'x': 0, 'y': 28}, {'op': 'text', 'text': 'T'}",
	 "0F F2 46 0F F2 50 0F F0 00 1C 54", 0, 0, "####################."},
	{GU128X32F, "{'op': 'font', 'name': '5x7'}, {'op': 'cursor', 'x': 0, 'y': 32}, {'op': 'text', 'text': 'L'}",
	 "0F F2 42 0F F0 00 20 4C", 0, 30, "#.... #####"},
	{GU128X32F, "{'op': 'font', 'name': '20x28'}, {'op': 'cursor', 'x': 0, 'y': 47}, {'op': 'text', 'text': 'T'}",
	 "0F F2 46 0F F0 00 2F 54", 0, 18, "..... #####"},
	{GU280X16G, "{'op': 'area', 'x1': 0, 'y1': 14, 'x2': 1, 'y2': 15, 'action': 'invert'}",
	 "0F F1 00 00 0E 00 01 10 49", 0, 13, "... ##. ##."},
	{GU128X32F, "{'op': 'area', 'x1': 0, 'y1': 0, 'x2': 2, 'y2': 2, 'action': 'outline'}",
	 "0F F1 00 00 02 02 4F", 0, 0, "### #.# ###"},
	{GU128X32F, "{'op': 'image', 'x1': 0, 'y1': 0, 'x2': 1, 'y2': 8, 'data': '80 80 00 00'}",
	 "0F F1 00 00 01 08 76 80 80 00 00", 0, 0, "## .."},
	{GU128X32F, "{'op': 'image', 'x1': 0, 'y1': 0, 'x2': 1, 'y2': 8, 'movement': 'down', 'data': '80 00 40 00'}",
	 "0F F1 00 00 01 08 56 80 00 40 00", 0, 0, "#. .#"},
	{GU280X16G, "{'op': 'image', 'x1': 0, 'y1': 0, 'x2': 1, 'y2': 8, 'data': '80 80 00 00'}",
	 "0F F1 00 00 00 00 01 08 56 80 80 00 00", 0, 0, "## .."},
	{GU128X32F, "{'op': 'image', 'x1': 0, 'y1': 0, 'x2': 8, 'y2': 1, 'bytes': 'horizontal', 'data': '80 80 00 00'}",
	 "0F F1 00 00 08 01 48 80 80 00 00", 0, 0, "#.......# ........."},
	{GU128X32F, "{'op': 'image', 'x1': 0, 'y1': 0, 'x2': 8, 'y2': 1, 'bytes': 'horizontal', 'movement': 'down', 'data': '80 80 00 00'}",
	 "0F F1 00 00 08 01 68 80 80 00 00", 0, 0, "#........ #........"},
	{GU128X32F, "{'op': 'flickerless'}",
	 "0F F3", .writes = "0"},
	{K610A7, "{'op': 'raw', 'data': '1B 42 10 00 00 18 01 60'}, {'op': 'initialise'}, {'op': 'home'}, {'op': 'pixel'}",
	 NULL, 0, 1, ". . . . . . #"},
};
// clang-format on

static void assert_number(uint64_t found, const char *expected)
{
	char text[24];

	str_format(text, sizeof(text), "%d", (int)found);
	ck_assert_str_eq(text, expected);
}

START_TEST(an_op_is_sent_and_obeyed)
{
	const struct model *model = model_find(cases[_i].model);
	int fastest = 0;

	while (model->bauds[fastest + 1])
		fastest++;
	bool handshake = strstr(cases[_i].commands, "flickerless");
	struct rig *rig = direct_rig(
		(struct rig_options){model->name, {model->bauds[fastest], .rtscts = handshake}});
	ck_assert_str_eq(errand_run(rig, cases[_i].commands),
			 cases[_i].reply ? cases[_i].reply : "");
	if (cases[_i].bytes)
		ck_assert_str_eq(rig_take_log(rig), cases[_i].bytes);
	ck_assert_str_eq(emu_report(rig->emu)->last_fault, "");
	struct glass glass = emu_glass(rig->emu, 0);
	if (cases[_i].dots)
		assert_dots(glass.picture, cases[_i].x, cases[_i].y, cases[_i].dots);
	if (cases[_i].light)
		assert_number(glass.power ? (uint64_t)glass.brightness : 0, cases[_i].light);
	if (cases[_i].writes)
		assert_number(emu_report(rig->emu)->eeprom_writes, cases[_i].writes);

	/* Whatever it did, the screens come back right. */
	module_set_direct(&rig->line, &rig->modules[0].module, false);
	rig_scramble(rig, 0);
	rig_settle(rig);
	ck_assert(rig_agrees(rig, 0));
	ck_assert_str_eq(emu_report(rig->emu)->last_fault, "");
	rig_destroy(rig);
}
END_TEST

START_TEST(no_op_is_left_out)
{
	const struct model *model = &models[_i];

	for (const struct op *op = NULL; (op = op_next(model, op));) {
		/* test_buses.c has the first kind, and the end-to-end tests the second. */
		bool found = op->flags & OP_PARALLEL || op->args[0].kind == ARG_SCREEN;
		char quoted[64];

		str_format(quoted, sizeof(quoted), "'op': '%s'", op->name);
		for (size_t i = 0; i < COUNT(cases) && !found; i++) {
			struct error error;

			found = strstr(cases[i].commands, quoted) &&
				op_find(model_find(cases[i].model), op->name, &error) == op;
		}
		ck_assert_msg(found, "%s of the %s has no test", op->name, model->name);
	}
}
END_TEST

void add_ops_tests(TCase *tests)
{
	add_table_test(tests, an_op_is_sent_and_obeyed, cases);
	tcase_add_loop_test(tests, no_op_is_left_out, 0, 5);
}
