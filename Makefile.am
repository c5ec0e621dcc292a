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

# Each folder lists its own files.
libbase_a_SOURCES =
libproto_a_SOURCES =
vfdsim_SOURCES =
vfdctl_SOURCES =
unit_SOURCES =
libdaemon_a_SOURCES = daemon/limits.h
include base/sources.am
include proto/sources.am
include proto/emu/sources.am
include proto/sim/sources.am
include client/ctl/sources.am
include daemon/port/sources.am
include daemon/scene/sources.am
include daemon/config/sources.am
include daemon/state/sources.am
include daemon/core/sources.am
include daemon/api/sources.am
include daemon/adapters/sources.am
include daemon/service/sources.am
include tests/unit/sources.am

nodist_libdaemon_a_SOURCES = embedded.c

CONSOLE_FILES = \
	api.js backup.js console.css console.js controls.css covers.js dom.js drag.js editor.js \
	fields.js glass.js icon.svg icons.js index.html items.js kind-picture.js kind-time.js \
	kind-value.js kinds.js live.js login.js playlist.js preview.js reduce.js row.js \
	schedule.js settings.js signs.js site.js source.js standing.js style.js targets.js \
	technician.js toast.js types.js values.js words.js
EMBEDDED = conf/demo.conf conf/demo.json daemon/api/openapi.json \
	$(CONSOLE_FILES:%=daemon/adapters/http/console/%)

embedded.c: tools/embed.sh $(EMBEDDED) Makefile
	$(AM_V_GEN)$(SHELL) $(srcdir)/tools/embed.sh $(srcdir) $(EMBEDDED) >$@.new && mv $@.new $@

PROTO_LINK = libproto.a libbase.a $(BASE_LIBS) -lm
DAEMON_LINK = libdaemon.a $(PROTO_LINK) $(DAEMON_LIBS)

vfdd_SOURCES = daemon/main.c
vfdd_LDADD = $(DAEMON_LINK)

vfdsim_LDADD = $(PROTO_LINK)

libvfd_la_SOURCES = client/vfd.c
libvfd_la_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden
libvfd_la_LDFLAGS = $(AM_LDFLAGS) -version-info 0:0:0 -no-undefined
libvfd_la_LIBADD = $(JANSSON_LIBS)

# With the library's code inside it, vfdctl runs from the build directory and from any prefix.
vfdctl_LDADD = libvfd_static.a $(PROTO_LINK) $(CTL_LIBS)
noinst_LIBRARIES += libvfd_static.a
libvfd_static_a_SOURCES = client/vfd.c

exampledir = $(docdir)/examples
dist_example_DATA = conf/vfdd.conf conf/screens.d/clock.json

dist_doc_DATA = \
	LICENSE README.md docs/api.md docs/architecture.md docs/clients.md docs/commands.md \
	docs/concepts.md docs/configuration.md docs/console.md docs/console.png docs/direct.md docs/emulator.md \
	docs/faults.md docs/fonts.md docs/hardware.md docs/kiosk.md docs/layout.md docs/lcdproc.md \
	docs/limits.md docs/links.md docs/monitoring.md docs/motion.md docs/mqtt.md docs/packaging.md \
	docs/performance.md docs/pictures.md docs/reference.md docs/screens.md docs/security.md docs/selftest.md \
	docs/service.md docs/state.md docs/variables.md docs/recipes.md \
	docs/recipe-departures.png docs/recipe-playing.png docs/recipe-queue.png \
	docs/recipe-sensor.png docs/troubleshooting.md

# Tests. Each prints TAP, so the summary counts cases and not programs.

TEST_CPPFLAGS = $(AM_CPPFLAGS) -DSOURCE_DIRECTORY='"$(abs_srcdir)"'
check_LIBRARIES = librig.a
librig_a_SOURCES = tests/inside.c tests/inside.h tests/rig.c tests/rig.h \
	tests/site.c tests/site.h tests/watch.c tests/watch.h

unit_CPPFLAGS = $(TEST_CPPFLAGS)
unit_LDFLAGS = $(AM_LDFLAGS) -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc
unit_LDADD = librig.a libvfd_static.a $(DAEMON_LINK) $(CHECK_LIBS)

END_TO_END =
include tests/e2e/sources.am

TESTS =
check_PROGRAMS =
if HAVE_CHECK
check_PROGRAMS += unit
TESTS += unit
else
check-local:
	@echo "The unit tests need the check library; install it and run configure again." >&2; false
endif
# After the unit tests, which take longest.
TESTS += $(END_TO_END)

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

check_PROGRAMS += bench-motion
bench_motion_SOURCES = tests/bench/motion.c
bench_motion_LDADD = librig.a $(DAEMON_LINK)

bench: $(bin_PROGRAMS) bench-motion$(EXEEXT) bench-wire$(EXEEXT)
	./bench-motion$(EXEEXT)
	./bench-wire$(EXEEXT)
	VFD_BUILD=. $(PYTHON) -B $(srcdir)/tests/bench/daemon.py
	VFD_BUILD=. $(PYTHON) -B $(srcdir)/tests/bench/hold.py
	VFD_BUILD=. $(PYTHON) -B $(srcdir)/tests/bench/fleet.py

# For tools/fuzz, which configures with clang.
fuzzers: $(patsubst $(srcdir)/tests/fuzz/%.c,fuzz-%,$(wildcard $(srcdir)/tests/fuzz/*.c))
fuzz-%: $(srcdir)/tests/fuzz/%.c librig.a libdaemon.a libproto.a libbase.a
	$(AM_V_CCLD)$(COMPILE) -fsanitize=fuzzer -Wl,--wrap=LLVMFuzzerTestOneInput \
		-o $@ $< $(srcdir)/tests/slow.c $(FUZZ_MORE) librig.a $(DAEMON_LINK)
FUZZ_CLIENT = $(filter-out %/main.$(OBJEXT),$(vfdctl_OBJECTS)) libvfd_static.a
fuzz-library fuzz-words: FUZZ_MORE = $(FUZZ_CLIENT) $(CTL_LIBS)
fuzz-library fuzz-words: $(FUZZ_CLIENT)

TIDY_FILES = $(shell cd $(srcdir) && git ls-files '*.c')
tidy:
	$(MAKE) $(TIDY_FILES:%=tidy/%)
# Paths that the analyser follows in each function. At its default, 225000, CI takes too long.
TIDY_NODES = 50000
tidy/%:
	clang-tidy --quiet $(srcdir)/$* -- -Xclang -analyzer-config -Xclang max-nodes=$(TIDY_NODES) \
		-std=c11 -I. -I$(srcdir)/client $(TEST_CPPFLAGS) 2>/dev/null
.PHONY: bench fuzzers update-docs tidy

EXTRA_DIST = bootstrap tools/embed.sh $(EMBEDDED) $(END_TO_END) client/examples \
	tests/conftest.py tests/harness.py tests/e2e/broker.py tests/e2e/pictures.py tests/golden tests/data tests/fuzz \
	tests/browser/page.py tests/slow.c tests/bench/hold.py tests/bench/dearest.py \
	tests/bench/daemon.py tests/bench/fleet.py tools/debian.sh tools/fuzz tools/unpack
CLEANFILES = embedded.c

include packaging.am
