/* The stats socket's answer to why a UE is not getting more. */
#pragma once

#include <jansson.h>

#include "apps/nrschedd/query_runner.h"

/* `arguments` is the RNTI. NULL if memory is short. */
json_t *explain_json(struct query_runner *runner, const char *arguments);
