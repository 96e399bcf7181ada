#include "config/ranges.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct range {
	unsigned long first, last;
};

/* Steps over the number, and over the spaces after it. */
static bool read_number(const char **text, unsigned long *number)
{
	char *end;

	if (!isdigit((unsigned char)**text))
		return false;
	*number = strtoul(*text, &end, 10);
	*text = end + strspn(end, " ");
	return true;
}

/* Steps over the range, and over what divides it from the next. */
static bool read_range(const char **text, struct range *range)
{
	if (!read_number(text, &range->first))
		return false;
	range->last = range->first;
	if (**text == '-') {
		*text += 1 + strspn(*text + 1, " ");
		if (!read_number(text, &range->last))
			return false;
	}
	*text += strspn(*text, ", ");
	return true;
}

const char *ranges_read(const char *text, struct prb_set *prbs)
{
	struct range range;

	if (strcasecmp(text, "none") == 0)
		return NULL;
	do {
		if (!read_range(&text, &range))
			return "is not a block or a range; write it as in 7 or 10-19";
		if (range.last < range.first || range.last >= PRB_MAX)
			return "does not run upwards within blocks 0 to 272";
		prb_set_put_run(prbs, (struct prb_run){(uint16_t)range.first,
						       (uint16_t)(range.last - range.first + 1)});
	} while (*text);
	return NULL;
}

const char *ranges_read_cpus(const char *text, cpu_set_t *cpus)
{
	struct range range;

	_Static_assert(CPU_SETSIZE == 1024, "the text below names it");
	if (strcasecmp(text, "any") == 0)
		return NULL;
	do {
		if (!read_range(&text, &range))
			return "is not a CPU or a range; write it as in 3 or 2-5, or as any";
		if (range.last < range.first || range.last >= CPU_SETSIZE)
			return "does not run upwards within CPUs 0 to 1023";
		for (size_t cpu = range.first; cpu <= range.last; cpu++)
			CPU_SET(cpu, cpus);
	} while (*text);
	return NULL;
}

struct ranges_text ranges_write(const struct prb_set *prbs)
{
	struct ranges_text ranges = {"none"};
	char *end = ranges.text;

	/* A PRB needs at most three digits and a separator. */
	for (struct prb_run run = prb_set_next_run(prbs, 0); run.count;
	     run = prb_set_next_run(prbs, prb_run_end(run))) {
		end += snprintf(end, sizeof(" 272"), "%s%u", end > ranges.text ? " " : "",
				run.first);
		if (run.count > 1)
			end += snprintf(end, sizeof("-272"), "-%u", prb_run_end(run) - 1);
	}
	return ranges;
}
