#include <string.h>

#include "daemon/config/config.h"
#include "tests/unit/suites.h"

/* Lines 1 and 2, then 3 to 5. */
#define PORT "[port p]\ndevice = sim\n"
#define SIGN(name) "[display " name "]\nport = p\nmodel = GU128x8T-K612C5\n"
#define A4(name) "[display " name "]\nport = p\nmodel = GU128x32D-K610A4\n"

static const char *const mistakes[][2] = {
	{PORT "buad = 9600\n", "x.conf:3: unknown key \"buad\" in [port]; did you mean \"baud\"?"},
	{PORT SIGN("a") "baud = 9600\n", "x.conf:6: the key \"baud\" belongs in [port]"},
	{"[dispaly a]\n", "x.conf:1: a section cannot be \"dispaly\"; did you mean \"display\"?"},
	{PORT "[display a]\nmodel = GU128x8T-K612\n",
	 ":4: unknown model \"GU128x8T-K612\"; did you mean \"GU128x8T-K612C5\"?"},
	{PORT "[display a]\nmodel = k610a7\n", "did you mean \"GU112x16G-K610A7\"?"},
	{PORT "baud = 38400\n" SIGN("a"),
	 ":3: the GU128x8T-K612C5 has no 38400 baud; it has 9600, 19200"},
	{PORT "baud = fast\n", ":3: baud must be a whole number"},
	{PORT "refresh = nan\n", ":3: refresh must be 0, or seconds"},
	{PORT "parity = odd\n", ":3: parity cannot be \"odd\"; choose from none, even"},
	{PORT "mode = web\n" A4("a"), ":3: the GU128x32D-K610A4 has no WEB mode"},
	{PORT "mode = packet\n" SIGN("a"), ":3: the GU128x8T-K612C5 has no packet mode"},
	{PORT "parity = even\n[display a]\nport = p\nmodel = GU280x16G-7806A\n",
	 ":3: the GU280x16G-7806A has no parity"},
	{PORT SIGN("a") "address = 1\n" SIGN("b") "address = 1\n",
	 ":10: display a (line 3) already has address 1 on port p"},
	{PORT SIGN("a") "address = 1\n" SIGN("b"), ":7: a module at address 0 obeys everything"},
	{PORT SIGN("a") "address = 32\n", ":6: address must be a whole number from 0 to 31"},
	{PORT SIGN("a") A4("b"),
	 ":8: two families on port p: this is a K610, and display a (line 3) is a K612"},
	{PORT A4("a") A4("b"),
	 ":7: the GU128x32D-K610A4 has no address, so it cannot share port p"},
	{PORT A4("a") "address = 1\n", ":6: the GU128x32D-K610A4 has no address"},
	{"[port pp]\ndevice = sim\n" SIGN("a"), ":4: there is no [port p]; did you mean \"pp\"?"},
	{"\n[port p]\n", ":2: [port p] needs device"},
	{PORT "[display a]\n", ":3: [display a] needs port"},
	{PORT "device = sim\n", ":3: device is already set on line 2"},
	{PORT PORT, ":3: this section is already on line 1"},
	{"[port a]\ndevice = /x\n[port b]\ndevice = /x\n",
	 ":4: port a (line 1) already has this device"},
	{"baud = 1\n", ":1: \"baud\" comes before any [section]"},
	{PORT "nonsense\nbuad = 1\n", ":3: expected key = value"},
	{"[port p\n", ":1: the ] is missing"},
	{"[port]\n", ":1: write [port NAME]"},
	{"[port a b]\n", ":1: the name \"a b\""},
	{PORT "baud =\n", ":3: baud has no value"},
	{PORT SIGN("all"), ":3: all is the group of every display"},
	{PORT SIGN("a") "[group a]\nmembers = a\n", ":6: a display already has the name a"},
	{PORT SIGN("a") "[group g]\nmembers = a b\n", ":7: there is no [display b]"},
	{PORT SIGN("a") "[group g]\nmembers = a a\n", ":7: a is a member twice"},
	{PORT SIGN("a") "[group g]\nmembers = a@0\n", ":7: write a@X,Y"},
	{PORT SIGN("a") "[group g]\nmembers = a@0,0 a\n",
	 ":7: give every member an offset, or none"},
	{PORT SIGN("a") "night = 22-7\n", ":6: night must be a span such as 22:00-07:00"},
	{PORT SIGN("a") "night_brightness = 5\n", ":6: this needs a span too"},
	{PORT SIGN("a") "rotate = 90\n", ":6: rotate cannot be \"90\""},
	{"[port p]\ndevice = tcp:host\n", ":2: write tcp:HOST:PORT"},
	{"[port p]\ndevice = spi:/x\nbaud = 9600\n", ":3: baud does not apply to spi:"},
	{"[port p]\ndevice = spi:/x\nbusy = 4\n", ":1: busy and reset need their chip"},
	{"[port p]\ndevice = spi:/x\nverify = on\n", ":3: nothing can be read back"},
	{"[port p]\ndevice = spi:/x\nedge = falling\n[display a]\nport = p\nmodel = "
	 "GU280x16G-7806A\n",
	 ":3: the GU280x16G-7806A has no falling"},
	{"[port p]\ndevice = i2c:/x\n" SIGN("a"), ":2: the GU128x8T-K612C5 has no I2C"},
	{"[port p]\ndevice = gpio:x\nrs = 1\n",
	 ":1: a parallel bus needs the lines data, rs and e"},
	{"[port p]\ndevice = gpio:x\ndata = 1 2 3\n", ":3: data takes 4 or 8"},
	{"[port p]\ndevice = gpio:x\nwr = 1\n", ":3: wr belongs to bus = i80"},
	{"[port p]\ndevice = gpio:x\ndata = 1 2 3 4\nrs = 5\ne = 4\n",
	 ":1: GPIO line 4 is given twice"},
	{PORT "assume = litteral\n", "did you mean \"literal\"?"},
	{PORT SIGN("a") "keys = 03:Enter\n", ":6: the GU128x8T-K612C5 has no port for keys"},
	{PORT A4("a") "keys = Enter\n", ":6: \"Enter\" is not CODE:NAME"},
	{PORT SIGN("a") "height = 16\n", ":6: a sibling of the GU128x8T-K612C5 is at most"},
	{"[client c]\n", ":1: [client c] needs token_file"},
	{"[client c]\nuser = u\ndisplays = a\n", ":3: there is no [display a]"},
	{"[client c]\nuser = u\n[client d]\nuser = u\n", ":3: client c (line 1) has the same"},
	{"[lcdproc a]\n", ":1: there is no [display a]"},
	{PORT SIGN("a") "[lcdproc a]\nlisten = 0.0.0.0:1\n", ":7: LCDproc has no passwords"},
	{"[daemon]\nhttp = 8612\n", ":2: http must be off, or an address and port"},
	{"[daemon]\nhttp = 0.0.0.0:8612\n", "loopback"},
};

START_TEST(a_mistake_is_named_with_its_line)
{
	struct error error;

	ck_assert_ptr_null(config_parse("x.conf", mistakes[_i][0], &error));
	assert_contains(error.message, mistakes[_i][1]);
}
END_TEST

START_TEST(people_write_it_in_many_ways)
{
	struct error error;
	struct config *config =
		config_parse("/etc/x/x.conf",
			     "# comment\n[DAEMON] ; comment\nHTTP = [::1]:80\nState = OFF\n"
			     "[ Display  Door ]\n  Model = gu128x32d-k610a4 ; comment\n"
			     "\tport: lobby   # comment\nnight = 22:30 - 7:00\n"
			     "[port lobby]\ndevice = \"tty #1\"\nparity = EVEN\n"
			     "[group g]\nmembers = Door@3,4,",
			     &error);

	ck_assert_msg(config, "%s", error.message);
	const struct display_config *door = (void *)config_find(config, SECTION_DISPLAY, "Door");
	const struct group_config *group = (void *)config_find(config, SECTION_GROUP, "g");
	ck_assert_str_eq(door->model.name, "GU128x32D-K610A4");
	ck_assert_str_eq(door->port->link.path, "/etc/x/tty #1");
	ck_assert(door->port->link.comms.baud == 19200 && door->port->link.comms.even_parity);
	ck_assert(door->night.from == 22 * 3600 + 1800 && door->night.to == 7 * 3600);
	ck_assert(group->one_canvas && group->members[0].x == 3 && group->members[0].y == 4);
	ck_assert_int_eq(config_daemon(config)->http.address.ss_family, AF_INET6);
	ck_assert_ptr_null(config_daemon(config)->state);
	ck_assert_str_eq(config_daemon(config)->screens, "/etc/x/screens.d");
	config_destroy(config);
}
END_TEST

static struct config *parse(const char *text)
{
	struct error error;
	struct config *config = config_parse("/nowhere/x.conf", text, &error);

	ck_assert_msg(config, "%s", error.message);
	return config;
}

/* What is typed, what it gives, and whether it is doubted. */
static const char *const farewells[][3] = {
	{"\"Closed\" # test", "Closed"},
	{"'Closed';test", "Closed"},
	{"\"Closed ; back at 9\"", "Closed ; back at 9"},
	{"'Till #2' ; it's \"2\"", "Till #2"},
	{"'Bob's' # shop", "Bob's"},
	{"\"Till \"A\" #2\"", "Till \"A\" #2"},
	{"\" a\u00a0b \"\u00a0", " a\u00a0b "},
	{"'Tis over", "'Tis over"},
	{"\"Bye\" for now", "\"Bye\" for now"},
	{"“Bye”", "“Bye”"},
	{"#1; a=b:c", "#1; a=b:c"},
	{"Use till #2", "Use till", "\"#2\" is taken as a comment"},
	{"Closed ; back at 9", "Closed", "is taken as a comment"},
	{"\"Closed", "\"Closed", "no quote ends"},
	{"no", "no", "on_stop is the switch"},
};

START_TEST(quotes_come_before_comments)
{
	char text[256];

	str_format(text, sizeof(text), PORT SIGN("a") "farewell\u00a0=\u3000%s\n",
		   farewells[_i][0]);
	struct config *config = parse(text);
	ck_assert_str_eq(((struct display_config *)config->sections[SECTION_DISPLAY])->farewell,
			 farewells[_i][1]);
	ck_assert(!config->warnings == !farewells[_i][2]);
	if (config->warnings)
		assert_contains(config->warnings->text, farewells[_i][2]);
	config_destroy(config);
}
END_TEST

static const char *const switches[][2] = {
	{"no", "yes"}, {"OFF", "On"}, {"False", "true"}, {"0", "1"}, {"none", "'yes' # quite"}};

START_TEST(every_switch_takes_the_same_words)
{
	static const char *const lines[] = {"[daemon]\nhttp",
					    "socket",
					    "screens",
					    "misc_fixed",
					    "open",
					    "fallback",
					    "[port\u00a0p]\ndevice = “sim”\nverify",
					    "flow",
					    "parity",
					    "broadcast",
					    (SIGN("a") "[lcdproc a]\nlisten")};

	for (int on = 0; on < 2; on++) {
		char text[1024] = "";

		for (size_t i = 0; i < COUNT(lines); i++)
			str_append(text, sizeof(text), "%s = %s\n", lines[i], switches[_i][on]);
		struct config *config = parse(text);
		const struct daemon_config *d = config_daemon(config);
		const struct port_config *p = (void *)config->sections[SECTION_PORT];
		const struct lcdproc_config *lcd = (void *)config->sections[SECTION_LCDPROC];
		ck_assert(!!d->http.length == on && !!d->socket == on && !!d->misc_fixed == on);
		ck_assert_pstr_eq(d->screens, on ? "/nowhere/screens.d" : NULL);
		ck_assert_pstr_eq(d->fallback, on ? NULL : "none");
		ck_assert(d->open == on && p->flow == on && p->parity == on && p->broadcast == on);
		ck_assert(p->verify == (on ? VERIFY_ON : VERIFY_OFF) && !!lcd->listen.length == on);
		ck_assert_int_eq(p->link.kind, LINK_SIM);
		config_destroy(config);
	}
}
END_TEST

START_TEST(amounts_may_have_units)
{
	struct config *config = parse(PORT "refresh = no\njitter = 2 ms\n" A4(
		"a") "brightness = 39.6%\nidle_off = 1,5h\nnight = 22:00\u201307:00\n");
	const struct display_config *a = (void *)config->sections[SECTION_DISPLAY];

	ck_assert(a->port->refresh == 0 && a->port->jitter == 0.002);
	ck_assert(a->brightness == 40 && a->idle_off == 5400 && a->night.to == 7 * 3600);
	ck_assert_ptr_null(config->warnings);
	config_destroy(config);
}
END_TEST

#define NIGHT "night = 22:00-07:00\n"

static const char *const doubts[][2] = {
	{PORT SIGN("a") NIGHT "night_brightness = 20\n", "7: night_brightness has no effect"},
	{PORT SIGN("a") "brightness = 50\n", "6: brightness has no effect"},
	{PORT A4("a") NIGHT "night_brightness = 99\n", "7: night_brightness is no dimmer"},
	{PORT A4("a") "night = 7:00-07:00\n", "6: this night lasts all day"},
	{PORT A4("a") "farewell = Bye\non_stop = blank\n", "6: farewell has no effect"},
	{PORT "broadcast = no\n" A4("a"), "3: broadcast has no effect"},
	{PORT "reinit = 60\nrefresh = 0\n" SIGN("a"), "3: reinit has no effect"},
	{PORT, "2: no display has port = p"},
	{"[port p]\ndevice = ttyUSB0\n" SIGN("a"), "2: this is taken as the path /nowhere/ttyUSB0"},
	{"[port p]\ndevice = /x; mine\n" SIGN("a"), "2: \"; mine\" is taken as part of the value"},
	{"[daemon]\nscreens = scrns\n", "2: there is no directory /nowhere/scrns"},
	{"[daemon]\nstate = ~/vfdd\n", "2: ~ is not expanded"},
	{"[client c]\nuser = root\nrights = read\nmax_layer = 1\n", "4: max_layer has no effect"},
};

START_TEST(what_is_doubtful_gets_a_warning_with_its_line)
{
	struct config *config = parse(doubts[_i][0]);
	char all[1024] = "";

	for (const struct config_warning *w = config->warnings; w; w = w->next)
		str_append(all, sizeof(all), "%d: %s\n", w->line, w->text);
	assert_contains(all, doubts[_i][1]);
	config_destroy(config);
}
END_TEST

START_TEST(a_wall_of_a_whole_chain_fits_on_one_line)
{
	char text[8192] = PORT, members[1024] = "";
	struct error error;

	for (int i = 1; i <= MODEL_ADDRESS_MAX; i++) {
		str_append(text, sizeof(text), SIGN("platform-%d") "address = %d\n", i, i);
		str_append(members, sizeof(members), " platform-%d@%d,0", i, 128 * (i - 1));
	}
	str_append(text, sizeof(text), "[group wall]\nmembers =%s\n", members);
	struct config *config = config_parse("x.conf", text, &error);
	ck_assert_msg(config, "%s", error.message);
	ck_assert_int_eq(((struct group_config *)config_find(config, SECTION_GROUP, "wall"))->count,
			 31);
	config_destroy(config);
}
END_TEST

void add_config_tests(TCase *tests)
{
	add_table_test(tests, a_mistake_is_named_with_its_line, mistakes);
	tcase_add_test(tests, people_write_it_in_many_ways);
	add_table_test(tests, quotes_come_before_comments, farewells);
	add_table_test(tests, every_switch_takes_the_same_words, switches);
	tcase_add_test(tests, amounts_may_have_units);
	add_table_test(tests, what_is_doubtful_gets_a_warning_with_its_line, doubts);
	tcase_add_test(tests, a_wall_of_a_whole_chain_fits_on_one_line);
}
