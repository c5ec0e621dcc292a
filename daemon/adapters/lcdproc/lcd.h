/*
 * An LCDproc server for one display. Bytes and keys go in; lines and a picture come out. It does
 * no I/O, knows nothing of the daemon, and is told the time.
 */
#ifndef DAEMON_ADAPTERS_LCDPROC_LCD_H
#define DAEMON_ADAPTERS_LCDPROC_LCD_H

#include "base/clock.h"
#include "proto/bitmap.h"

/* The protocol's unit of time. */
#define LCD_TICK (SEC / 8)

struct lcd;
struct lcd_client;

/* Gets one whole line, with its end. It may not call back. */
typedef void lcd_send(void *context, const char *line);

struct lcd_output {
	const struct bitmap *picture; /* the server's; NULL if there is nothing to show */
	bool lit;		      /* the client has asked for the backlight */
	nsec due;		      /* when to run again, or NEVER */
};

/* The size is in pixels. Destroy the clients first. */
struct lcd *lcd_create(int width, int height);
void lcd_destroy(struct lcd *lcd);

/* With no keypad, a menu is never opened, as nobody could leave it. */
void lcd_set_keypad(struct lcd *lcd, bool present);

struct lcd_client *lcd_client_create(struct lcd *lcd, lcd_send *send, void *context);
void lcd_client_destroy(struct lcd_client *client);

/* Takes any piece of the stream. False once the client has said goodbye. */
bool lcd_client_feed(struct lcd_client *client, const char *bytes, size_t size);

void lcd_press(struct lcd *lcd, const char *key);

/* Settles whose turn it is, and draws. Due after any of the above. */
struct lcd_output lcd_run(struct lcd *lcd, nsec now);

#endif
