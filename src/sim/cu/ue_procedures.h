/* A UE's life in the simulated CU: TS 38.401 8.1, without security and without a core. */
#pragma once

#include "sim/cu/state.h"

/* Both act on the message in `cu->in`. */
void ue_procedures_admit(struct cu *cu);
void ue_procedures_receive(struct cu *cu, struct cu_ue *ue);

void ue_procedures_set_bearers(struct cu *cu, struct cu_ue *ue, uint32_t bearers);
void ue_procedures_release(struct cu *cu, struct cu_ue *ue, enum f1ap_cause cause);

/* Its `deadline_ns` has come. */
void ue_procedures_expire(struct cu *cu, struct cu_ue *ue);

/* Ends its context without a word to the DU. */
void ue_procedures_forget(struct cu *cu, struct cu_ue *ue);

/* The context of this serial number, or NULL. */
struct cu_ue *ue_procedures_find(struct cu *cu, uint32_t serial);
