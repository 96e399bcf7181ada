/* A DU and the simulated CU in one process, joined by encoded F1AP and GTP-U, in air time. */
#pragma once

#include "io/capture/capture.h"
#include "sim/cu/cu.h"

struct local_f1;

enum local_f1_state {
	LOCAL_F1_UP,
	LOCAL_F1_STALLED, /* the CU reads and sends nothing, and what it is sent waits */
	LOCAL_F1_DOWN,	  /* there is no association, and the CU has forgotten all */
};

/* It starts up. Destroy it before the MAC. NULL if memory is short. */
struct local_f1 *local_f1_create(const struct config *config, uint64_t seed, struct mac *mac,
				 struct violations *violations);
void local_f1_destroy(struct local_f1 *f1);

void local_f1_set_state(struct local_f1 *f1, enum local_f1_state state);
void local_f1_set_capture(struct local_f1 *f1, struct capture *capture);

/* Both are called between the MAC's calls: the first at any time, the second after each slot. */
void local_f1_advance(struct local_f1 *f1, int64_t air_ns);
void local_f1_tick(struct local_f1 *f1, int64_t air_ns);

void local_f1_follow_config(struct local_f1 *f1);
struct cu *local_f1_cu(struct local_f1 *f1);
