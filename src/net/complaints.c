#include "net/complaints.h"

#include <string.h>

#include "util/log.h"

void complaints_log(struct complaints *complaints, const char *event, const char *cause)
{
	for (size_t i = 0; i < complaints->count; i++)
		if (strcmp(complaints->logged[i].cause, cause) == 0 &&
		    strcmp(complaints->logged[i].event, event) == 0)
			return;
	if (complaints->count == COUNT_OF(complaints->logged))
		return;
	complaints->logged[complaints->count].event = event;
	complaints->logged[complaints->count++].cause = cause;
	log_warning("%s: %s (logged once)", event, cause);
}
