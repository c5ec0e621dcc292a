ACLOCAL_AMFLAGS = -I build-aux/m4
AM_CPPFLAGS = -I$(srcdir) -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DSYSCONFDIR='"$(sysconfdir)"' \
	$(BASE_CFLAGS) $(DAEMON_CFLAGS) $(CTL_CFLAGS) $(CHECK_CFLAGS)
AM_CFLAGS = -std=c11 -pthread $(WARNINGS) $(SANITIZERS)
AM_LDFLAGS = -Wl,--as-needed
ARFLAGS = cr
AR_FLAGS = cr

bin_PROGRAMS = vfdd vfdctl vfdsim
lib_LTLIBRARIES = libvfd.la
noinst_LIBRARIES = libbase.a libproto.a libdaemon.a
include_HEADERS = client/vfd.h
pkgconfig_DATA = client/vfd.pc

libbase_a_SOURCES = \
	base/arith.h base/base64.c base/base64.h base/clock.c base/clock.h base/decode.c \
	base/decode.h base/error.c base/error.h base/file.c base/file.h base/json.c base/json.h \
	base/listen.c base/listen.h base/log.c base/log.h base/paths.h base/str.c base/str.h \
	base/suggest.c base/suggest.h base/terminal.c base/terminal.h base/timer.c base/timer.h \
	base/tty.c base/tty.h

libproto_a_SOURCES = \
	proto/bitmap.c proto/bitmap.h proto/cover.c proto/cover.h proto/cover_pixels.c \
	proto/emu/chip.c proto/emu/chip.h proto/emu/emu.c proto/emu/emu.h proto/family.h \
	proto/font/font5x7.c proto/font/font5x7.h proto/font/glyphs.c proto/font/glyphs.h \
	proto/gu7806/emu.c proto/gu7806/emu.h proto/gu7806/emu_lcd.c proto/gu7806/emu_port.c \
	proto/gu7806/encode.c proto/gu7806/encode.h proto/gu7806/ops.c proto/gu7806/plan.c \
	proto/k610/emu.c proto/k610/emu.h proto/k610/emu_a4.c proto/k610/emu_a7.c \
	proto/k610/emu_draw.c proto/k610/encode.c proto/k610/encode.h proto/k610/ops.c \
	proto/k610/plan.c proto/k612/emu.c proto/k612/encode.c proto/k612/encode.h \
	proto/k612/ops.c proto/k612/plan.c proto/lettering.c proto/lettering.h proto/model.c \
	proto/model.h proto/op.c proto/op.h proto/op_table.h proto/picture.c proto/picture.h \
	proto/plan.c proto/plan.h proto/shadow.c proto/shadow.h

libdaemon_a_SOURCES = \
	daemon/activation.c daemon/activation.h daemon/adapters.c daemon/adapters.h \
	daemon/api/acceptor.c daemon/api/acceptor.h daemon/api/access.c daemon/api/access.h \
	daemon/api/body.c daemon/api/body.h daemon/api/call.c daemon/api/call.h \
	daemon/api/commands.c daemon/api/commands.h daemon/api/events.c daemon/api/events.h \
	daemon/api/http.c daemon/api/http.h daemon/api/http_access.c daemon/api/http_params.c \
	daemon/api/http_reply.c daemon/api/http_request.h daemon/api/http_route.c \
	daemon/api/method_command.c daemon/api/method_describe.c daemon/api/method_display.c \
	daemon/api/method_frame.c daemon/api/method_monitor.c daemon/api/method_screen.c \
	daemon/api/methods.c daemon/api/rpc.c daemon/api/rpc.h daemon/api/socket.c \
	daemon/api/socket.h daemon/api/wait.c daemon/apply.c daemon/assets.c daemon/assets.h \
	daemon/config/check.c daemon/config/check_access.c daemon/config/check_adapters.c \
	daemon/config/check_port.c daemon/config/config.h daemon/config/keys.c \
	daemon/config/keys.h daemon/config/parse.c daemon/daemon.c daemon/daemon.h daemon/demo.c \
	daemon/demo.h daemon/farewell.c daemon/farewell.h daemon/field.c daemon/field.h \
	daemon/job.c daemon/job.h daemon/lcdproc/adapter.c daemon/lcdproc/canvas.c \
	daemon/lcdproc/canvas.h daemon/lcdproc/draw.c daemon/lcdproc/icons.c \
	daemon/lcdproc/icons.h daemon/lcdproc/keys.c daemon/lcdproc/lcd.h \
	daemon/lcdproc/limits.h daemon/lcdproc/listener.c daemon/lcdproc/listener.h \
	daemon/lcdproc/menu.h daemon/lcdproc/menu_draw.c daemon/lcdproc/menu_entry.c \
	daemon/lcdproc/menu_items.c daemon/lcdproc/menu_keys.c daemon/lcdproc/menu_options.c \
	daemon/lcdproc/screens.c daemon/lcdproc/session.c daemon/lcdproc/state.h \
	daemon/lcdproc/turns.c daemon/lcdproc/widgets.c daemon/lcdproc/words.c \
	daemon/lcdproc/words.h daemon/limits.h daemon/mqtt/broker.c daemon/mqtt/broker.h \
	daemon/mqtt/dial.c daemon/mqtt/dial.h daemon/mqtt/discovery.c daemon/mqtt/inbox.c \
	daemon/mqtt/limits.h daemon/mqtt/mirror.c daemon/mqtt/mqtt.c daemon/mqtt/mqtt.h \
	daemon/mqtt/report.c daemon/mqtt/settings.c daemon/mqtt/settings.h daemon/notifier.c \
	daemon/notifier.h daemon/port/broadcast.c daemon/port/bus.h daemon/port/bus_i2c.c \
	daemon/port/bus_parallel.c daemon/port/bus_spi.c daemon/port/check.c daemon/port/check.h \
	daemon/port/gpio.c daemon/port/line.c daemon/port/line.h daemon/port/link.c \
	daemon/port/link.h daemon/port/link_bus.c daemon/port/link_pty.c \
	daemon/port/link_serial.c daemon/port/link_sim.c daemon/port/link_tcp.c \
	daemon/port/order.c daemon/port/order.h daemon/port/pacer.c daemon/port/pacer.h \
	daemon/port/port.c daemon/port/port.h daemon/port/schedule.c daemon/record.c \
	daemon/record.h daemon/scene/display.c daemon/scene/face.c daemon/scene/face.h \
	daemon/scene/font.c daemon/scene/font.h daemon/scene/image.c daemon/scene/image.h \
	daemon/scene/image_gif.c daemon/scene/label.c daemon/scene/label.h daemon/scene/layout.c \
	daemon/scene/layout.h daemon/scene/motion.c daemon/scene/motion.h daemon/scene/patch.c \
	daemon/scene/scene.h daemon/scene/screen.c daemon/scene/spec.c daemon/scene/spec.h \
	daemon/scene/stage.c daemon/scene/topology.c daemon/scene/view.c daemon/scene/view.h \
	daemon/scene/when.c daemon/scene/when.h daemon/scene/widget.c daemon/scene/widget.h \
	daemon/scene/widget_charts.c daemon/scene/widget_clock.c daemon/scene/widget_countdown.c \
	daemon/scene/widget_icon.c daemon/scene/widget_image.c daemon/scene/widget_shapes.c \
	daemon/scene/widget_text.c daemon/scene/zone.c daemon/scene/zone.h daemon/service.c \
	daemon/service.h daemon/setup.c daemon/setup.h daemon/sign.c daemon/store.c \
	daemon/store.h daemon/tls.c daemon/tls.h daemon/wallclock.c daemon/wallclock.h
nodist_libdaemon_a_SOURCES = embedded.c

EMBEDDED = \
	conf/demo.conf conf/demo.json daemon/api/openapi.json daemon/web/api.js \
	daemon/web/console.css daemon/web/console.js daemon/web/glass.js daemon/web/icon.svg \
	daemon/web/index.html

embedded.c: daemon/embed.sh $(EMBEDDED) Makefile
	$(AM_V_GEN)$(SHELL) $(srcdir)/daemon/embed.sh $(srcdir) $(EMBEDDED) >$@.new && mv $@.new $@

PROTO_LINK = libproto.a libbase.a $(BASE_LIBS)
DAEMON_LINK = libdaemon.a $(PROTO_LINK) $(DAEMON_LIBS) -lm

vfdd_SOURCES = daemon/main.c
vfdd_LDADD = $(DAEMON_LINK)

vfdsim_SOURCES = \
	proto/sim/control.c proto/sim/live.c proto/sim/main.c proto/sim/sim.h proto/sim/view.c
vfdsim_LDADD = $(PROTO_LINK)

libvfd_la_SOURCES = client/vfd.c
libvfd_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden
libvfd_la_LDFLAGS = $(AM_LDFLAGS) -version-info 0:0:0 -no-undefined
libvfd_la_LIBADD = $(JANSSON_LIBS)

# With the library's code inside it, vfdctl runs from the build directory and from any prefix.
vfdctl_SOURCES = \
	client/ctl/ctl.h client/ctl/main.c client/ctl/patterns.c client/ctl/patterns.h \
	client/ctl/remote.c client/ctl/remote_http.c client/ctl/verb_command.c \
	client/ctl/verb_look.c client/ctl/verb_ports.c client/ctl/verb_selftest.c \
	client/ctl/verb_write.c client/ctl/words.c
vfdctl_LDADD = libvfd_static.a $(PROTO_LINK) $(CTL_LIBS)
noinst_LIBRARIES += libvfd_static.a
libvfd_static_a_SOURCES = client/vfd.c

exampledir = $(docdir)/examples
dist_example_DATA = conf/vfdd.conf conf/screens.d/clock.json

dist_doc_DATA = \
	LICENSE README.md docs/api.md docs/architecture.md docs/clients.md docs/commands.md \
	docs/concepts.md docs/configuration.md docs/console.png docs/direct.md docs/emulator.md \
	docs/faults.md docs/fonts.md docs/hardware.md docs/kiosk.md docs/lcdproc.md \
	docs/limits.md docs/links.md docs/monitoring.md docs/mqtt.md docs/packaging.md \
	docs/performance.md docs/reference.md docs/screens.md docs/security.md docs/selftest.md \
	docs/service.md docs/state.md

# Tests. Each prints TAP, so the summary counts cases and not programs.

TEST_CPPFLAGS = $(AM_CPPFLAGS) -DSOURCE_DIRECTORY='"$(abs_srcdir)"'
check_LIBRARIES = librig.a
librig_a_SOURCES = tests/inside.c tests/inside.h tests/rig.c tests/rig.h

unit_SOURCES = \
	tests/unit/kernel.c tests/unit/kernel.h tests/unit/main.c tests/unit/orders.c \
	tests/unit/orders.h tests/unit/pictures.c tests/unit/pictures.h tests/unit/suites.h \
	tests/unit/test_buses.c tests/unit/test_config.c tests/unit/test_emulators.c \
	tests/unit/test_encoders.c tests/unit/test_faults.c tests/unit/test_images.c \
	tests/unit/test_lettering.c tests/unit/test_library.c tests/unit/test_line.c \
	tests/unit/test_memory.c tests/unit/test_ops.c tests/unit/test_orders.c \
	tests/unit/test_planner.c tests/unit/test_property.c tests/unit/test_rotation.c \
	tests/unit/test_schedules.c tests/unit/test_screens.c tests/unit/test_serial.c \
	tests/unit/test_state.c tests/unit/test_text.c tests/unit/test_week.c \
	tests/unit/test_widgets.c tests/unit/world.c tests/unit/world.h
unit_CPPFLAGS = $(TEST_CPPFLAGS)
unit_LDFLAGS = $(AM_LDFLAGS) -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc
unit_LDADD = librig.a libvfd_static.a $(DAEMON_LINK) $(CHECK_LIBS)

END_TO_END = \
	tests/browser/test_console.py tests/e2e/test_access.py tests/e2e/test_cli.py \
	tests/e2e/test_commands.py tests/e2e/test_docs.py tests/e2e/test_fonts.py \
	tests/e2e/test_healing.py tests/e2e/test_http.py tests/e2e/test_lcdproc.py \
	tests/e2e/test_monitor.py tests/e2e/test_mqtt.py tests/e2e/test_service.py \
	tests/e2e/test_socket.py tests/e2e/test_state.py tests/e2e/test_wire.py

TESTS = $(END_TO_END)
check_PROGRAMS =
if HAVE_CHECK
check_PROGRAMS += unit
TESTS += unit
else
check-local:
	@echo "The unit tests need the check library; install it and run configure again." >&2; false
endif

TEST_EXTENSIONS = .py
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(srcdir)/build-aux/tap-driver.sh
PY_LOG_DRIVER = $(LOG_DRIVER)
PY_LOG_COMPILER = $(PYTHON) -B -m pytest -q -p no:cacheprovider
# Where bootstrap unpacks the tests' servers. Exported, so that distcheck's build finds them too.
export VFD_PEERS ?= $(abs_builddir)/peers
AM_TESTS_ENVIRONMENT = export VFD_BUILD='$(abs_builddir)' VFD_TAP=1;

# Development.

check_PROGRAMS += reference
reference_SOURCES = tools/reference.c
reference_LDADD = $(DAEMON_LINK)

update-docs: reference$(EXEEXT)
	./reference$(EXEEXT) >$(srcdir)/docs/reference.md
	./reference$(EXEEXT) commands >$(srcdir)/docs/commands.md

check_PROGRAMS += bench-wire
bench_wire_SOURCES = tests/bench/search.c tests/bench/search.h tests/bench/wire.c
bench_wire_LDADD = librig.a $(DAEMON_LINK)

bench: $(bin_PROGRAMS) bench-wire$(EXEEXT)
	./bench-wire$(EXEEXT)
	VFD_BUILD=. $(PYTHON) -B $(srcdir)/tests/bench/daemon.py
	VFD_BUILD=. $(PYTHON) -B $(srcdir)/tests/bench/fleet.py

# For tools/fuzz, which configures with clang.
fuzzers: $(patsubst $(srcdir)/tests/fuzz/%.c,fuzz-%,$(wildcard $(srcdir)/tests/fuzz/*.c))
fuzz-%: $(srcdir)/tests/fuzz/%.c librig.a libdaemon.a libproto.a libbase.a
	$(AM_V_CCLD)$(COMPILE) -fsanitize=fuzzer -o $@ $< librig.a $(DAEMON_LINK)

TIDY_FILES = $(shell cd $(srcdir) && git ls-files '*.c')
tidy:
	$(MAKE) $(TIDY_FILES:%=tidy/%)
tidy/%:
	clang-tidy --quiet $(srcdir)/$* -- -std=c11 -I. -I$(srcdir)/client $(TEST_CPPFLAGS) 2>/dev/null
.PHONY: bench fuzzers update-docs tidy

EXTRA_DIST = bootstrap daemon/embed.sh $(EMBEDDED) $(END_TO_END) client/examples \
	tests/conftest.py tests/harness.py tests/e2e/broker.py tests/golden tests/data tests/fuzz \
	tests/bench/daemon.py tests/bench/fleet.py tools/debian.sh tools/fuzz tools/unpack
CLEANFILES = embedded.c

include packaging.am
