/* A UE as JSON. All return NULL if memory is short. */
#pragma once

#include <jansson.h>

#include "mac/mac.h"

/* Who it is and where it sits. */
json_t *ue_json_entry(const struct config *config, struct mac_member ue);

/* That, and all that an RRC layer must tell it. A name with a hyphen or a capital is TS 38.331's.
 */
json_t *ue_json_settings(const struct config *config, struct mac_member ue);

/* Takes over both, of which either may be NULL, and returns the array. */
json_t *ue_json_append(json_t *array, json_t *value);
