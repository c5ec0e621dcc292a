/* The 7806's bus on GPIO lines: M68 (E is high to strobe; R/W) or i80 (/WR and /RD are low to). */
#include "daemon/port/links/bus_driver.h"

/* The lines of the control request. */
enum { RS = 1 << 0, STROBE = 1 << 1, READ = 1 << 2 };

#define PULSE USEC
#define BETWEEN_NIBBLES (40 * USEC)
#define LONGEST_COMMAND MSEC

static int width(const struct bus_device *device)
{
	return device->settings.comms.carrier == CARRIER_BUS4 ? 4 : 8;
}

static unsigned control_mask(const struct bus_device *device)
{
	return RS | STROBE | (device->settings.pins.read != NO_PIN ? READ : 0);
}

static unsigned idle(const struct bus_device *device)
{
	return device->settings.i80 ? (STROBE | READ) & control_mask(device) : 0;
}

static bool control(const struct bus_device *device, unsigned levels)
{
	bool ok = gpio_set(device->control, control_mask(device), levels);

	bus_pause(PULSE);
	return ok;
}

static bool open_parallel(struct bus_device *device, struct error *error)
{
	const struct pins *pins = &device->settings.pins;
	const int lines[] = {pins->rs, pins->strobe, pins->read};

	device->control = gpio_request(device->settings.chip, lines, pins->read != NO_PIN ? 3 : 2,
				       true, idle(device), error);
	if (device->control >= 0)
		device->data = gpio_request(device->settings.chip, pins->data, width(device), true,
					    0, error);
	return device->data >= 0;
}

static bool write_cycle(const struct bus_device *device, unsigned rs, unsigned value)
{
	unsigned rest = idle(device) | rs;

	return gpio_set(device->data, (1U << width(device)) - 1, value) && control(device, rest) &&
	       control(device, rest ^ STROBE) && control(device, rest);
}

static unsigned rs_of(const struct step *step)
{
	return step->flags & STEP_COMMAND ? 0 : RS;
}

static bool send_parallel(struct bus_device *device, const struct step *step)
{
	if (step->flags & STEP_FETCH)
		return true;
	if (width(device) == 8)
		return write_cycle(device, rs_of(step), step->byte);
	bool ok = write_cycle(device, rs_of(step), step->byte >> 4);
	bus_pause(BETWEEN_NIBBLES);
	return ok && write_cycle(device, rs_of(step), step->byte & 15);
}

/* Our side lets go of the data lines before the module drives them, and takes them back after. */
static bool receive_parallel(struct bus_device *device, const struct step *step, uint8_t *byte)
{
	unsigned rest = idle(device) | rs_of(step), levels = 0;
	unsigned ready = device->settings.i80 ? rest : rest | READ;
	unsigned active = ready ^ (device->settings.i80 ? READ : STROBE);
	bool ok = gpio_turn(device->data, false) && control(device, ready) &&
		  control(device, active) && gpio_get(device->data, 0xFF, &levels) &&
		  control(device, ready) && control(device, rest) && gpio_turn(device->data, true);

	*byte = (uint8_t)levels;
	return ok;
}

/* Three times "8 bits" gets there from either width and either nibble; then "4 bits" if wanted. */
static bool start_parallel(struct bus_device *device)
{
	bool narrow = width(device) == 4, ok = true;

	for (int i = 0; ok && i < 3 + narrow; i++) {
		ok = write_cycle(device, 0, (i < 3 ? 0x30U : 0x20U) >> (narrow ? 4 : 0));
		bus_pause(LONGEST_COMMAND);
	}
	return ok;
}

const struct bus_driver parallel_driver = {open_parallel, send_parallel, receive_parallel,
					   start_parallel};
