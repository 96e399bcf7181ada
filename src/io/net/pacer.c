#include "io/net/pacer.h"

#include <string.h>

struct pacer pacer_start(int64_t air_ns, int64_t now_ns)
{
	return (struct pacer){.origin_ns = now_ns - air_ns};
}

void pacer_ask(struct pacer *pacer, int64_t begin_ns, int64_t due_ns)
{
	if (pacer->count == PACER_MAX_SLOTS)
		pacer_settle(pacer, pacer->unanswered[0].begin_ns);
	pacer->unanswered[pacer->count++] = (struct pacer_slot){begin_ns, due_ns};
}

void pacer_settle(struct pacer *pacer, int64_t begin_ns)
{
	size_t settled = 0;

	while (settled < pacer->count && pacer->unanswered[settled].begin_ns <= begin_ns)
		settled++;
	pacer->count -= settled;
	memmove(pacer->unanswered, pacer->unanswered + settled,
		pacer->count * sizeof(pacer->unanswered[0]));
}

int64_t pacer_event_ns(struct pacer *pacer, int64_t air_ns, int64_t now_ns)
{
	int64_t event_ns;

	pacer->origin_ns = MAX(pacer->origin_ns, now_ns - air_ns - PACER_MAX_BACKLOG_NS);
	event_ns = pacer->origin_ns + air_ns;
	for (size_t i = 0; i < pacer->count && pacer->unanswered[i].begin_ns <= air_ns; i++)
		event_ns = MAX(event_ns, pacer->unanswered[i].due_ns);
	return event_ns;
}
