/* From a port's keys to the settings of its link. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/arith.h"
#include "daemon/config/keys.h"

#define KIND(kind) (1U << (kind))
#define SERIAL (KIND(LINK_TTY) | KIND(LINK_SIM) | KIND(LINK_TCP))
#define BUSES (KIND(LINK_SPI) | KIND(LINK_I2C) | KIND(LINK_GPIO))

/*
 * Hertz. The one driver for SPI that we know of got no faster on a real A4. For I2C and the
 * parallel bus it is only the pacer's first guess.
 */
enum { BUS_CLOCK = 100000 };

static const char *const kind_names[] = {"a serial port", "sim", "tcp:", "spi:", "i2c:", "gpio:"};

static bool check_keys(const struct config *config, const struct port_config *port,
		       struct error *error)
{
	static const struct {
		const char *key;
		unsigned kinds;
	} uses[] = {
		{"baud", SERIAL},
		{"parity", SERIAL},
		{"jitter", SERIAL},
		{"flow", KIND(LINK_TTY) | KIND(LINK_SIM)},
		{"speed", KIND(LINK_SPI)},
		{"edge", KIND(LINK_SPI)},
		{"bit_order", KIND(LINK_SPI)},
		{"gpio", KIND(LINK_SPI) | KIND(LINK_I2C)},
		{"busy", BUSES},
		{"reset", BUSES},
		{"bus", KIND(LINK_GPIO)},
		{"data", KIND(LINK_GPIO)},
		{"rs", KIND(LINK_GPIO)},
		{"e", KIND(LINK_GPIO)},
		{"rw", KIND(LINK_GPIO)},
		{"wr", KIND(LINK_GPIO)},
		{"rd", KIND(LINK_GPIO)},
	};

	for (size_t i = 0; i < COUNT(uses); i++)
		if (config_has(&port->section, uses[i].key) &&
		    !(uses[i].kinds & KIND(port->link.kind)))
			return REFUSE(port, uses[i].key, "%s does not apply to %s", uses[i].key,
				      kind_names[port->link.kind]);
	return true;
}

static bool parse_tcp(const char *address, struct link_settings *link)
{
	const char *colon = strrchr(address, ':');
	int bracket = address[0] == '[', number;

	return colon && colon - address > 2 * bracket &&
	       str_to_int(colon + 1, 1, UINT16_MAX, &number) &&
	       str_format(link->path, sizeof(link->path), "%.*s",
			  (int)(colon - address) - 2 * bracket, address + bracket) &&
	       str_format(link->chip, sizeof(link->chip), "%d", number);
}

/* A chip may be given as gpiochip0. */
static bool name_chip(struct link_settings *link, const char *name)
{
	return str_format(link->chip, sizeof(link->chip), "%s%s", name[0] == '/' ? "" : "/dev/",
			  name);
}

static bool parse_device(const struct config *config, struct port_config *port, struct error *error)
{
	struct link_settings *link = &port->link;
	const char *rest = port->device;
	char path[PATH_MAX];

	link->kind = strcasecmp(rest, "sim") == 0 ? LINK_SIM : LINK_TTY;
	for (enum link_kind kind = LINK_TCP; kind <= LINK_GPIO; kind++)
		if (strncasecmp(port->device, kind_names[kind], strlen(kind_names[kind])) == 0) {
			link->kind = kind;
			rest += strlen(kind_names[kind]);
		}
	if (link->kind == LINK_TCP)
		return parse_tcp(rest, link) || REFUSE(port, "device", "write tcp:HOST:PORT");
	if (link->kind != LINK_SIM && link->kind != LINK_GPIO &&
	    !(rest = config_path(config, rest, path)))
		rest = "";
	const char *chip = link->kind == LINK_GPIO ? rest : port->gpio;
	return (*rest && str_format(link->path, sizeof(link->path), "%s", rest) &&
		(!chip || name_chip(link, chip))) ||
	       REFUSE(port, "device", "a device needs a path of 1 to %d bytes", LINK_PATH_MAX - 1);
}

static bool check_bus(const struct config *config, struct port_config *port, struct error *error)
{
	static const char *const names[][2] = {{"e", "rw"}, {"wr", "rd"}};
	struct link_settings *link = &port->link;
	const char *const *own = names[port->i80], *const *other = names[!port->i80];

	for (int i = 0; i < 2; i++)
		if (config_has(&port->section, other[i]))
			return REFUSE(port, other[i], "%s belongs to bus = %s", other[i],
				      port->i80 ? "m68" : "i80");
	if (link->pins.data[0] == NO_PIN || link->pins.rs == NO_PIN || link->pins.strobe == NO_PIN)
		return REFUSE(port, NULL, "a parallel bus needs the lines data, rs and %s", own[0]);
	link->comms.carrier = link->pins.data[4] == NO_PIN ? CARRIER_BUS4 : CARRIER_BUS8;
	link->comms.mute = link->comms.carrier == CARRIER_BUS4 || link->pins.read == NO_PIN;
	return true;
}

static bool check_pins(const struct config *config, const struct port_config *port,
		       struct error *error)
{
	int pins[sizeof(struct pins) / sizeof(int)];

	memcpy(pins, &port->link.pins, sizeof(pins));
	for (size_t i = 0; i < COUNT(pins); i++) {
		if (pins[i] != NO_PIN && !port->link.chip[0])
			return REFUSE(port, NULL,
				      "busy and reset need their chip, as gpio = gpiochip0");
		for (size_t k = 0; k < i && pins[i] != NO_PIN; k++)
			if (pins[k] == pins[i])
				return REFUSE(port, NULL, "GPIO line %d is given twice", pins[i]);
	}
	return true;
}

bool config_check_port(const struct config *config, struct port_config *port, struct error *error)
{
	struct link_settings *link = &port->link;

	if (!parse_device(config, port, error) || !check_keys(config, port, error))
		return false;
	link->comms = (struct comms){.baud = BUS_CLOCK,
				     .even_parity = port->parity,
				     .rtscts = port->flow || link->pins.busy != NO_PIN,
				     .mode = (enum comms_mode)port->mode,
				     .carrier = link->kind == LINK_SPI	 ? CARRIER_SPI
						: link->kind == LINK_I2C ? CARRIER_I2C
									 : CARRIER_SERIAL,
				     .mute = link->kind == LINK_SPI,

				     .assumed = port->assumed};
	if (port->baud != UNSET)
		link->comms.baud = port->baud;
	link->jitter = port->jitter < 0 ? -1 : nsec_from_seconds(port->jitter);
	link->falling_edge = port->edge;
	link->lsb_first = port->bit_order;
	link->i80 = port->i80;
	if ((link->kind == LINK_GPIO && !check_bus(config, port, error)) ||
	    !check_pins(config, port, error))
		return false;
	if (link->comms.mute && port->verify == VERIFY_ON)
		return REFUSE(port, "verify", "nothing can be read back over this link");
	CONFIG_EACH (const struct port_config, other, config, SECTION_PORT) {
		if (other == port)
			break;
		if (link->kind != LINK_SIM && link->kind != LINK_GPIO &&
		    strcmp(other->link.path, link->path) == 0 &&
		    (link->kind != LINK_TCP || strcmp(other->link.chip, link->chip) == 0))
			return REFUSE(port, "device", "port %s (line %d) already has this device",
				      other->section.name, other->section.line);
	}
	return true;
}

static bool check_baud(const struct config *config, struct port_config *port,
		       const struct model *model, struct error *error)
{
	struct comms *comms = &port->link.comms;
	char rates[64] = "";

	if (port->baud == UNSET)
		comms->baud = model->default_baud;
	for (const int *baud = model->bauds; *baud; baud++)
		str_append(rates, sizeof(rates), "%s%d", rates[0] ? ", " : "", *baud);
	return model_has_baud(model, comms->baud) ||
	       REFUSE(port, "baud", "the %s has no %d baud; it has %s", model->name, comms->baud,
		      rates);
}

bool config_check_wire(const struct config *config, struct port_config *port,
		       const struct model *model, struct error *error)
{
	const struct link_settings *link = &port->link;
	const struct {
		bool wanted;
		unsigned quirk;
		const char *key, *lack;
	} needs[] = {
		{link->kind == LINK_SPI, MODEL_SPI, "device", "SPI interface"},
		{link->kind == LINK_I2C, MODEL_I2C, "device", "I2C interface"},
		{link->kind == LINK_GPIO, MODEL_PARALLEL, "device", "parallel bus"},
		{link->falling_edge, MODEL_SPI_JUMPERS, "edge", "falling-edge setting"},
		{link->lsb_first, MODEL_SPI_JUMPERS, "bit_order", "setting for the low bit first"},
		{link->comms.even_parity, MODEL_PARITY, "parity", "parity setting"},
		{link->comms.mode == MODE_WEB, MODEL_WEB, "mode", "WEB mode"},
		{link->comms.mode == MODE_PACKET, MODEL_PACKETS, "mode", "packet mode"},
	};

	for (size_t i = 0; i < COUNT(needs); i++)
		if (needs[i].wanted && !(model->quirks & needs[i].quirk))
			return REFUSE(port, needs[i].key, "the %s has no %s", model->name,
				      needs[i].lack);
	return link->comms.carrier != CARRIER_SERIAL || check_baud(config, port, model, error);
}
