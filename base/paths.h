/* Where the daemon and its clients meet. All inline, so that libvfd needs nothing else. */
#ifndef BASE_PATHS_H
#define BASE_PATHS_H

#include <stdbool.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define SYSTEM_SOCKET "/run/vfdd/vfdd.sock"
#define SOCKET_NAME "vfdd.sock"

/* Where the demo, or a user's own daemon, keeps its socket. `runtime` is XDG_RUNTIME_DIR or NULL.
 */
static inline bool paths_user_directory(const char *runtime, char *out, size_t size)
{
	int length = runtime && runtime[0] == '/'
			     ? snprintf(out, size, "%s/vfdd", runtime)
			     : snprintf(out, size, "/tmp/vfdd-%lu", (unsigned long)geteuid());

	return length > 0 && (size_t)length < size;
}

/* Under /tmp, somebody else could have made the directory first. */
static inline bool paths_is_private(const char *directory)
{
	struct stat status;

	return lstat(directory, &status) == 0 && S_ISDIR(status.st_mode) &&
	       status.st_uid == geteuid() && (status.st_mode & 022) == 0;
}

#endif
