/* The limits of what is in base/. daemon/limits.h has the rest. */
#ifndef BASE_LIMITS_H
#define BASE_LIMITS_H

enum {
	LIMIT_NAME = 64,
	LIMIT_TIME_ZONES = 64,
	LIMIT_LOCALES = 64,
};

#endif
