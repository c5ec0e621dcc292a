/*
 * SPI, I2C and the parallel bus. Their system calls block, so bus.c gives each such link a
 * thread, and that thread calls one of these drivers for every byte.
 */
#ifndef DAEMON_PORT_LINKS_BUS_DRIVER_H
#define DAEMON_PORT_LINKS_BUS_DRIVER_H

#include "daemon/port/links/link.h"

/* Descriptors are -1 for what is not there. */
struct bus_device {
	struct link_settings settings;
	int fd;				/* spidev or i2c-dev */
	int busy, reset, control, data; /* requests for GPIO lines */
};

/* All but `open` set errno when they fail. */
struct bus_driver {
	bool (*open)(struct bus_device *device, struct error *error);
	bool (*send)(struct bus_device *device, const struct step *step);
	/* May be NULL. */
	bool (*receive)(struct bus_device *device, const struct step *step, uint8_t *byte);
	bool (*start)(struct bus_device *device); /* once the module is out of reset */
};

extern const struct bus_driver spi_driver, i2c_driver, parallel_driver;

/* Opens and locks settings.path. */
bool bus_open_node(struct bus_device *device, struct error *error);
void bus_pause(nsec time);

/* gpio.c: the kernel's GPIO character device. Bit i of a value is the request's line i. */
int gpio_request(const char *chip, const int *lines, int count, bool output, unsigned levels,
		 struct error *error);
bool gpio_set(int request, unsigned mask, unsigned levels);
bool gpio_get(int request, unsigned mask, unsigned *levels);
bool gpio_turn(int request, bool output);

#endif
