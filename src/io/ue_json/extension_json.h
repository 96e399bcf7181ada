/* A UE's settings in the extended profile, in the words of nrsched-extended(7). */
#pragma once

#include <jansson.h>

#include "nr/dedicated.h"

/* JSON's null in the nr profile; NULL if memory is short. */
json_t *extension_json(const struct dedicated_config *dedicated);
