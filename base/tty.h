/* Terminal settings through termios2, since plain termios has no 76800 baud. */
#ifndef BASE_TTY_H
#define BASE_TTY_H

#include <stdbool.h>

/* All set errno on failure. */

/* For a serial port. A byte that arrives with a parity or framing error is then read as 00H. */
bool tty_set_line(int fd, int baud, bool even_parity, bool rtscts);

/*
 * For a pty. It keeps a speed but forgets PARENB, so the parity is told by the flags that usually
 * go with it: INPCK for even, and IGNPAR for none. With neither, `even_parity` is left as it is.
 */
bool tty_make_raw(int fd, int baud, bool even_parity, bool rtscts);
bool tty_get_format(int fd, int *baud, bool *even_parity);

#endif
