/* How far a port knows that its modules show what they were sent, and what to tell an installer. */
#ifndef DAEMON_PORT_ASSURANCE_H
#define DAEMON_PORT_ASSURANCE_H

#include "daemon/port/line.h"

enum assurance {
	ASSURANCE_OFFLINE,
	ASSURANCE_CHECKING,
	ASSURANCE_BLIND,
	ASSURANCE_ANSWERED, /* the module is there */
	ASSURANCE_ECHOED,   /* the line carries every byte */
	ASSURANCE_CONFIRMED,
};

enum { ASSURANCE_DETAIL_MAX = sizeof((struct error){0}.message) };

struct port;

enum assurance port_assurance(const struct port *port);

/* In a word, for programs; in a few; and with what it means or what to check. */
const char *assurance_name(enum assurance assurance);
const char *assurance_summary(const struct port *port);
void assurance_detail(const struct port *port, char detail[ASSURANCE_DETAIL_MAX]);

/* What is wrong with the replies of a port that is open. Its name is NULL if nothing is. */
enum symptom port_symptom(const struct port *port);
const char *symptom_name(enum symptom symptom);

/* The symptom, which there must be, and its likely causes. */
void symptom_explain(const struct port *port, char detail[ASSURANCE_DETAIL_MAX]);

#endif
