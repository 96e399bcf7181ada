/* Admission of UEs that arrive by random access (TS 38.321 5.1), and release of silent ones. */
#pragma once

#include "mac/context.h"

void admission_receive_rach(struct mac *mac, struct slot slot, const struct p7_rach *rach);
void admission_receive_msg3(struct mac *mac, const struct transmission *sent, struct slot slot,
			    struct p7_bytes tb);

/* For the scheduler's listener: a TC-RNTI for a RAR, and a UE whose Msg4 was acknowledged. */
uint16_t admission_new_rnti(struct mac *mac);
void admission_admit(struct mac *mac, uint16_t rnti);

/* Checks a few UEs in each slot, for too long a silence. A DU is told; else they are removed. */
void admission_watch_silence(struct mac *mac);
