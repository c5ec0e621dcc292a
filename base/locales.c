#include "base/locales.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>
#include <wchar.h>

#include "base/arith.h"
#include "base/limits.h"

enum { NAME_SIZE = LIMIT_NAME + 16, UTF8_MAX = 4 };

static struct {
	char name[NAME_SIZE];
	locale_t locale;
} locales[LIMIT_LOCALES];
static size_t locale_count;
static locale_t default_locale;

/* The C library would take a name with a slash for a path. */
static bool check_name(const char *name, struct error *error)
{
	const char *end = name;

	while (isalpha((unsigned char)*end) ||
	       (end > name && *end && strchr("0123456789_-.@", *end)))
		end++;
	return (end > name && !*end && end - name <= LIMIT_NAME) ||
	       failure(error, ERR_BAD_VALUE,
		       "locale must be a name such as de_DE.UTF-8, not \"%.64s\"", name);
}

/* As locale-gen knows it: de_DE for "de-de", and for "de" too. */
static void spell_in_full(const char *name, const char *encoding, char *full)
{
	int language = (int)strcspn(name, "_-.@");
	const char *rest = name + language, *modifier = name + strcspn(name, "@");
	const char *country = *rest == '_' || *rest == '-' ? rest + 1 : name;
	int length = (int)strcspn(country, ".@");

	str_format(full, NAME_SIZE, "%.*s_%.*s%s%s", language, name, length, country, encoding,
		   modifier);
	for (int i = 0; i <= language + length && full[i]; i++)
		full[i] = (char)(i < language ? tolower : toupper)((unsigned char)full[i]);
}

/* LC_CTYPE gives the capitals for %^A. */
static locale_t load(const char *name)
{
	return newlocale(LC_TIME_MASK | LC_CTYPE_MASK, name, NULL);
}

static locale_t open_locale(const char *name, struct error *error)
{
	char full[NAME_SIZE], bare[NAME_SIZE];

	spell_in_full(name, ".UTF-8", full);
	spell_in_full(name, "", bare);
	locale_t locale = load(name);
	if (!locale && !(locale = load(full)) && !(locale = load(bare)))
		error_set(error, ERR_BAD_VALUE,
			  "the locale \"%s\" is not installed; choose from `locale -a`, or install "
			  "locales-all (or add it to /etc/locale.gen and run locale-gen) and "
			  "restart vfdd",
			  name);
	return locale;
}

bool locale_check(const char *name, struct error *error)
{
	locale_t locale = check_name(name, error) ? open_locale(name, error) : NULL;

	if (!locale)
		return false;
	freelocale(locale);
	return true;
}

locale_t locale_find(const char *name, struct error *error)
{
	char full[NAME_SIZE];

	if (!check_name(name, error))
		return NULL;
	spell_in_full(name, ".UTF-8", full);
	for (size_t i = 0; i < locale_count; i++)
		if (strcmp(locales[i].name, full) == 0)
			return locales[i].locale;
	if (locale_count == LIMIT_LOCALES) {
		error_set(error, ERR_TOO_MANY, "the limit is %d locales", LIMIT_LOCALES);
		return NULL;
	}
	locale_t locale = open_locale(name, error);
	if (locale) {
		str_format(locales[locale_count].name, NAME_SIZE, "%s", full);
		locales[locale_count++].locale = locale;
	}
	return locale;
}

void locale_set_default(const char *name)
{
	static const char *const variables[] = {"LC_ALL", "LC_TIME", "LANG"};
	struct error error;

	for (size_t i = 0; i < COUNT(variables) && !(name && *name); i++)
		name = getenv(variables[i]);
	default_locale = name ? locale_find(name, &error) : NULL;
	if (!default_locale)
		default_locale = load("C"); /* which is built in, and cannot fail */
}

/* Wide characters are Unicode in every locale. */
void locale_write_time(locale_t locale, const char *format, const struct tm *time,
		       char text[LOCALE_TEXT_MAX])
{
	wchar_t wide_format[LOCALE_FORMAT_MAX + 1], wide[LOCALE_TEXT_MAX / UTF8_MAX];
	size_t length = 0;

	if (!locale && !default_locale)
		locale_set_default(NULL);
	for (int32_t code; *format && length < LOCALE_FORMAT_MAX;
	     wide_format[length++] = (wchar_t)code)
		format += max_int(1, (int)utf8proc_iterate((const uint8_t *)format, -1, &code));
	wide_format[length] = L'\0';
	length = wcsftime_l(wide, COUNT(wide), wide_format, time, locale ? locale : default_locale);
	for (size_t i = 0; i < length; i++)
		text += utf8proc_encode_char((int32_t)wide[i], (uint8_t *)text);
	*text = '\0';
}
