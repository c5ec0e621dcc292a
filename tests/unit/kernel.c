#include "tests/unit/kernel.h"

#include <errno.h>
#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { FDS_MAX = 256, SPI_KNOWN_HERTZ = 100000 };

struct kernel kernel;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct gpio_v2_line_request requests[FDS_MAX];
static bool levels[PINS], driven[PINS];
static int spi_mode, fetched = -1;

void kernel_lock(void)
{
	if (pthread_mutex_lock(&lock) != 0)
		abort();
}

void kernel_unlock(void)
{
	if (pthread_mutex_unlock(&lock) != 0)
		abort();
}

static int refuse(int cause)
{
	errno = cause;
	return -1;
}

static int spi_transfer(const struct spi_ioc_transfer *transfer, nsec now)
{
	const uint8_t *bytes;

	memcpy(&bytes, &transfer->tx_buf, sizeof(bytes));
	kernel.speed = transfer->speed_hz;
	if (kernel.speed > SPI_KNOWN_HERTZ && !kernel.fast_spi)
		emu_fault(kernel.emu, FAULT_UNDEFINED, "no module is known to take %u Hz",
			  kernel.speed);
	for (unsigned i = 0; i < transfer->len; i++) {
		uint8_t byte = 0;

		for (int bit = 0; bit < 8; bit++)
			byte |= (uint8_t)((bytes[i] >> bit & 1)
					  << (kernel.lsb_first ? 7 - bit : bit));
		/* On the wrong edge, every bit is read late. */
		emu_send(kernel.emu,
			 (spi_mode == SPI_MODE_1) == kernel.falling_edge ? byte : byte >> 1, now,
			 now);
	}
	return (int)transfer->len;
}

static int i2c_transfer(const struct i2c_msg *message, nsec now)
{
	if (message->addr << 1 != 0x70 || kernel.refusals-- > 0)
		return refuse(ENXIO);
	for (int i = 0; i < message->len; i++) {
		if (!(message->flags & I2C_M_RD))
			emu_send(kernel.emu, message->buf[i], now, now);
		else if (emu_receive(kernel.emu, &message->buf[i], 1, now) == 0)
			message->buf[i] = 0xFF;
	}
	return 1;
}

static uint8_t data_lines(void)
{
	uint8_t byte = 0;

	for (int pin = 0; pin < 8; pin++)
		byte |= (uint8_t)(levels[pin] << pin);
	return byte;
}

static void see_edges(const bool *before, nsec now)
{
	bool reading = kernel.i80 ? driven[PIN_READ] && !levels[PIN_READ]
				  : levels[PIN_READ] && levels[PIN_STROBE];
	bool written = kernel.i80 ? !before[PIN_STROBE] && levels[PIN_STROBE]
				  : before[PIN_STROBE] && !levels[PIN_STROBE] && !levels[PIN_READ];

	if (before[PIN_RS] != levels[PIN_RS] && before[PIN_STROBE] != levels[PIN_STROBE])
		emu_fault(kernel.emu, FAULT_UNDEFINED, "RS changed along with the strobe");
	if (reading && driven[7])
		emu_fault(kernel.emu, FAULT_UNDEFINED, "both sides drive the data lines");
	if (written)
		emu_strobe(kernel.emu, levels[PIN_RS], data_lines(), now);
	if (!reading || fetched < 0)
		fetched = reading ? emu_fetch(kernel.emu, levels[PIN_RS], now) : -1;
	if (!before[PIN_RESET] && levels[PIN_RESET]) {
		kernel.resets++;
		emu_power_cycle(kernel.emu, now);
	}
}

static bool all_zero(const void *start, const void *end)
{
	for (const uint8_t *byte = start; byte < (const uint8_t *)end; byte++)
		if (*byte)
			return false;
	return true;
}

/* As the newest kernels check it. */
static bool is_valid(const struct gpio_v2_line_config *config)
{
	return config->num_attrs <= GPIO_V2_LINE_NUM_ATTRS_MAX &&
	       all_zero(config->padding, config->attrs) &&
	       all_zero(config->attrs + config->num_attrs,
			config->attrs + GPIO_V2_LINE_NUM_ATTRS_MAX);
}

static int configure(struct gpio_v2_line_request *request, const struct gpio_v2_line_config *config)
{
	if (!is_valid(config))
		return refuse(EINVAL);
	for (unsigned i = 0; i < request->num_lines; i++) {
		driven[request->offsets[i]] = config->flags & GPIO_V2_LINE_FLAG_OUTPUT;
		levels[request->offsets[i]] =
			config->num_attrs && config->attrs[0].attr.values >> i & 1;
	}
	return 0;
}

static int request_lines(int chip, struct gpio_v2_line_request *request)
{
	for (unsigned i = 0; i < request->num_lines; i++)
		if (request->offsets[i] >= PINS)
			return refuse(EINVAL);
	if (configure(request, &request->config) != 0)
		return -1;
	request->fd = dup(chip);
	if (request->fd < 0 || request->fd >= FDS_MAX)
		abort();
	requests[request->fd] = *request;
	return 0;
}

static int set_lines(const struct gpio_v2_line_request *request,
		     const struct gpio_v2_line_values *values, nsec now)
{
	bool before[PINS];

	memcpy(before, levels, sizeof(before));
	for (unsigned i = 0; i < request->num_lines; i++) {
		if (!driven[request->offsets[i]])
			return refuse(EPERM);
		if (values->mask >> i & 1)
			levels[request->offsets[i]] = values->bits >> i & 1;
	}
	see_edges(before, now);
	return 0;
}

static int get_lines(const struct gpio_v2_line_request *request, struct gpio_v2_line_values *values,
		     nsec now)
{
	for (unsigned i = 0; i < request->num_lines; i++) {
		unsigned pin = request->offsets[i];
		bool high = pin == PIN_BUSY ? kernel.stuck_busy || emu_is_busy(kernel.emu, now)
					    : (unsigned)fetched >> pin & 1;

		kernel.busy_reads += pin == PIN_BUSY;
		values->bits |= (uint64_t)high << i;
	}
	return 0;
}

static int answer(int fd, unsigned long request, void *argument, nsec now)
{
	switch (request) {
	case SPI_IOC_WR_MODE:
		spi_mode = *(uint8_t *)argument;
		return 0;
	case SPI_IOC_MESSAGE(1):
		return spi_transfer(argument, now);
	case I2C_RDWR:
		return i2c_transfer(((struct i2c_rdwr_ioctl_data *)argument)->msgs, now);
	case GPIO_V2_GET_LINE_IOCTL:
		return request_lines(fd, argument);
	case GPIO_V2_LINE_SET_CONFIG_IOCTL:
		return configure(&requests[fd], argument);
	case GPIO_V2_LINE_SET_VALUES_IOCTL:
		return set_lines(&requests[fd], argument, now);
	case GPIO_V2_LINE_GET_VALUES_IOCTL:
		return get_lines(&requests[fd], argument, now);
	default:
		return (int)syscall(SYS_ioctl, fd, request, argument);
	}
}

int ioctl(int fd, unsigned long request, ...)
{
	va_list args;

	va_start(args, request);
	void *argument = va_arg(args, void *);
	va_end(args);
	kernel_lock();
	int result = answer(fd, request, argument, clock_mono());
	kernel_unlock();
	return result;
}
