/* Counts to ten on a display. Build: cc counter.c $(pkg-config --cflags --libs vfd) */
#include <stdio.h>
#include <vfd.h>

static int count(struct vfd *vfd, const char *display)
{
	/* Without hello, the screen would go when the connection does. */
	if (vfd_hello(vfd, "counter") < 0 ||
	    vfd_put(vfd, display, "count",
		    "{\"widgets\": [{\"id\": \"n\", \"type\": \"text\", \"text\": \"\"}]}") < 0)
		return -1;
	for (int n = 1; n <= 10; n++) {
		char patch[64];

		if (snprintf(patch, sizeof(patch), "{\"widgets\": {\"n\": {\"text\": \"%d\"}}}",
			     n) < 0 ||
		    vfd_patch(vfd, display, "count", patch) < 0)
			return -1;
	}
	return 0;
}

int main(int argc, char **argv)
{
	struct vfd *vfd = vfd_open(NULL);

	if (!vfd) {
		perror("cannot reach vfdd");
		return 1;
	}
	int status = count(vfd, argc > 1 ? argv[1] : "all");
	if (status < 0)
		(void)fprintf(stderr, "%s\n", vfd_error_message(vfd));
	vfd_close(vfd);
	return status < 0;
}
