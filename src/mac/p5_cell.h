/* The cell as P5's CONFIG.request describes it to the PHY. */
#pragma once

#include "fapi/p5_cell.h"
#include "rrm/rrm.h"

/* `config` must outlive the result. */
static inline struct p5_cell mac_p5_cell(const struct cell_config *config)
{
	int32_t ports = config->carrier.antenna_ports;
	/* Each layer, each port of the CSI-RS and each port of a precoder needs an antenna. */
	int32_t antennas = MAX(config->carrier.layers[DOWNLINK], config->rrm->carrier.csi_rs.ports);

	return (struct p5_cell){&config->rrm->carrier,
				{(uint8_t)MAX(antennas, ports), config->carrier.layers[UPLINK]},
				.precoder_ports = config->rrm->carrier.csi_rs.ports};
}
