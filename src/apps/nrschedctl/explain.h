/* The daemon's answer to why a UE is not getting more, for people. */
#pragma once

#include <jansson.h>
#include <stdio.h>

void explain_print(json_t *answer, FILE *file);
