/* libvfd, against a socket on which the test plays the daemon. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/listen.h"
#include "client/vfd.h"
#include "tests/unit/suites.h"

static struct vfd *vfd;
static int server;

static void connect_both(void)
{
	char directory[] = "/tmp/vfd-test-XXXXXX", path[64];
	struct error error;

	ck_assert_ptr_nonnull(mkdtemp(directory));
	str_format(path, sizeof(path), "%s/s", directory);
	int listener = listen_unix(path, &error);
	ck_assert_int_eq(setenv("VFD_SOCKET", path, 1), 0);
	vfd = vfd_open(NULL);
	server = accept(listener, NULL, NULL);
	ck_assert(vfd && server >= 0 && close(listener) == 0 && unlink(path) == 0 &&
		  rmdir(directory) == 0);
	ck_assert(!vfd_open(path) && errno == ENOENT);
}

static void close_both(void)
{
	vfd_close(vfd);
	close(server);
}

static void say(const char *text)
{
	ck_assert_int_eq(write(server, text, strlen(text)), (ssize_t)strlen(text));
}

START_TEST(text_stays_text_and_events_are_kept)
{
	struct vfd_message message;
	char request[256] = "";

	say("{\"method\":\"event\",\"params\":{\"event\":\"shown\"}}\n{\"id\":1,\"result\":{}}\n");
	ck_assert_int_eq(vfd_text(vfd, "d", "n", "\"}\n"), 0);
	ck_assert_int_gt(read(server, request, sizeof(request) - 1), 0);
	assert_contains(request, "\"screen\":{\"text\":\"\\\"}\\n\"}}}\n");
	ck_assert_int_eq(vfd_next(vfd, &message, 0), 1);
	ck_assert_int_eq(message.kind, VFD_EVENT);
	ck_assert_str_eq(message.json, "{\"event\":\"shown\"}");
	ck_assert_int_eq(vfd_next(vfd, &message, 0), 0);
}
END_TEST

START_TEST(a_variable_goes_and_comes_as_its_value)
{
	char request[1024] = "", *value;

	say("{\"id\":1,\"result\":{}}\n{\"id\":2,\"result\":{}}\n"
	    "{\"id\":3,\"result\":{\"name\":\"n\",\"value\":40}}\n"
	    "{\"id\":4,\"result\":{\"value\":[\"a\"]}}\n{\"id\":5,\"result\":{}}\n");
	ck_assert_int_eq(vfd_var_put(vfd, "n", "{"), -EINVAL);
	ck_assert(vfd_var_put(vfd, "n", "42") == 0 && vfd_var_text(vfd, "t", "42") == 0);
	ck_assert_int_eq(vfd_var_add(vfd, "n", -2, &value), 0);
	ck_assert_str_eq(value, "40");
	free(value);
	ck_assert_int_eq(vfd_var_get(vfd, "v", &value), 0);
	ck_assert_str_eq(value, "[\"a\"]");
	free(value);
	ck_assert_int_eq(vfd_var_delete(vfd, "v"), 0);
	ck_assert_int_gt(read(server, request, sizeof(request) - 1), 0);
	assert_contains(request, "\"var.put\",\"params\":{\"name\":\"n\",\"value\":42}");
	assert_contains(request, "\"var.put\",\"params\":{\"name\":\"t\",\"value\":\"42\"}");
	assert_contains(request, "\"var.add\",\"params\":{\"name\":\"n\",\"value\":-2}");
	assert_contains(request, "\"var.delete\",\"params\":{\"name\":\"v\"}");
}
END_TEST

START_TEST(failures_are_told_apart)
{
	say("{\"id\":1,\"error\":{\"data\":{\"code\":\"c\",\"message\":\"m\",\"path\":\"/p\"}}}\n");
	ck_assert_int_eq(vfd_put(vfd, "d", "n", "{}"), -EREMOTEIO);
	ck_assert_str_eq(vfd_error_code(vfd), "c");
	ck_assert_str_eq(vfd_error_message(vfd), "m");
	ck_assert_str_eq(vfd_error_path(vfd), "/p");
	ck_assert_int_eq(vfd_patch(vfd, "d", "n", "{"), -EINVAL);
	ck_assert_str_eq(vfd_error_code(vfd), "");
	ck_assert_int_eq(vfd_text(vfd, "d", "n", "\xFF"), -EINVAL);
	ck_assert_int_eq(shutdown(server, SHUT_RDWR), 0);
	ck_assert_int_eq(vfd_delete(vfd, "d", "n"), -ECONNRESET);
}
END_TEST

START_TEST(an_event_loop_is_never_blocked)
{
	struct vfd_message message;
	int id;

	do
		id = vfd_send(vfd, "display.list", NULL);
	while (id > 0 && !(vfd_poll_events(vfd) & POLLOUT));
	ck_assert_int_gt(id, 1);
	say("{\"id\":1,\"res");
	ck_assert_int_eq(vfd_next(vfd, &message, 0), 0);
	say("ult\":[2]}\n");
	ck_assert_int_eq(poll(&(struct pollfd){vfd_fd(vfd), vfd_poll_events(vfd)}, 1, -1), 1);
	ck_assert_int_eq(vfd_next(vfd, &message, 0), 1);
	ck_assert(message.kind == VFD_RESULT && message.id == 1);
	ck_assert_str_eq(message.json, "[2]");
}
END_TEST

START_TEST(a_call_can_give_up_and_its_late_reply_is_dropped)
{
	struct vfd_message message;
	char *result;

	vfd_set_timeout(vfd, 1);
	say("{\"method\":\"event\",\"params\":{}}\n");
	ck_assert_int_eq(vfd_call(vfd, "health", NULL, &result), -ETIMEDOUT);
	ck_assert_ptr_null(result);
	say("{\"id\":1,\"result\":1}\n{\"id\":2,\"result\":2}\n");
	ck_assert_int_eq(vfd_call(vfd, "health", NULL, &result), 0);
	ck_assert_str_eq(result, "2");
	ck_assert(vfd_next(vfd, &message, 0) == 1 && message.kind == VFD_EVENT);
	ck_assert_int_eq(vfd_next(vfd, &message, 0), 0);
	free(result);
}
END_TEST

START_TEST(connecting_gives_up_when_the_queue_is_full)
{
	char directory[] = "/tmp/vfd-test-XXXXXX", path[64];
	struct error error;

	ck_assert_ptr_nonnull(mkdtemp(directory));
	str_format(path, sizeof(path), "%s/s", directory);
	int listener = listen_unix(path, &error);
	ck_assert_int_eq(listen(listener, 0), 0);
	struct vfd *first = vfd_open_timeout(path, 1);
	ck_assert(first && !vfd_open_timeout(path, 1) && errno == ETIMEDOUT);
	vfd_close(first);
	ck_assert(close(listener) == 0 && unlink(path) == 0 && rmdir(directory) == 0);
}
END_TEST

void add_library_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, connect_both, close_both);
	tcase_add_test(tests, text_stays_text_and_events_are_kept);
	tcase_add_test(tests, a_variable_goes_and_comes_as_its_value);
	tcase_add_test(tests, failures_are_told_apart);
	tcase_add_test(tests, a_call_can_give_up_and_its_late_reply_is_dropped);
	tcase_add_test(tests, connecting_gives_up_when_the_queue_is_full);
	tcase_add_test(tests, an_event_loop_is_never_blocked);
}
