#include "base/log.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LOG_LINE_MAX = 1024 };

/* The variable is inherited, so it counts only if it names our own standard error. */
static bool goes_to_journal(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat status;
	char own[48];

	return stream && fstat(STDERR_FILENO, &status) == 0 &&
	       str_format(own, sizeof(own), "%ju:%ju", (uintmax_t)status.st_dev,
			  (uintmax_t)status.st_ino) &&
	       str_same(own, stream);
}

void log_at(int priority, const char *format, ...)
{
	char line[LOG_LINE_MAX];
	va_list args;

	va_start(args, format);
	str_vformat(line, sizeof(line), format, args);
	va_end(args);
	str_make_printable(line);
	/* There is nowhere left to report a failure of these. */
	if (goes_to_journal())
		(void)fprintf(stderr, "<%d>%s\n", priority, line);
	else
		(void)fprintf(stderr, "%s: %s\n", program_invocation_short_name, line);
}
