#pragma once

#include "config/document.h"

/* Refuses slice shares, GBRs, MBRs and DRX timers that conflict, and fills in their defaults. */
bool qos_settle(struct document *document, struct cell_config *config);
