/* A port's trace, on a parallel bus that takes whatever it is given. */
#include "base/timer.h"
#include "daemon/port/trace.h"
#include "tests/rig.h"
#include "tests/unit/suites.h"

static struct event_base *loop;
static struct port *port;
static struct module module;
static struct bitmap *frame;
static uint64_t written;

static nsec read_clock(void)
{
	return rig_now;
}

static ssize_t write_all(struct link *link, const struct step *steps, size_t count, nsec now)
{
	written += count;
	return (ssize_t)count;
}

static ssize_t read_none(struct link *link, uint8_t *bytes, size_t size, nsec now)
{
	return 0;
}

static void close_none(struct link *link)
{
}

static const struct link_ops ops = {.write = write_all, .read = read_none, .close = close_none};
static struct link bus = {.ops = &ops, .fd = -1};

static void give_goal(void *owner, struct goal *goal, nsec now)
{
	*goal = (struct goal){.level = 2, .power = true};
	goal_set_pixels(goal, frame);
}

static void on_shown(void *owner, nsec latency)
{
}

static void draw_noise(void)
{
	for (size_t i = 0; i < bitmap_size(frame); i++)
		frame->pixels[i] = rig_random(8) > 0;
	module_touch(&module, module.wanted + 1, 0, rig_now);
}

static void run_dry(void)
{
	for (nsec next; (next = line_run(&port->line)) != NEVER;)
		rig_now = later(rig_now, next);
}

static void set_up(void)
{
	struct link_settings settings = {LINK_GPIO, .comms = {100000, .carrier = CARRIER_BUS8}};
	const struct model *model = model_find(GU128X32F);

	loop = timer_loop_create();
	port = port_create(loop, "p", &settings, VERIFY_OFF);
	frame = bitmap_create(model->width, model->height);
	module = (struct module){.goal = give_goal, .shown = on_shown};
	shadow_init(&module.shadow, model, 0);
	port->line.clock = read_clock;
	line_add(&port->line, &module);
	line_attach(&port->line, &bus, &settings.comms);
	run_dry();
}

static void tear_down(void)
{
	port_destroy(port);
	bitmap_destroy(frame);
	event_base_free(loop);
}

START_TEST(one_that_begins_inside_a_plan_draws_the_picture_as_a_serial_line_would)
{
	struct emu_options options = {GU128X32F, .untimed = true, .readings = READ_LITERAL};
	struct error error;
	bool in_step = false;

	set_up();
	draw_noise();
	rig_now = line_run(&port->line);
	ck_assert(port->line.open);
	struct trace *trace = trace_hold(port);
	trace_repaint(trace);
	run_dry();
	struct emu *emu = emu_create(&options, 0, &error);
	for (uint64_t i = 0; i < trace->count; i++) {
		const struct trace_record *record = trace_record(trace, i);

		in_step |= record->starts;
		for (int k = 0; in_step && k < record->size; k++)
			emu_send(emu, record->bytes[k], 0, 0);
	}
	ck_assert(!trace_record(trace, 0)->starts);
	ck_assert_str_eq(emu_report(emu)->last_fault, "");
	ck_assert(bitmap_equal(emu_glass(emu, 0).picture, frame));
	ck_assert_int_eq(emu_glass(emu, 0).brightness, 50);
	emu_destroy(emu);
	tear_down();
}
END_TEST

START_TEST(it_keeps_only_the_newest_records_and_leaves_nothing_behind)
{
	set_up();
	ck_assert(!port->trace && bus.ops == &ops);
	struct trace *trace = trace_hold(port);
	while (trace->count <= TRACE_RECORDS_MAX) {
		draw_noise();
		run_dry();
	}
	uint64_t oldest = trace->count - TRACE_RECORDS_MAX, before = written;
	ck_assert(trace_record(trace, oldest) && !trace_record(trace, oldest - 1));
	ck_assert(!trace_record(trace, trace->count) && evtimer_pending(trace->lapse, NULL));
	event_active(trace->lapse, EV_TIMEOUT, 0);
	ck_assert_int_ge(event_base_loop(loop, EVLOOP_NONBLOCK), 0);
	ck_assert(!port->trace && bus.ops == &ops);
	draw_noise();
	run_dry();
	ck_assert_uint_gt(written, before);
	tear_down();
}
END_TEST

void add_trace_tests(TCase *tests)
{
	tcase_add_test(tests,
		       one_that_begins_inside_a_plan_draws_the_picture_as_a_serial_line_would);
	tcase_add_test(tests, it_keeps_only_the_newest_records_and_leaves_nothing_behind);
}
