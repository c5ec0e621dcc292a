/* The running daemon: it joins the scene to the ports, the disk and the clients. */
#ifndef DAEMON_CORE_DAEMON_H
#define DAEMON_CORE_DAEMON_H

#include "base/chores.h"
#include "base/hoard.h"
#include "base/pool.h"
#include "daemon/config/config.h"
#include "daemon/core/events.h"
#include "daemon/core/feed_status.h"
#include "daemon/port/port.h"
#include "daemon/scene/scene.h"
#include "daemon/state/store.h"

enum { LATENCY_BUCKETS = 9 };
extern const nsec latency_bounds[LATENCY_BUCKETS];

/* One module: a display of the scene, and a module on a port. It outlives a reload that keeps it.
 */
struct sign {
	struct daemon *daemon;
	const struct display_config *config;
	struct display *display;
	struct port *port;
	struct event *redraw;
	nsec redraw_at;
	struct {
		bool due, stale; /* it may have changed; and nobody wanted to know */
		struct event_text *text;
		struct bitmap *frame;
		struct light light;
	} published; /* to subscribers */
	int inputs;  /* the port's last levels, or UNKNOWN */
	struct {
		uint64_t counts[LATENCY_BUCKETS + 1];
		nsec sum;
	} latency; /* from a change to the glass */
	struct sign *next;
	struct model model;
	struct module module;
};

/* The MQTT adapter's connection, for monitoring. */
struct broker_status {
	bool configured, connected;
	uint64_t connects;
	char cause[256]; /* of the last failure */
};

struct daemon {
	struct event_base *loop;
	struct pool pool;
	struct chores chores;
	struct chores dear_chores; /* calls, and whatever else may take a slice or more */
	struct config *config;
	struct scene *scene;
	struct scene *old_scene; /* while it is being freed */
	struct chore clearing;
	struct sign *signs;
	struct port *ports;
	struct store *store;
	struct broker_status broker;
	struct feed_list feeds;
	struct event *scene_timer;
	struct job font_worker; /* not in the pool, where it could wait behind large pictures */
	struct font_job *font;	/* that it has */
	uint64_t serial;	/* rises with each wait; see struct module */
	uint64_t generation;	/* counts configurations */
	nsec http_busy_until;	/* for the rate of clients with no token */
	uint64_t notifications; /* for their names */

	LIST_HEAD(, subscriber) subscribers;
	struct journal *journal; /* the adapters', while any client has subscribed */
	struct event *frame_timer;
	nsec frames_sent_at;
	struct sign *frames_next; /* where an unfinished round goes on */
	size_t intake_bytes;	  /* of long messages that have not been dealt with */
	struct hoards hoards;
	size_t queued_pixels; /* of frames that have yet to be encoded */
	int wait_count;	      /* calls whose answers are held back */
	bool restoring;	      /* a backup */
};

/* daemon.c */
bool daemon_init(struct daemon *daemon, struct error *error);
void daemon_release(struct daemon *daemon);
struct scene_hooks daemon_hooks(struct daemon *daemon);

/* It takes the scene. */
void daemon_replace_scene(struct daemon *daemon, struct scene *scene);

/* After a write to the scene. */
void daemon_settle(struct daemon *daemon);
void daemon_port_changed(void *context, struct port *port, bool online_changed);

/* `directory` is NULL if nothing is to be stored. */
bool daemon_open_store(struct daemon *daemon, const char *directory, struct error *error);

/* sign.c */
struct sign *sign_create(struct daemon *daemon, const struct display_config *config,
			 struct port *port);
void sign_destroy(struct sign *sign);
void sign_touch(struct sign *sign);

/* It has a new configuration. */
void sign_configure(struct sign *sign, const struct display_config *config);

/* Lets the scene know how fast its line is now. */
void sign_tell_pace(struct sign *sign);

/* In direct mode, only module commands draw on it. */
void sign_set_direct(struct sign *sign, bool direct);

/* Makes sure that the daemon's present serial number will be delivered, even with no change. */
void sign_await(struct sign *sign);

/* The composed frame, with a timer set for its next change. */
const struct bitmap *sign_frame(struct sign *sign, struct instant now);

static inline struct sign *member_sign(const struct member *member)
{
	return member->display->owner;
}

static inline struct daemon_event sign_event(const struct sign *sign, enum event_kind kind)
{
	return (struct daemon_event){kind, sign->display->target, sign};
}

static inline const char *sign_name(const struct sign *sign)
{
	return sign->config->section.name;
}

#endif
