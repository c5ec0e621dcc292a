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

int __wrap_LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static nsec worst = SLOW;
	static bool warm; /* the first input pays for setting up */
	nsec start = cpu_time();
	int result = __real_LLVMFuzzerTestOneInput(data, size);
	nsec spent = cpu_time() - start;
	const char *path = getenv("VFD_SLOWEST");

	if (warm && spent > worst) {
		worst = spent;
		printf("slow input: %d ms for %zu bytes\n", (int)(spent / MSEC), size);
		if (fflush(stdout) != 0 || (path && file_replace(path, data, size, 0644) != 0))
			abort();
	}
	warm = true;
	return result;
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
