/* Lines on standard error. Under the journal, each has its priority. */
#ifndef BASE_LOG_H
#define BASE_LOG_H

#include <syslog.h>

#include "base/str.h"

/* No argument can break the line or forge another. */
void log_at(int priority, const char *format, ...) PRINTF_LIKE(2, 3);

#define log_line(...) log_at(LOG_INFO, __VA_ARGS__)
#define log_warning(...) log_at(LOG_WARNING, __VA_ARGS__)
#define log_error(...) log_at(LOG_ERR, __VA_ARGS__)

#endif
