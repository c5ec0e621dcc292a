#include "base/log.h"

#include <errno.h>
#include <stdio.h>

enum { LOG_LINE_MAX = 1024 };

void log_line(const char *format, ...)
{
	char line[LOG_LINE_MAX];
	va_list args;

	va_start(args, format);
	str_vformat(line, sizeof(line), format, args);
	va_end(args);
	str_make_printable(line);
	/* There is nowhere left to report a failure of this. */
	(void)fprintf(stderr, "%s: %s\n", program_invocation_short_name, line);
}
