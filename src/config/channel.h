/* The two ways to state a channel: by band, bandwidth and ARFCN, or by frequency, duplex and PRBs.
 */
#pragma once

#include "config/key.h"

/* Reads cell.band: auto, n78 or 78. */
key_reader channel_read_band;

/* Fills in the second way from the first, and refuses a file in which they disagree. */
bool channel_settle(struct document *document, struct carrier_config *cell);
