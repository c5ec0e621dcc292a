/* The line: bytes take their time to cross it, in both directions. */
#include "proto/emu/emu.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>

#include "base/arith.h"
#include "base/suggest.h"
#include "proto/emu/chip.h"

enum { REPLIES_MAX = 1024 };

/* How often a viewer should look at glass that moves by itself. */
#define ANIMATION_STEP (20 * MSEC)

struct emu {
	struct emu_options options;
	nsec byte_time, line_free, return_free;
	nsec line_latest; /* line_free, had every byte been written as late as it can have been */
	struct uart host, module; /* the receivers; in use only while their formats differ */
	bool host_checks;
	uint64_t spoil_at; /* the number of the byte, or 0 */
	uint8_t spoil_bits;
	struct emu_report report;
	struct {
		uint8_t byte;
		nsec arrives;
	} replies[REPLIES_MAX];
	size_t reply_head, reply_count;
	int count;
	struct chip chips[];
};

const struct emu_reading_name emu_readings[] = {
	{READ_LITERAL, "literal", "7806: 0FH, FEH and FFH are data inside a command"},
	{READ_SWAPPED_V, "swapped-v", "280x16: V and v are as on the 128x32"},
	{READ_KEEPS_GRAPHICS, "keeps-graphics", "7806: an LCD command leaves the glass alone"},
	{READ_GRAPHIC_CURSOR, "graphic-cursor", "7806: in graphic mode, FFH reads that cursor's x"},
	{READ_DECODED_SUM, "decoded-sum", "K610: the checksum counts decoded bytes"},
	{READ_TEXT_BLANKS_ROW, "text-blanks-row", "K610, 7806: text blanks the cursor's row"},
	{READ_RESET_RESTORES_HEX, "reset-restores-hex", "K610: a reset turns hex mode on"},
	{READ_LATE_FIRMWARE, "late-firmware", "A4: 1BH 42H and 48H switch hex mode"},
	{READ_FREE_BYSTANDERS, "free-bystanders", "K612: other modules' bytes take no room"},
	{READ_BOOT_MACRO, "boot-macro", "K612: an endless macro runs from power-up"},
	{READ_DROPS_BAD_FRAMES, "drops-bad-frames",
	 "a byte with a parity or framing error is lost"},
	{READ_EAGER_UART, "eager-uart", "a low stop bit is taken for the next start bit"},
	{READ_EARLY_UART, "early-uart", "bits are sampled before their middle, not after"},
	{0},
};

static const struct chip_type *const types[] = {
	&gu128x32f_chip, &gu280x16g_chip, &k610a4_chip, &k610a7_chip, &k612c5_chip,
};

static const struct chip_type *find_type(const char *model, struct error *error)
{
	struct suggestion suggestion;

	suggest_start(&suggestion, model);
	for (size_t i = 0; i < COUNT(types); i++) {
		if (strcasecmp(types[i]->model, model) == 0)
			return types[i];
		suggest_offer(&suggestion, types[i]->model);
	}
	error_set(error, ERR_BAD_VALUE, "unknown model \"%s\"%s", model, suggest_hint(&suggestion));
	return NULL;
}

unsigned emu_model_readings(const char *model)
{
	struct error error;
	const struct chip_type *type = find_type(model, &error);

	return type ? type->readings : 0;
}

static bool check_addresses(const struct emu_options *options, struct error *error)
{
	uint32_t taken = 0;

	for (int i = 0; i < options->module_count; i++) {
		int address = options->addresses[i];

		if (address < 0 || address > 0x1F)
			return failure(error, ERR_BAD_VALUE, "address %d is not 0 to 31", address);
		if (taken >> address & 1)
			return failure(error, ERR_BAD_VALUE, "two modules at address %d", address);
		taken |= UINT32_C(1) << address;
	}
	return true;
}

static bool check_options(const struct chip_type *type, const struct emu_options *options,
			  struct error *error)
{
	const int *baud = type->bauds;
	const char *lack = NULL;

	while (*baud && options->baud && *baud != options->baud)
		baud++;
	if (!*baud)
		return failure(error, ERR_BAD_VALUE, "the %s has no %d baud", type->model,
			       options->baud);
	if (options->even_parity && !type->has_parity)
		lack = "parity";
	else if (options->web && !type->has_web)
		lack = "WEB mode";
	else if (options->packet && !type->has_packets)
		lack = "packet mode";
	else if ((options->module_count > 1 || options->addresses[0]) && !type->has_address)
		lack = "address";
	if (lack)
		return failure(error, ERR_BAD_VALUE, "the %s has no %s", type->model, lack);
	return check_addresses(options, error);
}

static bool mismatched(const struct emu *emu)
{
	return !uart_formats_agree(emu->host.format, emu->module.format);
}

static void queue_reply(struct emu *emu, uint8_t byte, nsec arrives)
{
	/* A host that does not listen loses replies, as it would on a real line. */
	if (emu->reply_count == REPLIES_MAX)
		return;
	size_t tail = (emu->reply_head + emu->reply_count++) % REPLIES_MAX;
	emu->replies[tail].byte = byte;
	emu->replies[tail].arrives = arrives;
}

static void advance_until_idle(struct chip *chip)
{
	while (chip->queued > 0 && !chip->running)
		chip_advance(chip, chip_next_step(chip));
}

static void deliver(struct emu *emu, uint8_t byte, nsec arrival)
{
	for (int i = 0; i < emu->count; i++) {
		struct chip *chip = &emu->chips[i];

		/* In a daisy chain, each module passes a byte on when it has all of it. */
		chip_advance(chip, arrival + i * emu->byte_time);
		if (chip->now < chip->ready_at) {
			emu_fault(emu, FAULT_OVERRUN, "lost, since the module was starting up");
			return;
		}
		if (chip->type->echoes && i == emu->count - 1)
			chip_reply(chip, byte);
		chip->type->arrive(chip, byte);
		chip_advance(chip, chip->now);
		if (emu->options.untimed)
			advance_until_idle(chip);
	}
}

static void host_takes(void *owner, struct uart_frame frame)
{
	struct emu *emu = owner;

	queue_reply(emu, frame.bad && emu->host_checks ? 0 : frame.byte, frame.at);
}

static void module_takes(void *owner, struct uart_frame frame)
{
	struct emu *emu = owner;

	if (!frame.bad || !(emu->options.readings & READ_DROPS_BAD_FRAMES))
		deliver(emu, frame.byte, frame.at);
}

static void connect_uarts(struct emu *emu)
{
	const struct emu_options *options = &emu->options;
	struct uart_format format = {options->baud, options->even_parity};

	emu->host = (struct uart){format, .take = host_takes, .owner = emu};
	emu->module = (struct uart){format, options->readings & READ_EAGER_UART,
				    options->readings & READ_EARLY_UART, module_takes, emu};
	emu->byte_time = options->interface == EMU_ASYNC ? uart_byte_time(format) : 0;
}

struct emu *emu_create(const struct emu_options *options, nsec now, struct error *error)
{
	const struct chip_type *type = find_type(options->model, error);

	if (!type || !check_options(type, options, error))
		return NULL;
	int count = max_int(options->module_count, 1);
	struct emu *emu = calloc(1, sizeof(*emu) + (size_t)count * sizeof(emu->chips[0]));
	if (!emu) {
		error_memory(error);
		return NULL;
	}
	emu->options = *options;
	emu->options.model = type->model;
	emu->options.baud = options->baud ? options->baud : type->bauds[0];
	connect_uarts(emu);
	emu->count = count;
	for (int i = 0; i < count; i++) {
		emu->chips[i] = (struct chip){.options = &emu->options,
					      .emu = emu,
					      .address = options->addresses[i],
					      .now = now};
		if (!chip_init(&emu->chips[i], type, options->widths[i], options->height)) {
			emu_destroy(emu);
			error_memory(error);
			return NULL;
		}
	}
	emu->line_free = emu->line_latest = emu->return_free = now;
	emu_power_cycle(emu, now);
	return emu;
}

void emu_destroy(struct emu *emu)
{
	for (int i = 0; emu && i < emu->count; i++)
		chip_release(&emu->chips[i]);
	free(emu);
}

struct uart_format emu_format(const struct emu *emu)
{
	return emu->module.format;
}

void emu_set_host(struct emu *emu, struct uart_format format, bool checks, nsec now)
{
	emu->host_checks = checks;
	if (uart_formats_agree(format, emu->host.format))
		return;
	emu_advance(emu, now);
	emu->host = (struct uart){format, .take = host_takes, .owner = emu};
}

void emu_power_cut(struct emu *emu, nsec now, nsec outage)
{
	emu_power_cycle(emu, now);
	for (int i = 0; i < emu->count; i++) {
		emu->chips[i].ready_at += outage;
		emu->chips[i].busy_until += outage;
	}
}

void emu_power_cycle(struct emu *emu, nsec now)
{
	for (int i = 0; i < emu->count; i++)
		chip_power_up(&emu->chips[i], later(now, emu->chips[i].now));
}

void chip_reply(struct chip *chip, uint8_t byte)
{
	struct emu *emu = chip->emu;
	nsec start = later(emu->return_free, chip->now);

	if (emu->reply_count == REPLIES_MAX)
		return;
	emu->return_free = start + emu->byte_time;
	if (mismatched(emu))
		uart_hear(&emu->host, emu->module.format, byte, start);
	else
		queue_reply(emu, byte, emu->return_free);
}

void chip_wrote_eeprom(struct chip *chip)
{
	chip->emu->report.eeprom_writes++;
}

/* The first time from `arrival` on at which every module has room, each a hop further on. */
static nsec first_room(struct emu *emu, nsec arrival)
{
	for (int i = 0; i < emu->count; i++) {
		struct chip *chip = &emu->chips[i];
		nsec hops = i * emu->byte_time;

		chip_advance(chip, arrival + hops);
		arrival = later(arrival, chip->ready_at - hops);
		if (chip->queued == chip->type->buffer)
			arrival = later(arrival, chip->busy_until - hops);
	}
	return arrival;
}

/* Applies emu_spoil() to the byte that has just been counted. */
static bool survives(const struct emu *emu, uint8_t *byte)
{
	if (emu->report.bytes != emu->spoil_at)
		return true;
	*byte ^= emu->spoil_bits;
	return emu->spoil_bits != 0;
}

static void send_mismatched(struct emu *emu, uint8_t byte, nsec earliest)
{
	nsec start = later(earliest, emu->line_free);

	emu->line_free = emu->line_latest = start + uart_byte_time(emu->host.format);
	emu_fault(emu, FAULT_BAD_COMMAND, "the formats differ");
	if (survives(emu, &byte))
		uart_hear(&emu->module, emu->host.format, byte, start);
}

void emu_send(struct emu *emu, uint8_t byte, nsec earliest, nsec latest)
{
	nsec arrival = later(earliest, emu->line_free) + emu->byte_time;

	emu->report.bytes++;
	if (mismatched(emu)) {
		send_mismatched(emu, byte, earliest);
		return;
	}
	uart_idle(&emu->module, NEVER);
	emu->line_latest = later(latest, emu->line_latest) + emu->byte_time;
	if (emu->options.untimed) {
		for (int i = 0; i < emu->count; i++)
			arrival = later(arrival, emu->chips[i].busy_until);
	} else if (emu->line_latest > arrival) {
		arrival = earlier(first_room(emu, arrival), emu->line_latest);
	}
	emu->line_free = arrival;
	if (survives(emu, &byte))
		deliver(emu, byte, arrival);
}

void emu_advance(struct emu *emu, nsec now)
{
	uart_idle(&emu->module, now);
	for (int i = 0; i < emu->count; i++)
		chip_advance(&emu->chips[i], now);
	uart_idle(&emu->host, now);
}

static nsec next_frame(const struct emu *emu)
{
	return earlier(uart_next_frame(&emu->module), uart_next_frame(&emu->host));
}

nsec emu_next_event(const struct emu *emu)
{
	nsec next = emu->reply_count ? emu->replies[emu->reply_head].arrives : NEVER;

	next = earlier(next, next_frame(emu));
	for (int i = 0; i < emu->count; i++) {
		const struct chip *chip = &emu->chips[i];

		next = earlier(next, chip_next_step(chip));
		if (chip->animated)
			next = earlier(next, chip->now + ANIMATION_STEP);
	}
	return next;
}

nsec emu_next_reply(const struct emu *emu)
{
	if (emu->reply_count > 0)
		return emu->replies[emu->reply_head].arrives;
	return earlier(next_frame(emu),
		       emu->chips[0].queued > 0 ? chip_next_step(&emu->chips[0]) : NEVER);
}

nsec emu_line_free(const struct emu *emu)
{
	return emu->line_free;
}

nsec emu_busy_until(const struct emu *emu)
{
	nsec until = emu->line_free;

	for (int i = 0; i < emu->count; i++)
		until = later(until, emu->chips[i].busy_until);
	return until;
}

size_t emu_receive(struct emu *emu, uint8_t *bytes, size_t size, nsec now)
{
	size_t count = 0;

	emu_advance(emu, now);
	while (count < size && emu->reply_count && emu->replies[emu->reply_head].arrives <= now) {
		bytes[count++] = emu->replies[emu->reply_head].byte;
		emu->reply_head = (emu->reply_head + 1) % REPLIES_MAX;
		emu->reply_count--;
	}
	return count;
}

bool emu_clear_to_send(struct emu *emu, nsec now)
{
	emu_advance(emu, now);
	for (int i = 0; i < emu->count; i++) {
		const struct chip *chip = &emu->chips[i];

		if (now < chip->ready_at || chip->queued == chip->type->buffer)
			return false;
	}
	return true;
}

bool emu_is_busy(struct emu *emu, nsec now)
{
	emu_advance(emu, now);
	return now < emu->chips[0].busy_until;
}

/* The bus has no buffer at all. */
static bool begin_cycle(struct emu *emu, nsec now)
{
	bool busy = emu_is_busy(emu, now);

	emu->report.bytes++;
	if (!emu->chips[0].type->strobe)
		emu_fault(emu, FAULT_BAD_COMMAND, "the module has no parallel bus");
	else if (busy)
		emu_fault(emu, FAULT_OVERRUN, "a bus cycle while the module was busy");
	return !busy && emu->chips[0].type->strobe;
}

void emu_strobe(struct emu *emu, bool rs, uint8_t byte, nsec now)
{
	struct chip *chip = &emu->chips[0];

	if (begin_cycle(emu, now))
		chip->busy_until = now + chip->type->strobe(chip, rs, byte) * USEC;
}

uint8_t emu_fetch(struct emu *emu, bool rs, nsec now)
{
	return begin_cycle(emu, now) ? emu->chips[0].type->fetch(&emu->chips[0], rs) : 0xFF;
}

void emu_press_key(struct emu *emu, uint8_t code, nsec now)
{
	emu_advance(emu, now);
	if (emu->chips[0].type->press)
		emu->chips[0].type->press(&emu->chips[0], code);
}

void emu_set_inputs(struct emu *emu, uint8_t levels, nsec now)
{
	struct chip *chip = &emu->chips[0];
	uint8_t before = chip->port.inputs;

	emu_advance(emu, now);
	chip->port.inputs = levels;
	if (chip->type->input)
		chip->type->input(chip, before);
}

const struct emu_port *emu_port(const struct emu *emu)
{
	return &emu->chips[0].port;
}

void emu_spoil(struct emu *emu, uint64_t skip, uint8_t bits)
{
	emu->spoil_at = emu->report.bytes + skip + 1;
	emu->spoil_bits = bits;
}

void emu_finish(struct emu *emu)
{
	uart_idle(&emu->module, NEVER);
	for (int i = 0; i < emu->count; i++) {
		struct chip *chip = &emu->chips[i];

		advance_until_idle(chip);
		if (!chip->running && chip->type->mid_command(chip))
			chip_bad(chip, "the stream ends inside a command");
	}
}

int emu_module_count(const struct emu *emu)
{
	return emu->count;
}

struct glass emu_glass(struct emu *emu, int module)
{
	struct chip *chip = &emu->chips[module];

	bitmap_blit(chip->glass, chip->ram, 0, 0, bitmap_bounds(chip->ram), BLEND_OPAQUE);
	if (chip->type->overlay)
		chip->type->overlay(chip, chip->glass);
	return (struct glass){.picture = chip->glass,
			      .address = chip->address,
			      .brightness = chip->brightness,
			      .power = chip->power};
}

const struct emu_report *emu_report(const struct emu *emu)
{
	return &emu->report;
}

uint64_t emu_fault_count(const struct emu *emu)
{
	const uint64_t *faults = emu->report.faults;

	return faults[FAULT_OVERRUN] + faults[FAULT_BAD_COMMAND] + faults[FAULT_UNDEFINED];
}

static void describe_mismatch(const struct emu *emu, char *text, size_t size)
{
	struct uart_format host = emu->host.format, module = emu->module.format;

	if (host.baud != module.baud)
		str_format(text, size, "sent at %d baud to a module set to %d", host.baud,
			   module.baud);
	else
		str_format(text, size, "sent with %s parity to a module set to %s",
			   host.even_parity ? "even" : "no", module.even_parity ? "even" : "none");
}

void emu_fault(struct emu *emu, enum emu_fault kind, const char *format, ...)
{
	static const char *const kinds[] = {"overrun", "bad command", "undefined"};
	char cause[sizeof(emu->report.last_fault)];
	va_list args;

	va_start(args, format);
	/* Whatever goes wrong during a mismatch follows from it. */
	if (mismatched(emu))
		describe_mismatch(emu, cause, sizeof(cause));
	else
		str_vformat(cause, sizeof(cause), format, args);
	va_end(args);
	emu->report.faults[kind]++;
	str_format(emu->report.last_fault, sizeof(emu->report.last_fault),
		   "%s at byte %" PRIu64 ": %s", kinds[kind], emu->report.bytes, cause);
}
