#include "daemon/service/scan.h"

#include <errno.h>
#include <string.h>

#include "proto/family.h"

/* For a reply: a USB adapter holds it for 16 ms, and the longest chain for 36 more. */
#define PATIENCE (150 * MSEC)

/* For a port that does not send what it has taken. */
#define STALL_MAX SEC

static const char checklist[] =
	"Check, in this order:\n"
	" 1. The interface. Only a K612 leaves the factory set to serial input.\n"
	"    A4: it comes set to SPI. Hold its button at power-up, and choose asynchronous.\n"
	"    A7: it comes set to SPI. Link J0.\n"
	"    128x32F: it comes set to parallel and SPI. Link J6, set J2 and J4 to 1-2, and join\n"
	"    pins 4 and 6 of CN3. 280x16G: the same with J5, J3 and J6, and CN2.\n"
	" 2. The power: 12 V for a K612 and 5 V for the others, with its ground joined to the "
	"port's.\n"
	" 3. The levels: RS-232 for a K612, and 5 V logic for the others, which RS-232 can "
	"destroy.\n"
	" 4. The wires: the port's TXD to the module's RXD and, for replies, the other way round.\n"
	" 5. The handshake: HB joined to MB, or on a K612 CTS to DTR. Without it, no reply may "
	"come.\n"
	" 6. On a chain: every module at the same speed and parity.\n"
	"Then switch the sign off and on, and scan again. hardware.md in the manual has the "
	"drawings.\n";

void scan_say(const struct scan *scan, const char *format, ...)
{
	char text[2 * SCAN_LINE_MAX];
	va_list args;

	va_start(args, format);
	str_vformat(text, sizeof(text), format, args);
	va_end(args);
	scan->hooks->say(text);
}

void scan_fail(struct scan *scan, const char *format, ...)
{
	char text[sizeof(scan->error->message)];
	va_list args;

	va_start(args, format);
	str_vformat(text, sizeof(text), format, args);
	va_end(args);
	if (!scan->failed)
		error_set(scan->error, ERR_SYSTEM, "%s", text);
	scan->failed = true;
}

/* A device that is unplugged gives whichever of these the next call happens to meet. */
static const char *cause(void)
{
	return errno == ENOTCONN || errno == EIO ? "the device has gone" : strerror(errno);
}

/* False once the time is up. */
static bool hear(struct scan *scan, nsec until)
{
	uint8_t byte;

	if (scan->failed || scan->hooks->clock() >= until)
		return false;
	if (!scan->hooks->wait(scan->link, until))
		return true;
	ssize_t count = scan->link->ops->read(scan->link, &byte, 1, scan->hooks->clock());
	if (count < 0)
		scan_fail(scan, "cannot read: %s", cause());
	if (count > 0) {
		memmove(scan->heard, scan->heard + 1, SCAN_HEARD_MAX - 1);
		scan->heard[SCAN_HEARD_MAX - 1] = byte;
		scan->heard_any = true;
	}
	return true;
}

static void pause_for(struct scan *scan, nsec time)
{
	for (nsec until = scan->hooks->clock() + time; hear(scan, until);)
		continue;
}

/* Returns when the line has been quiet for long enough after them. */
static void send_alone(struct scan *scan, const struct step *steps, size_t count)
{
	struct link *link = scan->link;
	ssize_t written = link->ops->write(link, steps, count, scan->hooks->clock());
	nsec give_up = scan->hooks->clock() + STALL_MAX, backlog;

	if (written != (ssize_t)count)
		scan_fail(scan, "cannot write: %s", written < 0 ? cause() : "the port is full");
	do {
		pause_for(scan, later(link->jitter, USEC));
		backlog = link->ops->backlog ? link->ops->backlog(link) : 0;
		if (backlog < 0 || (backlog > 0 && scan->hooks->clock() > give_up))
			scan_fail(scan, "the port does not send what it is given");
	} while (backlog != 0 && !scan->failed);
	pause_for(scan, (nsec)count * comms_byte_time(&scan->comms) + PROBE_QUIET);
}

void scan_send(struct scan *scan, const struct comms *comms, const struct probe *probe)
{
	bool differs =
		comms->baud != scan->comms.baud || comms->even_parity != scan->comms.even_parity;

	if (differs && !scan->link->ops->set_comms(scan->link, comms))
		scan_fail(scan, "cannot set %d baud: %s", comms->baud, cause());
	scan->comms = *comms;
	for (size_t at = 0; at < probe->size && !scan->failed;) {
		struct step steps[2] = {{probe->items[at++].byte}};
		size_t count = 1;

		if (at < probe->size && probe->items[at].joined)
			steps[count++].byte = probe->items[at++].byte;
		send_alone(scan, steps, count);
	}
}

/* The number of models that would have given what has been heard. */
static int count_answers(struct scan *scan, const struct candidate *candidate)
{
	int count = 0;

	scan->model = NULL;
	for (const struct model *model = models; model->name; model++)
		if (model->family == candidate->family &&
		    probe_is_answered(candidate, model, scan->heard, SCAN_HEARD_MAX))
			scan->model = count++ == 0 ? model : NULL;
	return count;
}

static bool ask(struct scan *scan, const struct candidate *candidate, bool joined)
{
	struct probe probe;

	probe_question(&probe, candidate, joined);
	memset(scan->heard, 0, sizeof(scan->heard));
	scan_send(scan, &candidate->comms, &probe);
	for (nsec until = scan->hooks->clock() + PATIENCE; count_answers(scan, candidate) == 0;)
		if (!hear(scan, until))
			return false;
	return true;
}

/* A K612 is known by its echo, but it has no such speed. */
static void check_for_loop(struct scan *scan, struct comms fastest)
{
	if (ask(scan, &(struct candidate){&k612_family, fastest}, false))
		scan_fail(scan,
			  "the port hears itself at %d baud: its TXD is joined to its RXD, or the "
			  "adapter has a local echo",
			  fastest.baud);
}

static bool find_by_replies(struct scan *scan)
{
	struct candidate list[CANDIDATES_MAX];
	int count = candidates_list(list);
	struct probe padding;

	check_for_loop(scan, list[0].comms);
	for (int i = 0; i < count && !scan->failed; i++) {
		const struct comms *comms = &list[i].comms;

		if (i == 0 || comms->baud != scan->comms.baud)
			scan_say(scan, "Asking at %d baud%s\n", comms->baud,
				 comms->mode == MODE_PACKET ? ", in packets" : "");
		probe_padding(&padding, &list[i]);
		if (!comms->even_parity)
			scan_send(scan, comms, &padding);
		if (ask(scan, &list[i], false) && ask(scan, &list[i], true)) {
			scan->found = list[i];
			return true;
		}
	}
	return false;
}

static void describe(const struct scan *scan, char text[SCAN_LINE_MAX])
{
	const struct comms *comms = &scan->found.comms;

	str_format(text, SCAN_LINE_MAX, "%s at %d baud, with %s parity%s",
		   scan->model ? scan->model->name : scan->found.family->name, comms->baud,
		   comms->even_parity ? "even" : "no",
		   comms->mode == MODE_PACKET ? ", in packet mode" : "");
}

bool scan_run(struct scan *scan)
{
	char text[SCAN_LINE_MAX];

	scan->replies = find_by_replies(scan);
	if (scan->replies) {
		describe(scan, text);
		scan_say(scan, "A %s answers.\n", text);
		scan_read_module(scan);
	} else if (!scan->failed) {
		scan->hooks->say(scan->heard_any ? "\nBytes came back, but no module's answer. "
						 : "\nNothing answers. ");
		scan->hooks->say(checklist);
		if (scan->hooks->read_line)
			scan_by_glass(scan);
		else
			scan_fail(
				scan,
				"no module found; if it has no return wire, scan from a terminal");
	}
	return !scan->failed;
}

static void append_display(const struct scan *scan, int address, char *text)
{
	bool alone = address < 0 || scan->addresses == UINT32_C(1) << address;

	if (alone)
		str_append(text, SCAN_CONFIG_MAX, "\n[display sign]\nport = main\n");
	else
		str_append(text, SCAN_CONFIG_MAX, "\n[display sign%d]\nport = main\n", address);
	if (scan->model)
		str_append(text, SCAN_CONFIG_MAX, "model = %s\n", scan->model->name);
	else
		str_append(text, SCAN_CONFIG_MAX,
			   "# Take the # off the model whose size the sign shows.\n");
	for (const struct model *model = models; model->name && !scan->model; model++)
		if (candidate_suits(&scan->found, model))
			str_append(text, SCAN_CONFIG_MAX, "#model = %s\n", model->name);
	if (address >= 0)
		str_append(text, SCAN_CONFIG_MAX, "address = %d\n", address);
}

void scan_config(const struct scan *scan, const char *device, char text[SCAN_CONFIG_MAX])
{
	const struct comms *comms = &scan->found.comms;
	bool unread = scan->model && scan->model->quirks & MODEL_CHAIN && !scan->addresses;

	str_format(
		text, SCAN_CONFIG_MAX,
		"# Found by vfdd --scan, %s.\n[port main]\ndevice = %s\nbaud = %d\nparity = %s\n",
		scan->replies ? "from the module's replies" : "with no return wire", device,
		comms->baud, comms->even_parity ? "even" : "none");
	if (unread)
		str_append(
			text, SCAN_CONFIG_MAX,
			"# Replies tell neither mode nor address. This drives every module alike, "
			"in\n"
			"# either mode. Each now shows its own: give it a display with that "
			"address,\n"
			"# and drop the next line if all show STD.\n");
	if (unread || scan->web || comms->mode == MODE_PACKET)
		str_append(text, SCAN_CONFIG_MAX, "mode = %s\n",
			   comms->mode == MODE_PACKET ? "packet" : "web");
	if (!scan->addresses)
		append_display(scan, -1, text);
	for (int address = 0; address <= MODEL_ADDRESS_MAX; address++)
		if (scan->addresses >> address & 1)
			append_display(scan, address, text);
}
