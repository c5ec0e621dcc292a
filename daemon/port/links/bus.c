/* The thread behind a bus link. It takes steps from a small queue, and sends replies down a pipe.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/job.h"
#include "daemon/port/links/bus_driver.h"

#define RESET_PULSE MSEC
#define AFTER_RESET (30 * MSEC)

/* The busy line takes a moment to rise; and has stuck if it stays up this much too long. */
#define BUSY_RISES (10 * USEC)
#define BUSY_POLL (50 * USEC)
#define BUSY_STUCK (2 * SEC)

/* A sleep would take far longer than this, so it is spun away. */
#define SHORTEST_SLEEP (20 * USEC)

struct bus_link {
	struct link link;
	const struct bus_driver *driver;
	struct bus_device device;
	int replies;   /* the pipe's other end, which the thread closes when it ends */
	nsec ready_at; /* by the busy times */
	bool started;
	pthread_t thread;
	pthread_mutex_t lock; /* over the rest */
	pthread_cond_t changed;
	bool stopping;
	int failure;
	size_t head, count;
	struct step queue[LINK_WRITE_MAX];
};

/* These fail only when they are misused. */
static void must(int status)
{
	if (status != 0)
		abort();
}

void bus_pause(nsec time)
{
	for (nsec end = clock_mono() + time, left; (left = end - clock_mono()) > 0;)
		if (left >= SHORTEST_SLEEP) /* woken early, it goes round again */
			(void)nanosleep(
				&(struct timespec){(time_t)(left / SEC), (long)(left % SEC)}, NULL);
}

bool bus_open_node(struct bus_device *device, struct error *error)
{
	device->fd = open(device->settings.path, O_RDWR | O_CLOEXEC);
	if (device->fd < 0)
		return failure(error, ERR_SYSTEM, "%s: %s", device->settings.path, strerror(errno));
	/* An I2C bus has room for other devices, and their programs. */
	return device->settings.kind == LINK_I2C ||
	       link_lock(device->fd, device->settings.path, error);
}

/* False if the link is being closed. */
static bool rest_until(struct bus_link *bus, nsec end)
{
	struct timespec deadline = {(time_t)(end / SEC), (long)(end % SEC)};

	must(pthread_mutex_lock(&bus->lock));
	while (!bus->stopping && clock_mono() < end) {
		int status = pthread_cond_clockwait(&bus->changed, &bus->lock, CLOCK_MONOTONIC,
						    &deadline);
		must(status == ETIMEDOUT ? 0 : status);
	}
	bool going = !bus->stopping;
	must(pthread_mutex_unlock(&bus->lock));
	errno = ECANCELED;
	return going;
}

static bool await_module(struct bus_link *bus)
{
	unsigned busy;

	if (bus->device.busy < 0)
		return rest_until(bus, bus->ready_at);
	bus_pause(BUSY_RISES);
	for (nsec stuck_at = later(bus->ready_at, clock_mono()) + BUSY_STUCK;
	     gpio_get(bus->device.busy, 1, &busy);) {
		if (!busy)
			return true;
		errno = EBUSY;
		if (clock_mono() > stuck_at || !rest_until(bus, clock_mono() + BUSY_POLL))
			break;
	}
	return false;
}

static bool perform(struct bus_link *bus, const struct step *step)
{
	if (!await_module(bus) || !bus->driver->send(&bus->device, step))
		return false;
	bus->ready_at = clock_mono() + step->busy_us * USEC;
	for (int i = 0; bus->driver->receive && i < step->reads; i++) {
		uint8_t byte;

		if (!await_module(bus) || !bus->driver->receive(&bus->device, step, &byte) ||
		    write(bus->replies, &byte, 1) != 1)
			return false;
		if (step->flags & STEP_FETCH)
			bus->ready_at = clock_mono() + step->busy_us * USEC;
	}
	return true;
}

/* Drops the step that has been performed, if any, and waits for the next. */
static bool next_step(struct bus_link *bus, bool drop, struct step *step)
{
	must(pthread_mutex_lock(&bus->lock));
	bus->head = (bus->head + drop) % LINK_WRITE_MAX;
	bus->count -= drop;
	while (!bus->stopping && bus->count == 0)
		must(pthread_cond_wait(&bus->changed, &bus->lock));
	*step = bus->queue[bus->head];
	bool going = !bus->stopping;
	must(pthread_mutex_unlock(&bus->lock));
	return going;
}

static bool wake_module(struct bus_link *bus)
{
	if (bus->device.reset >= 0) {
		if (!gpio_set(bus->device.reset, 1, 0))
			return false;
		bus_pause(RESET_PULSE);
		if (!gpio_set(bus->device.reset, 1, 1))
			return false;
	}
	return rest_until(bus, clock_mono() + AFTER_RESET) &&
	       (!bus->driver->start || bus->driver->start(&bus->device));
}

static void *run(void *context)
{
	struct bus_link *bus = context;
	struct step step;

	for (bool going = wake_module(bus), drop = false; going; drop = true)
		going = next_step(bus, drop, &step) && perform(bus, &step);
	int cause = errno;
	must(pthread_mutex_lock(&bus->lock));
	bus->failure = cause ? cause : EIO;
	must(pthread_mutex_unlock(&bus->lock));
	close(bus->replies);
	return NULL;
}

static ssize_t write_bus(struct link *link, const struct step *steps, size_t count, nsec now)
{
	struct bus_link *bus = (struct bus_link *)link;
	size_t taken = 0;

	must(pthread_mutex_lock(&bus->lock));
	while (taken < count && bus->count < LINK_WRITE_MAX)
		bus->queue[(bus->head + bus->count++) % LINK_WRITE_MAX] = steps[taken++];
	must(pthread_cond_signal(&bus->changed));
	must(pthread_mutex_unlock(&bus->lock));
	return (ssize_t)taken;
}

static ssize_t read_bus(struct link *link, uint8_t *bytes, size_t size, nsec now)
{
	struct bus_link *bus = (struct bus_link *)link;
	ssize_t count = link_read_fd(link, bytes, size, now);

	must(pthread_mutex_lock(&bus->lock));
	errno = bus->failure ? bus->failure : errno;
	must(pthread_mutex_unlock(&bus->lock));
	return count;
}

/* The last step's own busy time is the pacer's to add. */
static nsec backlog(struct link *link)
{
	struct bus_link *bus = (struct bus_link *)link;

	must(pthread_mutex_lock(&bus->lock));
	nsec time = (nsec)bus->count * comms_byte_time(&bus->device.settings.comms);
	for (size_t i = 0; i + 1 < bus->count; i++)
		time += bus->queue[(bus->head + i) % LINK_WRITE_MAX].busy_us * USEC;
	must(pthread_mutex_unlock(&bus->lock));
	return time;
}

static void close_bus(struct link *link)
{
	struct bus_link *bus = (struct bus_link *)link;
	const struct bus_device *device = &bus->device;
	const int fds[] = {device->fd,
			   device->busy,
			   device->reset,
			   device->control,
			   device->data,
			   link->fd,
			   bus->started ? -1 : bus->replies};

	must(pthread_mutex_lock(&bus->lock));
	bus->stopping = true;
	must(pthread_cond_signal(&bus->changed));
	must(pthread_mutex_unlock(&bus->lock));
	if (bus->started)
		thread_join(bus->thread);
	for (size_t i = 0; i < sizeof(fds) / sizeof(fds[0]); i++)
		if (fds[i] >= 0)
			close(fds[i]);
	free(bus);
}

static const struct link_ops bus_ops = {
	.write = write_bus, .read = read_bus, .close = close_bus, .backlog = backlog};

static bool set_up(struct bus_link *bus, struct error *error)
{
	struct bus_device *device = &bus->device;
	const struct pins *pins = &device->settings.pins;
	int ends[2];

	if (!bus->driver->open(device, error) ||
	    (pins->busy != NO_PIN &&
	     (device->busy = gpio_request(device->settings.chip, &pins->busy, 1, false, 0, error)) <
		     0) ||
	    (pins->reset != NO_PIN &&
	     (device->reset =
		      gpio_request(device->settings.chip, &pins->reset, 1, true, 1, error)) < 0))
		return false;
	if (pipe2(ends, O_CLOEXEC | O_NONBLOCK) != 0)
		return failure(error, ERR_SYSTEM, "cannot make a pipe: %s", strerror(errno));
	bus->link.fd = ends[0];
	bus->replies = ends[1];
	bus->started = thread_start(&bus->thread, run, bus);
	return bus->started || failure(error, ERR_SYSTEM, "cannot start a thread");
}

struct link *link_open_bus(const struct link_settings *settings, struct error *error)
{
	struct bus_link *bus = malloc(sizeof(*bus));

	if (!bus) {
		error_memory(error);
		return NULL;
	}
	*bus = (struct bus_link){
		.link = {.ops = &bus_ops, .fd = -1, .paces = true},
		.driver = settings->kind == LINK_SPI   ? &spi_driver
			  : settings->kind == LINK_I2C ? &i2c_driver
						       : &parallel_driver,
		.device = {*settings, -1, -1, -1, -1, -1},
		.replies = -1,
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.changed = PTHREAD_COND_INITIALIZER,
	};
	if (set_up(bus, error))
		return &bus->link;
	close_bus(&bus->link);
	return NULL;
}
