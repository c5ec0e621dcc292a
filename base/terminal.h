/* Standard output of the command-line programs. */
#ifndef BASE_TERMINAL_H
#define BASE_TERMINAL_H

#include <stdbool.h>

bool terminal_present(void);

/* Its width; without a terminal there is no limit to speak of. */
int terminal_columns(void);

/* Between these two, what is printed replaces the last picture. Elsewhere they only flush. */
void terminal_begin_frame(void);
bool terminal_end_frame(void);

/* False, having said why, if output has been lost. */
bool terminal_flush(void);

#endif
