#include "daemon/port/assurance.h"

#include "daemon/port/port.h"

/* No question is asked of a module that an admin has taken over. */
static bool is_unwatched(const struct line *line)
{
	return line->modules[0]->direct && line_model(line)->family->proof != PROOF_ECHO;
}

enum symptom port_symptom(const struct port *port)
{
	return port->line.link ? port->line.verifier.symptom : SYMPTOM_NONE;
}

enum assurance port_assurance(const struct port *port)
{
	static const enum assurance proven[] = {
		[PROOF_CHECKSUM] = ASSURANCE_CONFIRMED,
		[PROOF_ECHO] = ASSURANCE_ECHOED,
		[PROOF_CURSOR] = ASSURANCE_ANSWERED,
	};
	const struct verifier *v = &port->line.verifier;

	if (!port->online)
		return ASSURANCE_OFFLINE;
	if (!verifier_is_on(v) || v->symptom != SYMPTOM_NONE || is_unwatched(&port->line))
		return ASSURANCE_BLIND;
	return v->state == WIRE_GOOD && v->misses == 0 ? proven[v->family->proof]
						       : ASSURANCE_CHECKING;
}

const char *assurance_name(enum assurance assurance)
{
	static const char *const names[] = {"offline",	"checking", "blind",
					    "answered", "echoed",   "confirmed"};

	return names[assurance];
}

const char *symptom_name(enum symptom symptom)
{
	static const char *const names[] = {NULL, "silence", "garbage"};

	return names[symptom];
}

const char *assurance_summary(const struct port *port)
{
	static const char *const summaries[] = {
		[ASSURANCE_OFFLINE] = "offline",
		[ASSURANCE_CHECKING] = "not yet confirmed",
		[ASSURANCE_BLIND] = "sent blind",
		[ASSURANCE_ANSWERED] = "module confirmed, but not the picture",
		[ASSURANCE_ECHOED] = "line confirmed, but not the address",
		[ASSURANCE_CONFIRMED] = "picture confirmed",
	};
	enum assurance assurance = port_assurance(port);

	if (assurance != ASSURANCE_BLIND || port_symptom(port) == SYMPTOM_NONE)
		return summaries[assurance];
	return port_symptom(port) == SYMPTOM_GARBAGE ? "sent blind, and garbage comes back"
						     : "sent blind, and nothing comes back";
}

/* Such as "a GU112x16G-K610A7 at 9600 baud, no parity, packet mode off". */
static void describe_settings(const struct port *port, char *text, size_t size)
{
	const struct model *model = line_model(&port->line);
	const struct comms *comms = &port->settings.comms;

	str_format(text, size, "a %s", model->name);
	if (comms->carrier != CARRIER_SERIAL)
		str_append(text, size, " that is set to this bus");
	else
		str_append(text, size, " on serial input at %d baud%s", comms->baud,
			   comms->even_parity		  ? ", even parity"
			   : model->quirks & MODEL_PARITY ? ", no parity"
							  : "");
	if (model->quirks & MODEL_PACKETS)
		str_append(text, size, ", packet mode %s",
			   comms->mode == MODE_PACKET ? "on" : "off");
}

void symptom_explain(const struct port *port, char detail[ASSURANCE_DETAIL_MAX])
{
	const struct verifier *v = &port->line.verifier;
	char settings[ASSURANCE_DETAIL_MAX / 2];

	describe_settings(port, settings, sizeof(settings));
	if (v->symptom == SYMPTOM_SILENCE && v->proven)
		str_format(detail, ASSURANCE_DETAIL_MAX,
			   "the module does not answer any more: check its power and the cable");
	else if (v->symptom == SYMPTOM_SILENCE)
		str_format(detail, ASSURANCE_DETAIL_MAX,
			   "the module does not answer: either there is no return wire, or the "
			   "module has no power, is miswired, or is not %s",
			   settings);
	else if (v->proven)
		str_format(detail, ASSURANCE_DETAIL_MAX,
			   "the module has begun to answer with garbage: look for a loose wire, a "
			   "weak supply or noise, and see that it is still %s",
			   settings);
	else
		str_format(detail, ASSURANCE_DETAIL_MAX,
			   "the module answers with garbage: it is probably not %s; if it is, "
			   "check the ground and the signal levels",
			   settings);
	if (!v->proven && port->settings.kind == LINK_TTY)
		str_append(detail, ASSURANCE_DETAIL_MAX, "; vfdd --scan finds its settings");
}

static const char *meaning(const struct port *port)
{
	switch (port_assurance(port)) {
	case ASSURANCE_OFFLINE:
		return port->last_error[0] ? port->last_error : "the port is being opened";
	case ASSURANCE_CHECKING:
		return "a check is under way";
	case ASSURANCE_ANSWERED:
		return "the module answers, but cannot say what it shows or which model it is";
	case ASSURANCE_ECHOED:
		return "every byte comes back, but modules pass bytes on whatever their address "
		       "and mode; if the glass is wrong, check those";
	case ASSURANCE_CONFIRMED:
		return "the module's checksum agrees with what was sent";
	default:
		return port->settings.comms.mute		   ? "this link carries no replies"
		       : port->line.verifier.setting == VERIFY_OFF ? "the port has verify = off"
								   : "direct mode has no checks";
	}
}

void assurance_detail(const struct port *port, char detail[ASSURANCE_DETAIL_MAX])
{
	if (port->online && port_symptom(port) != SYMPTOM_NONE)
		symptom_explain(port, detail);
	else
		str_format(detail, ASSURANCE_DETAIL_MAX, "%s", meaning(port));
}
