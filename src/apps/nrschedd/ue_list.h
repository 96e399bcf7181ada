/* A copy of the list of UEs, for an answer that is written over many turns of the loop. */
#pragma once

#include "apps/nrschedd/server.h"
#include "config/config.h"
#include "mac/mac.h"

/* The rows of `ues`. They share nothing with the cell. NULL if memory is short. */
struct server_rows *ue_list_copy(const struct config *config, const struct mac *mac);
