/* Who is in the cell. mac.h declares how UEs are added, found and removed. */
#pragma once

#include "mac/state.h"

/* False if memory is short. */
bool members_attach_configured(struct mac *mac);

/* Frees the seats of removed UEs that have nothing on air any more. */
void members_free_seats(struct mac *mac);

/* The first from there on. There is always one: RNTIs far outnumber seats. */
uint16_t members_free_rnti(const struct mac *mac, uint16_t from);
