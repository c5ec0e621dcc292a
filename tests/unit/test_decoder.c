/* The listing of a trace. */
#include <stdlib.h>
#include <string.h>

#include "proto/family.h"
#include "proto/trace/decoder.h"
#include "tests/rig.h"
#include "tests/unit/suites.h"

static struct decoder decoder;
static char listed[1 << 16];

/* Each entry as its mark and its meaning, without the time and the bytes. */
static void collect(void *context, const char *line)
{
	enum { MARK = 11, MEANING = 44 };

	if (line[MARK] != ' ')
		str_append(listed, sizeof(listed), "%c%s; ", line[MARK], line + MEANING);
}

static void start(const char *model, enum comms_mode mode, bool literal)
{
	listed[0] = '\0';
	decoder_init(&decoder,
		     &(struct trace_setup){model_find(model), .mode = mode, .literal = literal},
		     false, collect, NULL);
}

static void feed(enum trace_kind kind, uint8_t byte)
{
	static nsec now;

	decoder_feed(&decoder,
		     &(struct trace_record){now += USEC, (uint8_t)kind, 1, .bytes = {byte}});
}

// clang-format off
static const struct {
	const char *model;
	enum comms_mode mode;
	bool literal;
	const char *traffic, *listing;
} cases[] = {
	{K610A4, .traffic = "> 1A 40 10 28 10 18 08 1C 5C 48 3E 1D 1D 14 36 1D 1D 1D",
	 ">write_mode bits=40H; >cursor x=40 y=16; >graphic length=8; >font name=5x7 (3 times); "},
	{K610A4, .traffic = "> 10 60 60 60 30 30 41 60 60 5E 22 80 1B 43 < 5E 03",
	 ">cursor x=96 y=0; >text \"A`€\\\"\\x80\"; >checksum; <answer to checksum; <not asked for: a key, an input or garbage; "},
	{K610A4, .traffic = "> 1B 01 02 1B 43 01 1B 99 60 47 10 01",
	 ">store_macro number=1 length=2; >run_macro number=1; >no known command; >with a broken escape; >unfinished when the trace ended; "},
	{K610A7, .traffic = "> 1B 42 10 60 01 1B 48 10 60 60 01 1B 90 02 00 48 69 00 1F 00 00 01 08 19 19 19 19 19",
	 ">hex_mode on=false; >cursor x=96 y=1; >hex_mode on=true; >cursor x=96 y=1; >scroll_text bits=02H repeat=0 \"Hi\"; "
	 ">area_graphic x1=0 y1=0 x2=1 y2=8; >reset; "},
	{K610A7, MODE_PACKET, .traffic = "> 02 02 10 60 70 03 < 45 + FF 02 02 10 60 70 03 < 50 > 02 04 60 07 1B 43 C5 03 < 50 43 50",
	 ">packet; >end of packet; <packet refused; +filler, or a packet again; <packet accepted; >packet; >cursor x=96 y=7; >checksum; "
	 ">end of packet; <packet accepted; <answer to checksum; "},
	{K612C5, MODE_WEB, .traffic = "> 1E 1E 1E 60 30 32 17 60 30 32 1E 60 32 30 41 5F A9 E1 1E 1E 1E FF",
	 ">select address=2; >graphic length=2; >text \"A É\"; >run_macro number=1; >stop; "},
	{K612C5, .traffic = "> 41 42 43 44 45 46 47 < 41 42 00 44 46 47",
	 ">text \"ABCDEFG\"; <echo; <not what was sent; <echo; <echo, after a byte that is missing; <echo; "},
	{GU280X16G, .traffic = "> 0F F1 01 00 00 01 01 05 56 FC 04 0F F0 01 02 07 B1 FF < 05",
	 ">image x1=256 y1=0 x2=257 y2=5 letter=V; >cursor x=258 y=7; >text \"ア\"; >read_cursor; <answer to read_cursor; "},
	{GU128X32F, .traffic = "> 0F F1 00 00 08 01 48 01 0F 0F 0F 30 02",
	 ">image x1=0 y1=0 x2=8 y2=1 letter=H, cut short; >display on=true cursor=true; >luminance percent=50; "},
	{GU128X32F, .literal = true, "> 0F F1 00 00 08 01 48 01 0F FF FE 0F F1 00 00 0F 0F 6F",
	 ">image x1=0 y1=0 x2=8 y2=1 letter=H; >area x1=0 y1=0 x2=15 y2=15 action=clear_outline; "},
};
// clang-format on

START_TEST(traffic_is_listed_as_the_sheets_read_it)
{
	enum trace_kind kind = TRACE_SENT;

	start(cases[_i].model, cases[_i].mode, cases[_i].literal);
	for (const char *at = cases[_i].traffic; *at; at += strspn(at, " ")) {
		char *end;

		if (strchr("<>+", *at)) {
			kind = (enum trace_kind) * at++;
			continue;
		}
		feed(kind, (uint8_t)strtoul(at, &end, 16));
		at = end;
	}
	decoder_finish(&decoder);
	ck_assert_str_eq(listed, cases[_i].listing);
}
END_TEST

/* What an op is on the wire; NULL if that is no one command. */
static const char *listed_name(const struct op *op)
{
	static const char *const others[][2] = {
		{"characters", "text"}, {"write", "text"}, {"user_glyph", "cg_address"},
		{"power_on_screen"},	{"initialise"},	   {"raw"},
	};

	for (size_t i = 0; i < COUNT(others); i++)
		if (strcmp(op->name, others[i][0]) == 0)
			return others[i][1];
	return op->name;
}

static void encode(const struct model *model, const struct op *op, struct plan *plan)
{
	static struct shadow shadow;
	static uint8_t bytes[32];
	struct op_call call = {op, .bytes = memset(bytes, 'A', sizeof(bytes)),
			       .text = (int32_t[]){'A'}};
	struct error error;

	for (int i = 0; i < OP_ARGS_MAX && op->args[i].name; i++) {
		const struct arg *arg = &op->args[i];

		if (arg->kind == ARG_BYTES || arg->kind == ARG_TEXT)
			call.size = (size_t)arg->min;
		else
			call.values[i] = arg->fallback == REQUIRED ? arg->min : arg->fallback;
	}
	shadow_init(&shadow, model, 0);
	plan_init(plan, &(struct comms){model->default_baud});
	ck_assert_msg(op_encode(&(struct op_job){plan, &shadow, &call, &error}), "%s",
		      error.message);
}

START_TEST(every_op_is_listed_by_its_name_and_ends_where_it_should)
{
	static struct plan plan;
	const struct model *model = &models[_i];

	for (const struct op *op = NULL; (op = op_next(model, op));) {
		char word[2][ENTRY_TEXT_MAX];

		if (!listed_name(op))
			continue;
		encode(model, op, &plan);
		start(model->name, MODE_STD, false);
		for (size_t i = 0; i < plan.length; i++)
			feed(TRACE_SENT, plan.steps[i].byte);
		decoder_finish(&decoder);
		str_format(word[0], ENTRY_TEXT_MAX, ">%s ", listed_name(op));
		str_format(word[1], ENTRY_TEXT_MAX, ">%s;", listed_name(op));
		ck_assert_msg(strstr(listed, word[0]) || strstr(listed, word[1]), "%s: %s",
			      op->name, listed);
		ck_assert_msg(!strstr(listed, "no known") && !strstr(listed, "unfinished") &&
				      !strstr(listed, "cut short") &&
				      (!strstr(listed, ">text") ||
				       strstr("text cg_address", listed_name(op))),
			      "%s: %s", op->name, listed);
	}
}
END_TEST

static size_t printed;

static void count_bytes(void *context, const char *line)
{
	const char *times = strstr(line, " times)");
	size_t size = 0;

	for (const char *at = line + 13; at < line + 42 && at < line + strlen(line) && *at != ' ';
	     at += 3)
		size++;
	printed += size * (times ? strtoul(strrchr(line, '(') + 1, NULL, 10) : 1);
}

START_TEST(no_byte_of_any_noise_is_left_out)
{
	struct trace_setup setup = {&models[_i / 2], .mode = _i % 2 ? MODE_PACKET : MODE_STD,
				    .literal = true};

	decoder_init(&decoder, &setup, false, count_bytes, NULL);
	printed = 0;
	for (int i = 0; i < 20000; i++)
		feed(TRACE_SENT,
		     (uint8_t)(rig_random(3) ? rig_random(256)
					     : "\x02\x0F\x1B\x1E\x60\xF1V"[rig_random(7)]));
	decoder_finish(&decoder);
	ck_assert_uint_eq(printed, 20000);
}
END_TEST

void add_decoder_tests(TCase *tests)
{
	int count = 0;

	while (models[count].name)
		count++;
	add_table_test(tests, traffic_is_listed_as_the_sheets_read_it, cases);
	tcase_add_loop_test(tests, every_op_is_listed_by_its_name_and_ends_where_it_should, 0,
			    count);
	tcase_add_loop_test(tests, no_byte_of_any_noise_is_left_out, 0, 2 * count);
}
