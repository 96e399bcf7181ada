/* UEs that come by random access, and those that go without a word. */
#pragma once

#include "mac/state.h"

void admission_take_rach(struct mac *mac, struct slot slot, const struct p7_rach *rach);
void admission_take_msg3(struct mac *mac, uint16_t rnti, struct p7_bytes block);

/* These two answer the scheduler's listener. */
uint16_t admission_new_rnti(struct mac *mac);
void admission_admit(struct mac *mac, uint16_t rnti);

/* Looks at a few seats in each slot, and removes the UEs that have been silent for too long. */
void admission_watch_silence(struct mac *mac);
