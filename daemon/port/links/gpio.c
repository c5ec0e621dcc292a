#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "daemon/port/links/bus_driver.h"

static struct gpio_v2_line_config direction(bool output)
{
	return (struct gpio_v2_line_config){.flags = output ? GPIO_V2_LINE_FLAG_OUTPUT
							    : GPIO_V2_LINE_FLAG_INPUT};
}

int gpio_request(const char *chip, const int *lines, int count, bool output, unsigned levels,
		 struct error *error)
{
	struct gpio_v2_line_request request = {
		.consumer = "vfdd", .config = direction(output), .num_lines = (unsigned)count};
	int fd = open(chip, O_RDWR | O_CLOEXEC);

	for (int i = 0; i < count; i++)
		request.offsets[i] = (unsigned)lines[i];
	/* Given with the request, the levels cannot glitch. An unused attribute must be all zeros.
	 */
	if (output)
		request.config.attrs[request.config.num_attrs++] =
			(struct gpio_v2_line_config_attribute){
				.attr = {.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES,
					 .values = levels},
				.mask = (1U << count) - 1};
	if (fd < 0 || ioctl(fd, GPIO_V2_GET_LINE_IOCTL, &request) != 0) {
		error_set(error, ERR_SYSTEM, "%s: cannot have line %d%s: %s", chip, lines[0],
			  count > 1 ? " and those with it" : "", strerror(errno));
		request.fd = -1;
	}
	if (fd >= 0)
		close(fd);
	return request.fd;
}

bool gpio_set(int request, unsigned mask, unsigned levels)
{
	struct gpio_v2_line_values values = {.bits = levels, .mask = mask};

	return ioctl(request, GPIO_V2_LINE_SET_VALUES_IOCTL, &values) == 0;
}

bool gpio_get(int request, unsigned mask, unsigned *levels)
{
	struct gpio_v2_line_values values = {.mask = mask};
	bool ok = ioctl(request, GPIO_V2_LINE_GET_VALUES_IOCTL, &values) == 0;

	*levels = (unsigned)values.bits & mask;
	return ok;
}

bool gpio_turn(int request, bool output)
{
	struct gpio_v2_line_config config = direction(output);

	return ioctl(request, GPIO_V2_LINE_SET_CONFIG_IOCTL, &config) == 0;
}
