#include "proto/model.h"

#include <strings.h>

#include "base/arith.h"
#include "proto/family.h"

/* Where a sheet documents no buffer, only the UART's holding register is assumed. */
const struct model models[] = {
	{
		.name = "GU128x32F-7806AC",
		.family = &gu7806_family,
		.width = 128,
		.height = 32,
		.bauds = {9600, 19200, 38400},
		.default_baud = 9600,
		.buffer = 1,
		.levels = 4,
	},
	{
		.name = "GU280x16G-7806A",
		.family = &gu7806_family,
		.width = 280,
		.height = 16,
		.bauds = {9600, 19200, 38400},
		.default_baud = 9600,
		.buffer = 1,
		.levels = 4,
		.quirks = MODEL_WIDE_X,
	},
	{
		.name = "GU128x32D-K610A4",
		.family = &k610_family,
		.width = 128,
		.height = 32,
		.bauds = {4800, 9600, 19200, 38400},
		.default_baud = 19200,
		.buffer = 1,
		.levels = 7,
		.quirks = MODEL_PARITY | MODEL_HORIZONTAL_BYTES,
	},
	{
		.name = "GU112x16G-K610A7",
		.family = &k610_family,
		.width = 112,
		.height = 16,
		.bauds = {9600, 19200, 38400, 76800},
		.default_baud = 9600,
		.buffer = 256,
		.levels = 7,
		.quirks = MODEL_PARITY | MODEL_PACKETS | MODEL_BINARY_MODE,
	},
	{
		.name = "GU128x8T-K612C5",
		.family = &k612_family,
		.width = 128,
		.height = 8,
		.bauds = {9600, 19200},
		.default_baud = 9600,
		.buffer = 192,
		.levels = 1,
		.quirks = MODEL_PARITY | MODEL_CHAIN | MODEL_WEB,
	},
	{0},
};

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

nsec wire_byte_time(const struct wire *wire)
{
	return (wire->even_parity ? 11 : 10) * SEC / wire->baud;
}
