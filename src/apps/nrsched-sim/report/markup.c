#include "apps/nrsched-sim/report/markup.h"

#include <stdlib.h>
#include <string.h>

#include "util/text.h"

void markup_text(const char *text, FILE *file)
{
	char *printable = strdup(text);

	if (!printable) {
		fputc('?', file);
		return;
	}
	text_make_printable(printable);
	for (const char *at = printable; *at; at++) {
		if (strchr("<>&\"'", *at))
			fprintf(file, "&#%d;", *at);
		else
			fputc(*at, file);
	}
	free(printable);
}

void markup_element(const char *tag, const char *text, FILE *file)
{
	fprintf(file, "<%s>", tag);
	markup_text(text, file);
	fprintf(file, "</%.*s>", (int)strcspn(tag, " "), tag);
}
