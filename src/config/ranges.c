#include "config/ranges.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char malformed[] = "is not a block or a range; write it as in 7 or 10-19";

/* Steps over the number, and over the spaces after it. */
static bool read_block(const char **text, unsigned long *block)
{
	char *end;

	if (!isdigit((unsigned char)**text))
		return false;
	*block = strtoul(*text, &end, 10);
	*text = end + strspn(end, " ");
	return true;
}

static const char *read_range(const char **text, struct prb_set *prbs)
{
	unsigned long first, last;

	if (!read_block(text, &first))
		return malformed;
	last = first;
	if (**text == '-') {
		*text += 1 + strspn(*text + 1, " ");
		if (!read_block(text, &last))
			return malformed;
	}
	if (last < first || last >= PRB_MAX)
		return "does not run upwards within blocks 0 to 272";
	prb_set_put_run(prbs, (struct prb_run){(uint16_t)first, (uint16_t)(last - first + 1)});
	return NULL;
}

const char *ranges_read(const char *text, struct prb_set *prbs)
{
	const char *fault;

	if (strcasecmp(text, "none") == 0)
		return NULL;
	do {
		fault = read_range(&text, prbs);
		text += strspn(text, ", ");
	} while (!fault && *text);
	return fault;
}

struct ranges_text ranges_write(const struct prb_set *prbs)
{
	struct ranges_text ranges = {"none"};
	char *end = ranges.text;

	/* No block takes more than three digits and a mark. */
	for (struct prb_run run = prb_set_next_run(prbs, 0); run.count;
	     run = prb_set_next_run(prbs, prb_run_end(run))) {
		end += snprintf(end, sizeof(" 272"), "%s%u", end > ranges.text ? " " : "",
				run.first);
		if (run.count > 1)
			end += snprintf(end, sizeof("-272"), "-%u", prb_run_end(run) - 1);
	}
	return ranges;
}
