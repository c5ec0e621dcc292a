/* The scan against every model at every setting, through the emulator's bit-level UART. */
#include <string.h>

#include "daemon/config/config.h"
#include "proto/family.h"
#include "tests/rig.h"
#include "tests/unit/cable.h"
#include "tests/unit/suites.h"

enum { SETTINGS = 38, UARTS = 8 };

/* The three readings of a UART, in every combination. */
static unsigned uart_readings(int index)
{
	return (index & 1 ? READ_DROPS_BAD_FRAMES : 0) | (index & 2 ? READ_EAGER_UART : 0) |
	       (index & 4 ? READ_EARLY_UART : 0);
}

static struct emu_options settings[SETTINGS];

/* Those that the emulator accepts, which it has from the datasheets and not from the scan. */
static void list_settings(void)
{
	static const char *const names[] = {GU128X32F, GU280X16G, K610A4, K610A7, K612C5};
	static const int bauds[] = {4800, 9600, 19200, 38400, 76800};
	struct error error;
	int count = 0;

	for (int i = 0; i < 5 * 5 * 8; i++) {
		struct emu_options options = {names[i / 40], bauds[i / 8 % 5], i & 1, i & 2, i & 4};
		struct emu *emu = emu_create(&options, 0, &error);

		if (emu && count++ < SETTINGS)
			settings[count - 1] = options;
		emu_destroy(emu);
	}
	ck_assert_int_eq(count, SETTINGS);
}

static bool is(const struct emu_options *sign, const char *model)
{
	return strcmp(sign->model, model) == 0;
}

/* Slow macros in an A4, which make it lose bytes; and endless ones in a K612. */
static void store_macros(void)
{
	const struct emu_options *sign = &cable.options.sign;
	uint8_t slow[3 + 60] = {0x1B, 0, 60};

	memset(slow + 3, 0x0E, 60);
	for (slow[1] = 1; slow[1] <= 7 && is(sign, K610A4); slow[1]++)
		cable_feed(slow, sizeof(slow));
	for (int macro = 0xE0; macro <= 0xFF && is(sign, K612C5); macro++)
		cable_feed((uint8_t[]){0x1C, macro, '`', '0', '4', 0x14, 0x1D, 0x40, macro}, 9);
}

static void assert_found(const struct emu_options *sign)
{
	char text[SCAN_CONFIG_MAX];
	struct error error;
	int count = 0;

	ck_assert_msg(scan_run(&cable.scan), "%s at %d, readings %X: %s\n%s", sign->model,
		      sign->baud, sign->readings, cable.error.message, cable.said);
	scan_config(&cable.scan, "/dev/ttyUSB0", text);
	struct config *config = config_parse("found.conf", text, &error);
	ck_assert_msg(config, "%s\n%s", error.message, text);
	CONFIG_EACH (const struct display_config, display, config, SECTION_DISPLAY) {
		const struct comms *comms = &display->port->link.comms;

		ck_assert_str_eq(display->model.name, sign->model);
		ck_assert_int_eq(max_int(display->address, 0), sign->addresses[count++]);
		ck_assert_int_eq(comms->baud, sign->baud);
		ck_assert_int_eq(comms->mode, sign->web	     ? MODE_WEB
					      : sign->packet ? MODE_PACKET
							     : MODE_STD);
		/* Such a UART reads a stream without parity rightly, so only its replies can tell.
		 */
		if (!(sign->readings & READ_EAGER_UART) ||
		    (cable.scan.replies && !cable.options.unchecked))
			ck_assert_msg(comms->even_parity == sign->even_parity, "readings %X\n%s",
				      sign->readings, text);
		else
			ck_assert_int_le(comms->even_parity, sign->even_parity);
	}
	ck_assert_int_eq(count, max_int(sign->module_count, 1));
	config_destroy(config);
}

static void find_everywhere(struct cable_options options, nsec limit)
{
	for (int uart = 0; uart < UARTS; uart++) {
		options.sign.readings = uart_readings(uart) |
					(uart & 1 ? emu_model_readings(options.sign.model) : 0);
		options.unchecked = uart & 4;
		if (is(&options.sign, K612C5) && uart & 2) {
			options.sign.module_count = 3;
			memcpy(options.sign.addresses, (int[]){1, 28, 30}, 3 * sizeof(int));
		}
		cable_open(options);
		assert_found(&options.sign);
		ck_assert_int_eq(cable.scan.replies, !options.no_return);
		ck_assert_int_eq(emu_report(cable.emu)->eeprom_writes, 0);
		ck_assert_int_lt(cable.now, limit);
		cable_close();
	}
}

START_TEST(a_sign_that_replies_is_found)
{
	list_settings();
	for (int i = 0; i < SETTINGS; i++)
		find_everywhere((struct cable_options){settings[i], .watched = true}, 15 * SEC);
}
END_TEST

START_TEST(a_sign_with_no_return_wire_is_found)
{
	list_settings();
	for (int i = 0; i < SETTINGS; i++)
		find_everywhere(
			(struct cable_options){settings[i], .no_return = true, .watched = true},
			60 * SEC);
}
END_TEST

enum { RECORDING_MAX = 1 << 15 };

static struct sent recording[RECORDING_MAX];
static size_t recorded;

static void record(const char *typed, bool whole)
{
	cable_open((struct cable_options){.typed = typed});
	scan_run(&cable.scan);
	size_t first = whole ? 0 : cable.sent_unasked;
	nsec shift = (recorded ? recording[recorded - 1].at + 10 * MSEC : 0) - cable.sent[first].at;
	ck_assert_int_le(recorded + cable.sent_count - first, RECORDING_MAX);
	for (size_t i = first; i < cable.sent_count; i++) {
		/* The padding has been played at every speed with the questions. */
		if (!whole && i > 8 && cable.sent[i].byte == ' ' && cable.sent[i - 8].byte == ' ' &&
		    cable.sent[i - 4].byte == ' ')
			continue;
		recording[recorded] = cable.sent[i];
		recording[recorded++].at += shift;
	}
	cable_close();
}

/* All that a scan can send: to a silent sign, and then for each number that could be typed. */
static void record_everything(void)
{
	struct candidate list[CANDIDATES_MAX];
	int count = candidates_list(list);
	char typed[64];

	record("+q\n", true);
	for (int i = 0; i < count; i++) {
		const char *family = list[i].family->name;

		str_format(typed, sizeof(typed), "%d\n%s\n%s\n", i + 1,
			   strcmp(family, "K612") == 0	 ? "1 std"
			   : strcmp(family, "7806") == 0 ? "280"
			   : list[i].comms.baud == 4800	 ? "A4"
							 : "A7",
			   list[i].comms.even_parity ? "n" : "y");
		record(typed, false);
		ck_assert_msg(!cable.scan.failed, "%s", cable.error.message);
	}
}

/* Only an A4 and a K612 have anything stored, so only they are tried with every kind of UART. */
static void play_everything(struct emu_options sign)
{
	bool stores = is(&sign, K610A4) || is(&sign, K612C5);

	for (int uart = 0; uart < (stores ? UARTS : 1); uart++) {
		sign.readings = uart_readings(uart);
		cable_open((struct cable_options){sign});
		if (uart % 3 == 0)
			store_macros();
		uint64_t writes = emu_report(cable.emu)->eeprom_writes;
		ck_assert_int_eq(writes > 0, stores && uart % 3 == 0);
		for (const struct sent *sent = recording; sent < recording + recorded; sent++) {
			emu_set_host(cable.emu, sent->format, true, cable.now + sent->at);
			emu_send(cable.emu, sent->byte, cable.now + sent->at, cable.now + sent->at);
		}
		emu_finish(cable.emu);
		ck_assert_msg(emu_report(cable.emu)->eeprom_writes == writes,
			      "%s at %d, readings %X", sign.model, sign.baud, sign.readings);
		ck_assert(emu_port(cable.emu)->setting == 0 && emu_port(cable.emu)->outputs == 0);
		cable_close();
	}
}

START_TEST(no_probe_changes_anything_stored)
{
	list_settings();
	record_everything();
	for (int i = 0; i < SETTINGS; i++)
		play_everything(settings[i]);
}
END_TEST

static void refuse_escape(void *owner, struct uart_frame frame)
{
	if (frame.byte == 0x1B || frame.byte == 0x1C)
		ck_abort_msg("%02XH became %02XH", *(int *)owner, frame.byte);
}

/* The rule on which the probes rest, also for clocks that are 2% off and for a 16550's 57600 baud.
 */
START_TEST(no_lone_byte_becomes_an_escape_at_another_speed)
{
	static const int senders[] = {4800, 9600, 19200, 38400, 57600, 76800};
	int own = senders[_i], byte;

	for (size_t i = 0; i < COUNT(senders); i++) {
		for (int kind = 0; kind < 3 * 16 && senders[i] != own; kind++) {
			struct uart_format sender = {senders[i], kind & 1};
			struct uart_format receiver = {own * (98 + kind / 16 * 2) / 100, kind & 2};
			struct uart uart = {receiver, kind & 4, kind & 8, refuse_escape, &byte};

			for (byte = 0; byte < 256; byte++) {
				nsec start = byte * (uart_byte_time(sender) + PROBE_QUIET);

				uart_hear(&uart, sender, (uint8_t)byte, start);
			}
			uart_idle(&uart, NEVER);
		}
	}
}
END_TEST

/* As a program that ran at the wrong speed might have left them. */
static const struct {
	struct emu_options sign;
	const char *bytes;
} leftovers[] = {
	{{K610A4, 4800}, "\x18\xFF"},
	{{K610A4, 38400}, "\x1B"},
	{{K610A7, 76800}, "\x1B\x42\x1B\x46\x18\xFF"},
	{{K610A7, 9600, .packet = true}, "\x02\x20"},
	{{K612C5, 9600}, "\x11\x14\x1A\x17\x13\x1D\x40\x1F"},
	{{K612C5, 19200}, "\x1E\x1E\x1E"},
	{{GU280X16G, 19200, .readings = READ_LITERAL}, "\x0F\x04\x0F\x08\x0F\xF1"},
};

START_TEST(a_sign_that_was_left_inside_a_command_is_found)
{
	for (int blind = 0; blind < 2; blind++) {
		cable_open((struct cable_options){leftovers[_i].sign, .no_return = blind,
						  .watched = true});
		cable_feed(leftovers[_i].bytes, strlen(leftovers[_i].bytes));
		assert_found(&leftovers[_i].sign);
		ck_assert_int_eq(emu_report(cable.emu)->eeprom_writes, 0);
		cable_close();
	}
}
END_TEST

START_TEST(a_full_chain_shows_every_address)
{
	struct emu_options sign = {K612C5, 9600, true, true, .module_count = 31};
	char text[SCAN_CONFIG_MAX];

	for (int i = 0; i < 31; i++)
		sign.addresses[i] = i + 1;
	cable_open((struct cable_options){sign, .typed = "1-31 WEB\n", .slow_76800 = true});
	assert_found(&sign);
	cable.now += SEC;
	for (int i = 0; i < 31; i++) {
		str_format(text, sizeof(text), "UNIT %02d WEB", i + 1);
		ck_assert_msg(cable_shows(i, text), "%s", text);
	}
	cable_close();
}
END_TEST

static const struct {
	struct cable_options options;
	const char *said, *result; /* the second is in the error, or else in the configuration */
} talks[] = {
	{{{0}},
	 "Nothing answers. Check, in this order:\n 1. The interface.",
	 "scan from a terminal"},
	{{.typed = ""}, "A4: it comes set to SPI", "no line could be read"},
	{{.typed = "+\n+0\nQ\n"}, "numbers from 1 to 25", "no line could be read"},
	{{.looped = true}, "", "hears itself at 76800 baud"},
	{{{K610A7, 76800}, .slow_76800 = true}, "Check, in this order", "no module found"},
	{{{K610A4}},
	 "A GU128x32D-K610A4 at 19200 baud, with no parity answers",
	 "model = GU128x32D"},
	{{{K612C5}}, "", "mode = web\n\n[display sign]\nport = main\nmodel = GU128x8T-K612C5\n"},
	{{{GU280X16G}}, "A 7806 at 9600", "#model = GU128x32F-7806AC\n#model = GU280x16G-7806A"},
	{{{GU280X16G}, .typed = "7806\n \"280X16 9600N\" \r\n"},
	 "(128x32 or 280x16)",
	 "\nmodel = GU280"},
	{{{K612C5}, .typed = "32 std\n3\nweb\n3-1 std\nunit 03, 1 Std\n"},
	 "Give STD or WEB",
	 "[display sign1]\nport = main\nmodel = GU128x8T-K612C5\naddress = 1\n\n[display sign3]"},
	{{{K612C5}, .typed = "0 1 std\n"}, "", "cannot share a line"},
	/* A wrong number is put right, since its model cannot be read. */
	{{.typed = "1\n\n4\na\na4\nmaybe\nYes\n"}, "(A7)", "baud = 38400\nparity = none"},
	{{.typed = "4\na4\n"}, "y or n", "not answered"},
};

START_TEST(what_is_said_and_printed)
{
	char text[SCAN_CONFIG_MAX];

	cable_open(talks[_i].options);
	if (scan_run(&cable.scan))
		scan_config(&cable.scan, "/dev/ttyUSB0", text);
	else
		str_format(text, sizeof(text), "%s", cable.error.message);
	assert_contains(cable.said, talks[_i].said);
	assert_contains(text, talks[_i].result);
	cable_close();
}
END_TEST

void add_scan_tests(TCase *tests)
{
	tcase_add_test(tests, a_sign_that_replies_is_found);
	tcase_add_test(tests, a_sign_with_no_return_wire_is_found);
	tcase_add_test(tests, no_probe_changes_anything_stored);
	tcase_add_loop_test(tests, no_lone_byte_becomes_an_escape_at_another_speed, 0, 4);
	add_table_test(tests, a_sign_that_was_left_inside_a_command_is_found, leftovers);
	tcase_add_test(tests, a_full_chain_shows_every_address);
	add_table_test(tests, what_is_said_and_printed, talks);
}
