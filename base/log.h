/* One line on standard error for each message, whatever text it quotes. */
#ifndef BASE_LOG_H
#define BASE_LOG_H

#include "base/str.h"

void log_line(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
