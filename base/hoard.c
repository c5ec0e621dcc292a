#include "base/hoard.h"

/* So little is any client's due. And one large reply must not be evicted by the next small one. */
enum { FREE_BYTES = 64 << 10, LEAST_AT_ONCE = 3 };

void hoards_init(struct hoards *hoards, size_t limit)
{
	*hoards = (struct hoards){limit};
	TAILQ_INIT(&hoards->list);
}

static void count(struct hoards *hoards, struct hoard *hoard, size_t bytes)
{
	if (bytes > 0 && hoard->bytes == 0)
		TAILQ_INSERT_TAIL(&hoards->list, hoard, link);
	else if (bytes == 0 && hoard->bytes > 0)
		TAILQ_REMOVE(&hoards->list, hoard, link);
	hoards->bytes += bytes - hoard->bytes;
	hoard->bytes = bytes;
}

void hoard_set(struct hoards *hoards, struct hoard *hoard, size_t bytes)
{
	size_t most = hoards->limit / LEAST_AT_ONCE;

	count(hoards, hoard, bytes <= FREE_BYTES ? 0 : bytes < most ? bytes : most);
	while (hoards->bytes > hoards->limit) {
		struct hoard *oldest = TAILQ_FIRST(&hoards->list);

		oldest = oldest == hoard ? TAILQ_NEXT(oldest, link) : oldest;
		count(hoards, oldest, 0);
		oldest->evict(oldest);
	}
}
