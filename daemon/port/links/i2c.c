/* i2c-dev. The module needs a pause after each byte, so each is a message of its own. */
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <sys/ioctl.h>

#include "daemon/port/links/bus_driver.h"

/* The sheet's 70H and 71H include the read bit. */
enum { ADDRESS = 0x38 };

/* The sheet has the host start again when a byte is not acknowledged. */
enum { TRIES = 3 };
#define RETRY_AFTER MSEC

static bool transfer(const struct bus_device *device, struct i2c_msg message)
{
	struct i2c_rdwr_ioctl_data messages = {&message, 1};

	for (int tried = 1; ioctl(device->fd, I2C_RDWR, &messages) < 0; tried++) {
		if (tried == TRIES)
			return false;
		bus_pause(RETRY_AFTER);
	}
	return true;
}

static bool send_i2c(struct bus_device *device, const struct step *step)
{
	uint8_t byte = step->byte;

	return transfer(device, (struct i2c_msg){ADDRESS, 0, 1, &byte});
}

static bool receive_i2c(struct bus_device *device, const struct step *step, uint8_t *byte)
{
	return transfer(device, (struct i2c_msg){ADDRESS, I2C_M_RD, 1, byte});
}

const struct bus_driver i2c_driver = {
	.open = bus_open_node, .send = send_i2c, .receive = receive_i2c};
