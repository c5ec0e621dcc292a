/* The names of days and months in the languages that the C library has installed. */
#ifndef BASE_LOCALES_H
#define BASE_LOCALES_H

#include <locale.h>
#include <time.h>

#include "base/error.h"

enum { LOCALE_FORMAT_MAX = 128, LOCALE_TEXT_MAX = 8192 };

/* Such as "de_DE.UTF-8", "de-DE" or "de". NULL if it is not installed. Locales are never freed. */
locale_t locale_find(const char *name, struct error *error);

/* Whether locale_find() would find it. Unlike the rest, this may be called on any thread. */
bool locale_check(const char *name, struct error *error);

/* NULL goes back to what the environment has for LC_TIME. */
void locale_set_default(const char *name);

/* strftime(), in UTF-8 whatever the locale's encoding. A NULL locale is the default. */
void locale_write_time(locale_t locale, const char *format, const struct tm *time,
		       char text[LOCALE_TEXT_MAX]);

#endif
