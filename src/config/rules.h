/* Rules across keys: defaults that follow from other keys, and keys that conflict. */
#pragma once

#include "config/document.h"

bool rules_apply(struct document *document, struct config *config);
