/* Keeps the latest slots' decisions. A slot only copies a few fields; the rest waits for a viewer.
 */
#pragma once

#include "config/config.h"
#include "io/picture/picture.h"

struct recorder;
struct slot_result;

/* Both return NULL if memory is short. A blank one is only for recorder_copy() to fill. */
struct recorder *recorder_create(const struct config *config);
struct recorder *recorder_create_blank(void);
void recorder_destroy(struct recorder *recorder);

/* Far quicker than drawing. The copy shares nothing, so another thread can draw it. */
void recorder_copy(struct recorder *copy, const struct recorder *recorder);

/* An amended slot result replaces the one before it. */
void recorder_add(struct recorder *recorder, const struct slot_result *result);

/* The barred PRBs of the slots from now on. At first they are the configuration's. */
void recorder_bar_prbs(struct recorder *recorder, const struct prb_set *prbs);

/* A picture of the latest `slots`, or as many as there are. NULL if memory is short. */
struct picture *recorder_picture(const struct recorder *recorder, uint32_t slots);
