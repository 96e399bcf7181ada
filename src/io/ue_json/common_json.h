/* The settings of the common channels as JSON. NULL if memory is short. */
#pragma once

#include <jansson.h>

#include "nr/carrier.h"

/* What SIB1 must say; null if the cell has no common channels. */
json_t *common_json(const struct carrier *carrier);
