/* A UE as JSON. All return NULL if memory is short. */
#pragma once

#include <jansson.h>

#include "config/config.h"
#include "mac/mac.h"

/* The UE's RNTI, class and UE index. */
json_t *ue_json_entry(const struct config *config, struct mac_ue_id ue);

/*
 * The entry, and all that an RRC layer must tell it. A name with a hyphen or a capital is TS
 * 38.331's.
 */
json_t *ue_json_settings(const struct config *config, struct mac_ue_id ue);

/* These take over both, of which either may be NULL, and return the first. */
json_t *ue_json_append(json_t *array, json_t *value);
json_t *ue_json_merge(json_t *object, json_t *more);

/* A string of zeros and ones, bit 0 first. */
json_t *ue_json_bits(uint64_t mask, size_t bits);

json_t *ue_json_periodic(struct periodic when);
json_t *ue_json_tdra(const struct tdra *tdra, enum direction direction);
