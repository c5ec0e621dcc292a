/* spidev. Each byte is a transfer of its own, so /SS keeps the module in step. */
#include <errno.h>
#include <linux/spi/spidev.h>
#include <string.h>
#include <sys/ioctl.h>

#include "daemon/port/links/bus_driver.h"

static bool open_spi(struct bus_device *device, struct error *error)
{
	uint8_t mode = device->settings.falling_edge ? SPI_MODE_1 : SPI_MODE_0;

	return bus_open_node(device, error) &&
	       (ioctl(device->fd, SPI_IOC_WR_MODE, &mode) == 0 ||
		failure(error, ERR_SYSTEM, "%s: cannot set the SPI mode: %s", device->settings.path,
			strerror(errno)));
}

static bool send_spi(struct bus_device *device, const struct step *step)
{
	uint8_t byte = device->settings.lsb_first ? 0 : step->byte;
	struct spi_ioc_transfer transfer = {.tx_buf = (uintptr_t)&byte,
					    .len = 1,
					    .speed_hz = (uint32_t)device->settings.comms.baud,
					    .bits_per_word = 8};

	/* Many controllers, the Raspberry Pi's among them, cannot send the low bit first. */
	for (int bit = 0; device->settings.lsb_first && bit < 8; bit++)
		byte = (uint8_t)(byte << 1 | (step->byte >> bit & 1));
	return ioctl(device->fd, SPI_IOC_MESSAGE(1), &transfer) >= 0;
}

const struct bus_driver spi_driver = {.open = open_spi, .send = send_spi};
