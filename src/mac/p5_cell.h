/* The cell as P5's CONFIG.request describes it to the PHY. */
#pragma once

#include "fapi/p5_cell.h"
#include "rrm/rrm.h"

/* `config` must outlive the result. */
static inline struct p5_cell mac_p5_cell(const struct cell_config *config)
{
	int32_t ports = config->carrier.antenna_ports;

	return (struct p5_cell){
		&config->rrm->carrier,
		{config->carrier.layers[DOWNLINK], config->carrier.layers[UPLINK]},
		.beams = (uint8_t)(ports == CONFIG_AUTO ? 0 : ports / 2 * PRECODER_OVERSAMPLING)};
}
