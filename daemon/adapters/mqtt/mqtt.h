/*
 * MQTT, as an adapter over the method table.
 *
 * broker.c keeps the connection. inbox.c turns messages into calls, and mirror.c keeps our screens
 * in step with the retained ones. report.c and discovery.c publish.
 */
#ifndef DAEMON_ADAPTERS_MQTT_MQTT_H
#define DAEMON_ADAPTERS_MQTT_MQTT_H

#include "daemon/adapters/intake.h"
#include "daemon/adapters/mqtt/broker.h"
#include "daemon/api/subscription.h"

/* The screen that Home Assistant's text entity writes. */
#define MQTT_TEXT_SCREEN "text"

/* Each is a client of its own, so that even a stored screen says where it came from. */
enum mqtt_source { FROM_NODE, FROM_FLEET, FROM_NOTIFY, MQTT_SOURCES };

struct mqtt {
	struct call call;

	struct daemon *daemon;
	struct mqtt_config *config; /* NULL while it is off */
	struct broker *broker;
	struct caller callers[MQTT_SOURCES];
	json_t *topics; /* the feeds', each with its subscription; 0 for one that is given up */

	struct {
		STAILQ_HEAD(, held) held;
		struct chore resume;
	} backlog;

	struct mqtt_mirror {
		json_t *unheard; /* by topic: our screens that the broker has yet to mention */
		json_t *unasked; /* the topics among those that we have yet to ask for */
		json_t *asking;	 /* by topic: the subscriptions that stand for our questions */
		bool trusted;	 /* the broker has not lost its memory */
		struct event *quiet;
	} mirror;

	struct mqtt_report {
		struct subscription subscription;
		json_t *states; /* by display, as last published */
		struct event *timer;
		nsec logged_at;
		struct chore announce;
		const struct sign *unannounced;
		uint64_t generation; /* of the configuration that that sign is from */
	} report;
};

/* mqtt.c. It takes the parameters. On failure, the error is in mqtt->call. */
bool mqtt_call(struct mqtt *mqtt, enum mqtt_source source, const char *method, json_t *params);

/* NULL if there is no such display, or it is not for this adapter to use. */
const struct sign *mqtt_find_sign(struct mqtt *mqtt, const char *name);

/* NULL if there is none. */
struct screen *mqtt_find_screen(const struct mqtt *mqtt, enum mqtt_source source,
				const char *display, const char *name);

/* Whether it has that screen, even if only as one that is kept and not shown. */
bool mqtt_has_screen(const struct mqtt *mqtt, enum mqtt_source source, const char *display,
		     const char *name);

/* backlog.c */
void backlog_init(struct mqtt *mqtt);
void backlog_receive(struct mqtt *mqtt, struct mqtt_message *message); /* it may take `data` */
void backlog_drop(struct mqtt *mqtt);

/* inbox.c */
void inbox_subscribe(struct mqtt *mqtt);

/* Whether its payload is to be read as a screen. */
bool inbox_takes_screen(const struct mqtt *mqtt, const struct mqtt_message *message);
void inbox_receive(struct mqtt *mqtt, const struct mqtt_message *message);

/* topics.c */
void topics_subscribe(struct mqtt *mqtt);
void topics_refused(struct mqtt *mqtt, int subscription);

/* False if it is not for a feed. */
bool topics_receive(struct mqtt *mqtt, const struct mqtt_message *message);

/* mirror.c */
bool mirror_init(struct mqtt *mqtt);
void mirror_release(struct mqtt *mqtt);

/* The broker is about to send its retained screens. */
void mirror_begin(struct mqtt *mqtt);
void mirror_heard(struct mqtt *mqtt, const struct mqtt_message *message);
void mirror_trust(struct mqtt *mqtt);
void mirror_sweep(void *context);
void mirror_refused(void *context, int subscription);

/* The node's own screen has gone, so the fleet's of that name may show. */
void mirror_uncover(struct mqtt *mqtt, const char *display, const char *name);

/* report.c */
bool report_init(struct mqtt *mqtt);
void report_release(struct mqtt *mqtt);
void report_everything(struct mqtt *mqtt);
void report_error(struct mqtt *mqtt, const char *topic, const struct error *error);

/* Clears what is retained about a display. */
void report_retract(struct mqtt *mqtt, const char *display);

/* Before closing. `for_good` clears all that is retained about the node. */
void report_farewell(struct mqtt *mqtt, bool for_good);

/* discovery.c */
void discovery_announce(struct mqtt *mqtt, const struct sign *sign);
void discovery_retract(struct mqtt *mqtt, const char *display);

#endif
