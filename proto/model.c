#include "proto/model.h"

#include <strings.h>

#include "base/arith.h"
#include "proto/family.h"

#define COMMON_FONTS (1 << ROM_MINI | 1 << ROM_5X7 | 1 << ROM_10X14)

/* Where a sheet documents no buffer, only the UART's holding register is assumed. */
const struct model models[] = {
	{
		.name = "GU128x32F-7806AC",
		.family = &gu7806_family,
		.width = 128,
		.height = 32,
		.most_width = 254,
		.most_height = MODEL_HEIGHT_MAX,
		.bauds = {9600, 19200, 38400},
		.default_baud = 9600,
		.buffer = 1,
		.levels = 4,
		.character_us = 250,
		.fonts = COMMON_FONTS | 1 << ROM_7X7 | 1 << ROM_7X15 | 1 << ROM_20X28,
		.quirks = MODEL_MORE_FONTS | MODEL_SPI | MODEL_PARALLEL,
	},
	{
		.name = "GU280x16G-7806A",
		.family = &gu7806_family,
		.width = 280,
		.height = 16,
		.most_width = MODEL_WIDTH_MAX,
		.most_height = MODEL_HEIGHT_MAX,
		.bauds = {9600, 19200, 38400},
		.default_baud = 9600,
		.buffer = 1,
		.levels = 4,
		.character_us = 250,
		.fonts = COMMON_FONTS,
		.quirks = MODEL_WIDE_X | MODEL_SPI | MODEL_PARALLEL,
	},
	{
		.name = "GU128x32D-K610A4",
		.family = &k610_family,
		.width = 128,
		.height = 32,
		.most_width = 256,
		.most_height = MODEL_HEIGHT_MAX,
		.bauds = {4800, 9600, 19200, 38400},
		.default_baud = 19200,
		.buffer = 1,
		.levels = 7,
		.character_us = 400,
		.fonts = COMMON_FONTS,
		.quirks = MODEL_PARITY | MODEL_HORIZONTAL_BYTES | MODEL_EEPROM | MODEL_SPI |
			  MODEL_SPI_JUMPERS,
	},
	{
		.name = "GU112x16G-K610A7",
		.family = &k610_family,
		.width = 112,
		.height = 16,
		.most_width = 256,
		.most_height = MODEL_HEIGHT_MAX,
		.bauds = {9600, 19200, 38400, 76800},
		.default_baud = 9600,
		.buffer = 256,
		.levels = 7,
		.character_us = 500,
		.fonts = COMMON_FONTS | 1 << ROM_7X15,
		.quirks = MODEL_PARITY | MODEL_PACKETS | MODEL_BINARY_MODE | MODEL_WINDOWS |
			  MODEL_SPI | MODEL_SPI_JUMPERS | MODEL_I2C,
	},
	{
		.name = "GU128x8T-K612C5",
		.family = &k612_family,
		.width = 128,
		.height = 8,
		.most_width = 255,
		.most_height = 8,
		.bauds = {9600, 19200},
		.default_baud = 9600,
		.buffer = 192,
		.levels = 1,
		.character_us = 300,
		.fonts = 1 << ROM_5X7,
		.quirks = MODEL_PARITY | MODEL_CHAIN | MODEL_WEB | MODEL_SHIFTS,
	},
	{0},
};

const char *const assumption_names[] = {"literal", "keeps-graphics", "text-keeps-row",
					"no-rom",  "no-scroll",	     NULL};

const struct model *model_find(const char *name)
{
	for (const struct model *model = models; model->name; model++)
		if (strcasecmp(model->name, name) == 0)
			return model;
	return NULL;
}

bool model_has_baud(const struct model *model, int baud)
{
	for (const int *offered = model->bauds; *offered; offered++)
		if (*offered == baud)
			return true;
	return false;
}

int model_level(const struct model *model, int percent)
{
	return percent <= 0 ? 0 : max_int(1, (percent * model->levels + 50) / 100);
}

bool comms_equal(const struct comms *a, const struct comms *b)
{
	return a->baud == b->baud && a->even_parity == b->even_parity && a->rtscts == b->rtscts &&
	       a->mode == b->mode && a->carrier == b->carrier && a->mute == b->mute &&
	       a->assumed == b->assumed;
}

nsec comms_byte_time(const struct comms *comms)
{
	/* On I2C each byte is a transfer of its own, with the address before it. */
	static const int clocks[] = {[CARRIER_SERIAL] = 10,
				     [CARRIER_SPI] = 8,
				     [CARRIER_I2C] = 20,
				     [CARRIER_BUS8] = 1,
				     [CARRIER_BUS4] = 5};

	return (clocks[comms->carrier] + comms->even_parity) * SEC / comms->baud;
}
