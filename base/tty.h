/* Terminal settings through termios2, since plain termios has no 76800 baud. */
#ifndef BASE_TTY_H
#define BASE_TTY_H

#include <stdbool.h>

/* Both set errno on failure. */
bool tty_make_raw(int fd, int baud, bool even_parity, bool rtscts);
bool tty_get_baud(int fd, int *baud);

#endif
