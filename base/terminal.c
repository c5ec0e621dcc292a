#include "base/terminal.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/log.h"

enum { UNLIMITED_COLUMNS = 10000, FRAME_BUFFER = 1 << 16 };

bool terminal_present(void)
{
	return isatty(STDOUT_FILENO);
}

int terminal_columns(void)
{
	struct winsize size;

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0)
		return UNLIMITED_COLUMNS;
	return size.ws_col;
}

void terminal_begin_frame(void)
{
	static char buffer[FRAME_BUFFER];
	static bool buffered;

	if (!terminal_present())
		return;
	/* Sent in one piece, the clearing and the new picture do not flicker. */
	if (!buffered)
		buffered = setvbuf(stdout, buffer, _IOFBF, sizeof(buffer)) == 0;
	printf("\033[H\033[J");
}

bool terminal_end_frame(void)
{
	if (!terminal_present())
		printf("\n");
	return terminal_flush();
}

bool terminal_flush(void)
{
	if (fflush(stdout) == 0 && !ferror(stdout))
		return true;
	log_line("cannot write to standard output: %s", strerror(errno));
	return false;
}
