/* --set dotted.key=value, applied to the document before it is read. */
#pragma once

#include "config/document.h"

bool override_apply(struct document *document, const char *setting);
