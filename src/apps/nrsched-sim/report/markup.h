/* Users' text in HTML and SVG. */
#pragma once

#include <stdio.h>

/* Safe in an element and in a quoted attribute. What is not printable becomes a question mark. */
void markup_text(const char *text, FILE *file);

/* `tag` may have attributes, as in: td class="name" */
void markup_element(const char *tag, const char *text, FILE *file);
