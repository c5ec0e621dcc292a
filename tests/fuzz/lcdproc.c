/*
 * LCDproc's protocol, from two clients, with no socket. The input's length picks the display.
 * Bytes 1 to 6 press a key, 7 lets time pass, 8 changes client, and 11 hangs that client up.
 */
#include <stdlib.h>
#include <string.h>

#include "base/arith.h"
#include "daemon/adapters/lcdproc/lcd.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { WAIT = 7, SWITCH = 8, HANG_UP = 11, RUNS_MAX = 64 };

/* Nothing that a client sends may make a reply more or less than one line. */
static void check_line(void *context, const char *line)
{
	if (strcspn(line, "\r\n") + 1 != strlen(line))
		abort();
}

static nsec run(struct lcd *lcd, nsec now)
{
	struct lcd_output output = lcd_run(lcd, now);

	/* The daemon would spin. */
	if (output.due <= now)
		abort();
	return earlier(output.due, now + 5 * SEC);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const keys[] = {"Up", "Down", "Left", "Right", "Enter", "Escape"};
	static const int sizes[][2] = {{128, 32}, {112, 16}, {128, 8}, {280, 16}, {5, 7}};
	struct lcd *lcd = lcd_create(sizes[size % COUNT(sizes)][0], sizes[size % COUNT(sizes)][1]);
	struct lcd_client *clients[2] = {0}, **client = clients;
	nsec now = 1000 * SEC;
	int runs = 0;

	if (!lcd)
		return 0;
	lcd_set_keypad(lcd, true);
	for (const uint8_t *at = data; at < data + size; at++) {
		if (!*client && !(*client = lcd_client_create(lcd, check_line, NULL)))
			break;
		if (*at >= 1 && *at <= COUNT(keys)) {
			lcd_press(lcd, keys[*at - 1]);
		} else if (*at == WAIT) {
			now = runs++ < RUNS_MAX ? run(lcd, now) : now;
		} else if (*at == SWITCH) {
			client = &clients[client == clients];
		} else if (*at == HANG_UP || !lcd_client_feed(*client, (const char *)at, 1)) {
			lcd_client_destroy(*client);
			*client = NULL;
		}
	}
	(void)run(lcd, now);
	lcd_client_destroy(clients[0]);
	lcd_client_destroy(clients[1]);
	lcd_destroy(lcd);
	return 0;
}
