/* YAML text to nodes, through libyaml's events. Aliases and merges become copies. */
#pragma once

#include "config/document.h"

#define SYNTAX_COMMA_ADVICE "has a comma; write decimals with a point, and do not group thousands"

/* Makes clean text (util/text.h) the content of `target`. `setting` is its --set, or NULL. */
bool syntax_parse(struct document *document, struct node *target, const char *text,
		  const char *setting);
