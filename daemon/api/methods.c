#include "daemon/api/call.h"

#define AT(member) offsetof(struct params, member)
#define PARAM(table, ...) static const struct field table[] = {{__VA_ARGS__}, {0}}

PARAM(display, "display", FIELD_NAME, AT(display), "A display or a group.", .required = true);
PARAM(name, "name", FIELD_NAME, AT(name), "The screen's name, private to its client.", .required = true);
PARAM(owner, "client", FIELD_TEXT, AT(client), "For an admin: whose screens are meant.", .max = CLIENT_NAME_MAX);
PARAM(screen, "screen", FIELD_OBJECT, AT(screen), "The screen.", .required = true);
PARAM(settings, "settings", FIELD_OBJECT, AT(settings), "The settings to change.", .required = true);
PARAM(stack, "stack", FIELD_BOOL, AT(stack), "Include each display's stack of screens.");
PARAM(new_name, "name", FIELD_NAME, AT(name), "A name by which to replace or dismiss it.");
PARAM(own_name, "client", FIELD_NAME, AT(client), "The connection becomes the lasting client USER:CLIENT.", .required = true);

static const struct field waiting[] = {
	{"wait", FIELD_CHOICE, AT(wait), "Answer only when the module has the frame, or the disk has the state.",
	 .choices = CHOICES("none", "shown", "saved")},
	{"timeout", FIELD_NUMBER, AT(timeout), "Seconds to wait. Default: 10.", 0.001, LIMIT_WAIT_SECONDS},
	{0},
};

static const struct field framing[] = {
	{"format", FIELD_CHOICE, AT(format), "Default: txt.", .choices = CHOICES("txt", "pbm", "png")},
	{"scale", FIELD_INT, AT(scale), "Enlarges each dot. Default: 1.", 1, 16},
	{"source", FIELD_CHOICE, AT(source), "glass is what the emulator shows, where the device is sim.",
	 .choices = CHOICES("composed", "glass")},
	{0},
};

static const struct field listening[] = {
	{"display", FIELD_NAME, AT(display), "Only this display, or this group's members."},
	{"frames", FIELD_BOOL, AT(frames), "Also send the frames: each at once, then as it changes."},
	{0},
};

#define DISPLAY "/v1/displays/{display}"
#define SCREEN DISPLAY "/screens/{name}"

const struct method methods[] = {
	{"display.list", "GET", "/v1/displays", NULL, RIGHT_READ, {stack}, method_display_list,
	 "Every display and group."},
	{"display.get", "GET", DISPLAY, NULL, RIGHT_READ, {display}, method_display_get,
	 "One display with its stack of screens, or one group."},
	{"display.set", "PATCH", DISPLAY, "settings", RIGHT_DRAW, {display, settings, waiting},
	 method_display_set, "Changes a display's settings, or those of a group's members."},
	{"display.frame", "GET", DISPLAY "/frame.{format}", NULL, RIGHT_READ, {display, framing},
	 method_display_frame, "The composed frame."},
	{"screen.list", "GET", DISPLAY "/screens", NULL, RIGHT_READ, {display, owner},
	 method_screen_list, "The client's screens on a display or group."},
	{"screen.get", "GET", SCREEN, NULL, RIGHT_READ, {display, name, owner}, method_screen_get,
	 "A screen, as it can be put again."},
	{"screen.put", "PUT", SCREEN, "screen", RIGHT_DRAW, {display, name, screen, owner, waiting},
	 method_screen_put, "Creates or replaces a screen."},
	{"screen.patch", "PATCH", SCREEN, "screen", RIGHT_DRAW, {display, name, screen, owner, waiting},
	 method_screen_patch, "Changes part of a screen, all at once or not at all."},
	{"screen.delete", "DELETE", SCREEN, NULL, RIGHT_DRAW, {display, name, owner, waiting},
	 method_screen_delete, "Removes a screen or dismisses a notification."},
	{"notify", "POST", DISPLAY "/notifications", "screen", RIGHT_DRAW,
	 {display, new_name, screen, owner, waiting}, method_notify,
	 "Queues a notification and returns its name."},
	{"subscribe", "GET", "/v1/events", NULL, RIGHT_READ, {listening}, method_subscribe,
	 "Sends events from now on."},
	{"hello", NULL, NULL, NULL, RIGHT_READ, {own_name}, method_hello,
	 "Names a socket connection, so that its screens outlast it."},
	{0},
};
