#include "autoconfig.h"

#include "daemon/service/adapters.h"

static const struct adapter *const all[ADAPTERS_MAX] = {
	&lcdproc_adapter,
#if HAVE_MOSQUITTO
	&mqtt_adapter,
#endif
};

bool adapters_start(struct adapters *adapters, struct daemon *daemon, struct error *error)
{
	for (int i = 0; i < ADAPTERS_MAX; i++)
		if (all[i] && !(adapters->states[i] = all[i]->start(daemon, error)))
			return false;
	return true;
}

void adapters_reloaded(struct adapters *adapters)
{
	for (int i = 0; i < ADAPTERS_MAX; i++)
		if (all[i] && adapters->states[i])
			all[i]->reloaded(adapters->states[i]);
}

void adapters_stop(struct adapters *adapters)
{
	for (int i = 0; i < ADAPTERS_MAX; i++)
		if (all[i] && adapters->states[i])
			all[i]->stop(adapters->states[i]);
}
