/* nrschedctl top: the cell, its services and its busiest UEs, anew at each interval. */
#pragma once

#include "io/control/client.h"

/*
 * Shows `count` frames, or goes on until it is told to quit. False, with the cause logged, if the
 * daemon is not there at the start or for the last of those frames, or if the output fails.
 */
bool top_run(struct client *client, double interval_s, uint64_t count);
