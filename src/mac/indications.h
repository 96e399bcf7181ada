/* From the PHY's indications to the scheduler's feedback. */
#pragma once

#include "mac/context.h"

void indications_receive_uci(struct mac *mac, struct slot slot, const struct p7_uci *uci);
void indications_receive_crc(struct mac *mac, struct slot slot, const struct p7_crc *crc);
void indications_receive_rx_data(struct mac *mac, struct slot slot,
				 const struct p7_rx_data *rx_data);
void indications_receive_srs(struct mac *mac, struct slot slot,
			     const struct p7_srs_indication *srs);
