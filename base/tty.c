#include "base/tty.h"

#include <asm/termbits.h>
#include <sys/ioctl.h>

static bool apply(int fd, struct termios2 *settings, int baud, bool even_parity, bool rtscts)
{
	settings->c_cflag &= ~(tcflag_t)(CBAUD | CIBAUD | PARENB | PARODD | CRTSCTS);
	settings->c_cflag |= BOTHER | (even_parity ? PARENB : 0) | (rtscts ? CRTSCTS : 0);
	settings->c_ispeed = settings->c_ospeed = (speed_t)baud;
	return ioctl(fd, TCSETS2, settings) == 0;
}

bool tty_set_line(int fd, int baud, bool even_parity, bool rtscts)
{
	struct termios2 settings;

	if (ioctl(fd, TCGETS2, &settings) != 0)
		return false;
	settings.c_iflag = INPCK;
	return apply(fd, &settings, baud, even_parity, rtscts);
}

bool tty_make_raw(int fd, int baud, bool even_parity, bool rtscts)
{
	struct termios2 settings = {.c_iflag = even_parity ? INPCK : IGNPAR,
				    .c_cflag = CS8 | CREAD | CLOCAL,
				    .c_cc = {[VMIN] = 1}};

	return apply(fd, &settings, baud, even_parity, rtscts);
}

bool tty_get_format(int fd, int *baud, bool *even_parity)
{
	struct termios2 settings;

	if (ioctl(fd, TCGETS2, &settings) != 0)
		return false;
	*baud = (int)settings.c_ospeed;
	if (settings.c_iflag & (INPCK | IGNPAR))
		*even_parity = settings.c_iflag & INPCK;
	return true;
}
