#include "base/tty.h"

#include <asm/termbits.h>
#include <sys/ioctl.h>

bool tty_make_raw(int fd, int baud, bool even_parity, bool rtscts)
{
	struct termios2 settings = {
		.c_cflag = BOTHER | CS8 | CREAD | CLOCAL | (even_parity ? PARENB : 0) |
			   (rtscts ? CRTSCTS : 0),
		.c_cc = {[VMIN] = 1},
		.c_ispeed = (speed_t)baud,
		.c_ospeed = (speed_t)baud,
	};

	return ioctl(fd, TCSETS2, &settings) == 0;
}

bool tty_get_baud(int fd, int *baud)
{
	struct termios2 settings;

	if (ioctl(fd, TCGETS2, &settings) != 0)
		return false;
	*baud = (int)settings.c_ospeed;
	return true;
}
