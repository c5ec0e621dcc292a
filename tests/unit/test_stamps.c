/* Dates and times as tools print them. The machine's zone is UTC+1, and UTC+2 in summer. */
#include "base/stamp.h"
#include "tests/unit/world.h"

/* Each is 04:00 UTC on the first day of 2030. */
static const char *const moments[] = {
	"2030-01-01T05:00:00+0100",
	"2030-01-01T05:00:00+01:00",
	"2030-01-01 05:00:00+01",
	"2030-01-01T05:00:00,000000000+01:00",
	"2030-01-01t04:00:00.000z",
	"2030-01-01 09:30:00 +0530",
	"2029-12-31 23:00:00 -0500",
	"2030-01-01 04:00:00 UTC",
	"2030-01-01 05:00:00 +0100 CET m=+0.000012",
	"2030-01-01 07:00:00 +0300 +03",
	"2030-01-01T13:00+09:00[Asia/Tokyo]",
	"2030-01-01 13:00 Asia/Tokyo",
	"20300101T040000Z",
	"2030/1/1 5:00",
	"01.01.2030, 05:00:00",
	" 2030-01-01 05:00\n",
	"Tue 2030-01-01 05:00:00 CET",
	"Tue, 01 Jan 2030 04:00:00 GMT",
	"Tue Jan  1 05:00:00 CET 2030",
	"Tue Jan 1 05:00:00 2030 +0100",
	"Mon 31 Dec 2029 08:00:00 PM PST",
	"Mon Dec 31 11:00:00 PM EST 2029",
	"Tue Jan 01 2030 05:00:00 GMT+0100 (Central European Standard Time)",
	"Tuesday, January 1, 2030 5:00:00\u202FAM",
	"1893470400",
	"1893470400.0",
	"@1893470400",
	"1893470400000",
};

START_TEST(a_moment_is_read_however_it_is_printed)
{
	struct stamp stamp;
	int64_t time;

	ck_assert_msg(stamp_parse(moments[_i], &stamp), "%s", moments[_i]);
	ck_assert(stamp_resolve(&stamp, zone_find(NULL, NULL), &time, &world.error));
	ck_assert_int_eq(time, 1893470400);
	ck_assert_int_eq(stamp.fraction, 0);
}
END_TEST

static const char *const doubtful[] = {
	"",
	"01/02/2030",
	"2030-02-30",
	"2030-13-01",
	"2030-01",
	"2030-01-01T25:00",
	"2030-01-01T05:60",
	"2030-01-01T05:00:00+2500",
	"2030-01-01 13:00 PM",
	"2030-01-01 05:00 06:00",
	"Jan 2030",
	"3600",
	"2030-01-01 05:00 or so",
	"2030-01-011",
	"tomorrow",
	"2030-01-01T05:00Z+01:00+02:00",
	"2030-01-01T",
	"18934704000",
	"1969-12-31",
};

START_TEST(what_is_in_doubt_is_refused)
{
	struct stamp stamp;

	ck_assert_msg(!stamp_parse(doubtful[_i], &stamp), "%s", doubtful[_i]);
}
END_TEST

static const char *const refusals[][3] = {
	{"{'widgets': [{'type': 'countdown', 'to': '2030-01-01 05:00 IST'}]}", "/widgets/0/to",
	 "which time zone"},
	{"{'widgets': [{'type': 'countdown', 'to': '05:00'}]}", "/widgets/0/to", "a time such as"},
	{"{'widgets': [{'type': 'countdown', 'seconds': 5, 'format': '%-'}]}", "/widgets/0/format",
	 "takes only"},
	{"{'widgets': [{'type': 'clock', 'locale': 'xx_XX'}]}", "/widgets/0/locale", "locale-gen"},
	{"{'widgets': [{'type': 'clock', 'locale': '../C'}]}", "/widgets/0/locale",
	 "a name such as"},
	{"{'when': {'from': '08:00+01:00'}}", "/when/from", "belongs in zone"},
	{"{'when': {'to': '2030-01-01 08:00'}}", "/when/to", "belongs in to_date"},
	{"{'when': {'from_date': '2030-01-02 08:00', 'to_date': '2030-01-02 07:00'}}",
	 "/when/to_date", "before"},
	{"{'when': {'from_date': '2030-01-02 08:00', 'to_date': '2030-01-01'}}", "/when/to_date",
	 "before"},
};

START_TEST(a_refusal_says_what_to_do)
{
	ck_assert(!try_put("a", "s", refusals[_i][0]));
	ck_assert_str_eq(world.error.path, refusals[_i][1]);
	assert_contains(world.error.message, refusals[_i][2]);
}
END_TEST

void add_stamps_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, world_setup, world_teardown);
	add_table_test(tests, a_moment_is_read_however_it_is_printed, moments);
	add_table_test(tests, what_is_in_doubt_is_refused, doubtful);
	add_table_test(tests, a_refusal_says_what_to_do, refusals);
}
