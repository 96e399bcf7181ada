/* From the PHY's indications to the scheduler's feedback. */
#pragma once

#include "mac/state.h"

void indications_take_uci(struct mac *mac, struct slot slot, const struct p7_uci *uci);
void indications_take_crc(struct mac *mac, struct slot slot, const struct p7_crc *crc);
void indications_take_rx_data(struct mac *mac, struct slot slot, const struct p7_rx_data *rx_data);
void indications_take_srs(struct mac *mac, struct slot slot, const struct p7_srs_indication *srs);
