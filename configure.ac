AC_PREREQ([2.69])
AC_INIT([vfdd], [0.1.0])
AC_CONFIG_SRCDIR([daemon/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([build-aux/m4])
AC_CONFIG_HEADERS([autoconfig.h])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

dnl time_t is left as the toolchain has it. libevent takes a struct timeval, so _TIME_BITS=64 would
dnl break every timer on a 32-bit system whose libraries were built without it.
AC_PROG_CC
AC_PROG_AWK
AM_PROG_AR
LT_INIT([disable-static])
PKG_INSTALLDIR
AC_PROG_SED

AC_ARG_WITH([systemdsystemunitdir],
	[AS_HELP_STRING([--with-systemdsystemunitdir=DIR], [for the units @<:@PREFIX/lib/systemd/system@:>@])],
	[], [with_systemdsystemunitdir='${prefix}/lib/systemd/system'])
AS_CASE([$with_systemdsystemunitdir], [yes|no],
	[AC_MSG_ERROR([--with-systemdsystemunitdir takes a directory])])
AC_SUBST([systemdsystemunitdir], [$with_systemdsystemunitdir])

PKG_CHECK_MODULES([JANSSON], [jansson >= 2.14])
PKG_CHECK_MODULES([BASE], [jansson libutf8proc libevent_core >= 2.1])
PKG_CHECK_MODULES([DAEMON], [libserialport libmicrohttpd >= 0.9.71 gnutls >= 3.6.3 freetype2 libpng libjpeg])
PKG_CHECK_MODULES([TEXT], [fribidi >= 1.0 harfbuzz])
DAEMON_CFLAGS="$DAEMON_CFLAGS $TEXT_CFLAGS"
DAEMON_LIBS="$DAEMON_LIBS $TEXT_LIBS"
PKG_CHECK_MODULES([CTL], [libcurl >= 7.85])
DAEMON_LIBS="$DAEMON_LIBS $CTL_LIBS"
AC_CHECK_LIB([gif], [DGifExtensionToGCB], [DAEMON_LIBS="$DAEMON_LIBS -lgif"],
	[AC_MSG_ERROR([giflib 5 is needed])])

dnl OPTIONAL_LIBRARY(option, NAME, module, purpose): HAVE_NAME is 0 or 1.
AC_DEFUN([OPTIONAL_LIBRARY], [
	AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [leave out $4])])
	found=0
	AS_IF([test "$with_$1" != no], [PKG_CHECK_MODULES([$2], [$3], [found=1],
		[AS_IF([test "$with_$1" = yes], [AC_MSG_ERROR([$3 is needed for $4])])])])
	AC_DEFINE_UNQUOTED([HAVE_$2], [$found], [1 to build with $4.])
	DAEMON_CFLAGS="$DAEMON_CFLAGS $$2_CFLAGS"
	DAEMON_LIBS="$DAEMON_LIBS $$2_LIBS"
])
OPTIONAL_LIBRARY([systemd], [SYSTEMD], [libsystemd], [notification and socket activation])
AM_CONDITIONAL([HAVE_SYSTEMD], [test "$found" = 1])
OPTIONAL_LIBRARY([mosquitto], [MOSQUITTO], [libmosquitto >= 2.0], [MQTT])

PKG_CHECK_MODULES([CHECK], [check >= 0.15], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])
AC_ARG_VAR([PYTHON], [Python 3 with pytest, for the end-to-end tests])
AC_PATH_PROG([PYTHON], [python3], [python3], [/usr/bin:$PATH])

WARNINGS="-Wall -Wextra -Wshadow -Wformat=2 -Wvla -Wundef -Wwrite-strings -Wstrict-prototypes"
WARNINGS="$WARNINGS -Wmissing-prototypes -Wno-unused-parameter -Wno-missing-field-initializers"
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WARNINGS="$WARNINGS -Werror"])
AC_SUBST([WARNINGS])

AC_ARG_ENABLE([sanitizers], [AS_HELP_STRING([--enable-sanitizers], [build with ASan and UBSan])])
AS_IF([test "$enable_sanitizers" = yes],
	[SANITIZERS="-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer"])
AC_SUBST([SANITIZERS])

AC_CONFIG_FILES([Makefile client/vfd.pc])
AC_OUTPUT
