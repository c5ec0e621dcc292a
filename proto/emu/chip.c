#include "proto/emu/chip.h"

#include <stdlib.h>

#include "proto/font/font5x7.h"

bool chip_init(struct chip *chip, const struct chip_type *type, int width, int height)
{
	width = width ? width : type->width;
	height = height ? height : type->height;
	chip->type = type;
	chip->ram = bitmap_create(width, height);
	chip->glass = bitmap_create(width, height);
	chip->state = calloc(1, type->state_size);
	return chip->ram && chip->glass && chip->state;
}

void chip_release(struct chip *chip)
{
	bitmap_destroy(chip->ram);
	bitmap_destroy(chip->glass);
	free(chip->state);
}

void chip_power_up(struct chip *chip, nsec now)
{
	chip->now = now;
	chip->ready_at = chip->busy_until = now + chip->type->start_up * USEC;
	chip->queued = 0;
	chip->running = false;
	chip->power = true;
	chip->brightness = 100;
	bitmap_clear(chip->ram);
	chip->type->power_up(chip);
}

nsec chip_next_step(const struct chip *chip)
{
	if (chip->running)
		return chip->busy_until;
	if (chip->queued == 0)
		return NEVER;
	return later(chip->busy_until, chip->queue[chip->head].arrived);
}

static int obey_next(struct chip *chip)
{
	unsigned item = chip->queue[chip->head].item;

	chip->head = (chip->head + 1) % CHIP_BUFFER_MAX;
	chip->queued--;
	return chip->type->obey(chip, item);
}

void chip_advance(struct chip *chip, nsec now)
{
	for (nsec at = chip_next_step(chip); at <= now; at = chip_next_step(chip)) {
		chip->now = at;
		int busy = chip->running ? chip->type->run(chip) : obey_next(chip);
		chip->busy_until = at + busy * USEC;
	}
	chip->now = later(chip->now, now);
}

void chip_queue(struct chip *chip, unsigned item)
{
	if (chip->queued == chip->type->buffer) {
		emu_fault(chip->emu, FAULT_OVERRUN,
			  "lost, since the module was busy and %d waiting", chip->queued);
		return;
	}
	int tail = (chip->head + chip->queued++) % CHIP_BUFFER_MAX;
	chip->queue[tail].item = item;
	chip->queue[tail].arrived = chip->now;
}

void chip_draw_glyph(struct bitmap *bitmap, int32_t code, struct rect area, enum blend pen)
{
	struct glyph5x7 glyph;

	font5x7_find(code, &glyph);
	for (int y = 0; y < area.h; y++)
		for (int x = 0; x < area.w; x++)
			bitmap_blend_pixel(bitmap, area.x + x, area.y + y,
					   glyph5x7_sample(&glyph, area.w, area.h, x, y), pen);
}

int chip_decode_hex(struct chip *chip, struct hex_decoder *decoder, uint8_t byte)
{
	if (decoder->pending == 0) {
		decoder->pending = byte == 0x60 ? 2 : 0;
		return byte == 0x60 ? -1 : byte;
	}
	if (decoder->pending == 2 && byte == 0x60) {
		decoder->pending = 0;
		return byte;
	}
	int digit = byte >= '0' && byte <= '9'	 ? byte - '0'
		    : byte >= 'A' && byte <= 'F' ? byte - 'A' + 10
						 : -1;
	if (digit < 0) {
		chip_bad(chip, "%02XH after the 60H prefix is no upper-case hex digit", byte);
		decoder->pending = 0;
		return -1;
	}
	if (--decoder->pending == 0)
		return decoder->high << 4 | digit;
	decoder->high = digit;
	return -1;
}
