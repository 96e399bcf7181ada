/*
 * A UE's moves from class to class. It gets no new TB until its SPS is released and its HARQ
 * processes are free, since a TB's rounds and its HARQ-ACK depend on the class.
 */
#pragma once

#include "sched/state.h"

struct class_change {
	const struct ue_class *next; /* NULL if none is under way */
	bool is_interim;	     /* of `next` */
	struct periodic target_csi;  /* the same */
	struct slot asked;
	struct slot changed; /* the first slot of its present class */
	bool awaits_setup;   /* it has only the common configuration */
	struct slot ready;   /* when it has processed RRCSetup */
};

/* False if memory is short. */
bool class_changes_init(struct cell *cell);
void class_changes_free(struct cell *cell);

void class_change_forget(struct cell *cell, uint32_t ue_index);

/* At the start of a slot. */
void class_changes_advance(struct cell *cell);
