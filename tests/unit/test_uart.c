/* What a receiver makes of another format. The expected bytes were worked out from the waveforms.
 */
#include <stdlib.h>
#include <string.h>

#include "tests/rig.h"
#include "tests/unit/suites.h"

enum { HEARD_MAX = 64 };

static void note(void *owner, struct uart_frame frame)
{
	char *text = owner;

	str_append(text, HEARD_MAX, "%s%02X%s", *text ? " " : "", frame.byte, frame.bad ? "!" : "");
}

/* The bytes go back to back. A ! marks a parity or framing error. */
static const struct {
	struct uart_format sender;
	const char *sent;
	struct uart receiver;
	const char *heard;
} cases[] = {
	{{9600}, "00 55 FF 1B", {{9600}}, "00 55 FF 1B"},
	{{9600, true}, "00 57", {{9600, true}}, "00 57"},
	/* Each bit is seen twice, and the second half of the byte starts another. */
	{{9600}, "1B", {{19200}}, "9E E0"},
	{{9600}, "00", {{19200}}, "00!"},
	{{9600}, "00", {{19200}, .eager = true}, "00! 00"},
	/* Every other bit is seen, and two bytes become one. */
	{{19200}, "55", {{9600}}, ""},
	{{19200}, "55", {{9600}, .early = true}, "F0"},
	{{19200}, "50 04", {{9600}}, "2E"},
	{{76800}, "FF", {{4800}}, ""},
	/* The parity bit stands where the stop bit should, and the other way round. */
	{{9600, true}, "41 43", {{9600}}, "41! 43"},
	{{9600, true}, "41", {{9600}, .eager = true}, "41! FF"},
	{{9600}, "41", {{9600, true}}, "41!"},
	{{9600}, "43 55", {{9600, true}}, "43! D5"},
};

START_TEST(a_receiver_samples_the_wire)
{
	struct uart uart = cases[_i].receiver;
	char heard[HEARD_MAX] = "", *end;
	nsec now = 0;

	uart.take = note;
	uart.owner = heard;
	for (const char *at = cases[_i].sent; *at; at = end) {
		uart_hear(&uart, cases[_i].sender, (uint8_t)strtoul(at, &end, 16), now);
		now += uart_byte_time(cases[_i].sender);
	}
	uart_idle(&uart, NEVER);
	ck_assert_str_eq(heard, cases[_i].heard);
}
END_TEST

static struct emu *create(struct emu_options options, struct uart_format host, bool checks)
{
	struct error error;
	struct emu *emu = emu_create(&options, -SEC, &error);

	ck_assert_msg(emu, "%s", error.message);
	emu_set_host(emu, host, checks, 0);
	return emu;
}

START_TEST(an_echo_is_garbled_both_ways)
{
	struct emu *emu = create((struct emu_options){K612C5}, (struct uart_format){19200}, _i);
	uint8_t echo[8];

	/* It hears FEH, whose start bit and low bit are four bits to us. */
	emu_send(emu, 0x50, 0, 0);
	ck_assert_int_eq(emu_receive(emu, echo, sizeof(echo), SEC), 1);
	ck_assert_int_eq(echo[0], 0xF8);
	assert_contains(emu_report(emu)->last_fault, "sent at 19200 baud to a module set to 9600");

	emu_set_host(emu, (struct uart_format){9600, true}, _i, 2 * SEC);
	emu_send(emu, 'A', 2 * SEC, 2 * SEC);
	ck_assert_int_eq(emu_receive(emu, echo, sizeof(echo), 3 * SEC), 1);
	ck_assert_int_eq(echo[0], _i ? 0 : 'A');
	assert_contains(emu_report(emu)->last_fault, "even parity to a module set to none");
	emu_destroy(emu);
}
END_TEST

/* At twice its speed, the module reads these four characters as 1BH 4DH. */
START_TEST(plain_text_at_the_wrong_speed_can_erase_the_macros)
{
	struct emu *emu = create((struct emu_options){K610A4}, (struct uart_format){38400}, true);

	for (const char *byte = "4!D0"; *byte; byte++)
		emu_send(emu, (uint8_t)*byte, 0, 0);
	emu_finish(emu);
	ck_assert_int_eq(emu_report(emu)->eeprom_writes, 1);
	emu_destroy(emu);
}
END_TEST

void add_uart_tests(TCase *tests)
{
	add_table_test(tests, a_receiver_samples_the_wire, cases);
	tcase_add_loop_test(tests, an_echo_is_garbled_both_ways, 0, 2);
	tcase_add_test(tests, plain_text_at_the_wrong_speed_can_erase_the_macros);
}
