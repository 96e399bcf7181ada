/* The parts of rrm_configure_carrier(), in their order. */
#pragma once

#include "rrm/builder.h"

bool rrm_configure_tdd(struct rrm_builder *builder);
void rrm_make_way_for_ssb(struct rrm_builder *builder);
bool rrm_configure_ssb(struct rrm_builder *builder);

/* Whether the band's synchronization raster would serve the carrier at this frequency. */
bool rrm_ssb_fits_raster(const struct rrm_builder *builder, uint32_t center_khz);

/*
 * Warns of the downlink frequency, and names the nearest legal one. The key is the one that states
 * it or, if that has a warning already, cell.ssb_arfcn.
 */
void rrm_warn_of_carrier(struct rrm_builder *builder, const char *cause);
