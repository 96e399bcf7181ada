/*
 * The UEs of the cell, by UE index and by C-RNTI. mac.h declares how they are added, found and
 * removed.
 */
#pragma once

#include "mac/context.h"

/* False if memory is short. */
bool ue_table_attach_configured(struct mac *mac);

/* Frees the indices of removed UEs that have nothing on air any more. */
void ue_table_release_indices(struct mac *mac);

/* The first free C-RNTI from `from` on. There is always one: RNTIs far outnumber UEs. */
uint16_t ue_table_free_rnti(const struct mac *mac, uint16_t from);
