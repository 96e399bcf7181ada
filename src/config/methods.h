#pragma once

#include "config/document.h"

/* Fills in the defaults that depend on the profile, and refuses what it cannot signal. */
bool methods_settle(struct document *document, struct cell_config *config);
