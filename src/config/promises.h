#pragma once

#include "config/document.h"

/* Refuses shares, rates and sleep times that contradict each other, and settles their defaults. */
bool promises_settle(struct document *document, struct cell_config *config);
