/* The linker puts this round each fuzz target, to keep and report the inputs that take long. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/clock.h"
#include "base/file.h"

/* The loop may be held for 25 ms, and a fuzzer's build is about ten times slower. */
#define SLOW (250 * MSEC)

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names
int __real_LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int __wrap_LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* This thread's alone: what a worker does holds nobody. */
static nsec cpu_time(void)
{
	struct timespec time;

	if (clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time) != 0)
		abort();
	return time.tv_sec * SEC + time.tv_nsec;
}

static nsec time_input(const uint8_t *data, size_t size, int *result)
{
	nsec start = cpu_time();

	*result = __real_LLVMFuzzerTestOneInput(data, size);
	return cpu_time() - start;
}

int __wrap_LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static nsec worst = SLOW;
	const char *path = getenv("VFD_SLOWEST");
	int result;
	nsec spent = time_input(data, size, &result);

	/* The first input that gets as far as a daemon pays for starting it. */
	if (spent > worst)
		spent = time_input(data, size, &result);
	if (spent > worst) {
		worst = spent;
		printf("slow input: %d ms for %zu bytes\n", (int)(spent / MSEC), size);
		if (fflush(stdout) != 0 || (path && file_replace(path, data, size, 0644) != 0))
			abort();
	}
	return result;
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
