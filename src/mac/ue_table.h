/*
 * The UEs of the cell, by UE index and by C-RNTI. mac.h declares how they are added, found and
 * removed.
 */
#pragma once

#include "mac/context.h"

/* False if memory is short. */
bool ue_table_attach_configured(struct mac *mac);

/* As mac_add_ue() and mac_remove_ue(), which a DU refuses to anyone but itself. */
enum mac_verdict ue_table_add(struct mac *mac, uint32_t class_index, uint16_t rnti);
void ue_table_remove(struct mac *mac, struct mac_ue *ue);

/* NULL if no UE has the C-RNTI. */
struct mac_ue *ue_table_find(const struct mac *mac, uint16_t rnti);

enum mac_verdict ue_table_verdict_of(enum sender_verdict verdict);

/* Frees the indices of removed UEs that have nothing on air any more. */
void ue_table_release_indices(struct mac *mac);

/* The first free C-RNTI from `from` on. There is always one: RNTIs far outnumber UEs. */
uint16_t ue_table_free_rnti(const struct mac *mac, uint16_t from);
