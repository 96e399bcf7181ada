/* What a DU's MAC keeps of each UE, and the calls from the rest of the MAC that lead to the DU. */
#pragma once

#include "mac/context.h"

struct upper_ue {
	bool is_connected;
	bool is_silent; /* and the DU has been told */
	bool has_next_class;
	uint8_t next_class; /* it holds a reference to this one, besides its present class */
	struct upper_rates rates[LCID_LAST_DRB + 1]; /* by LCID */
};

/* For the scheduler's listener. */
void upper_end_access(struct mac *mac, uint16_t rnti, enum access_outcome outcome);
void upper_enter_class(struct mac *mac, uint32_t ue_index);

void upper_note_return(struct mac *mac, uint32_t ue_index);

/* Tells the DU, once, if the UE has fallen silent. */
void upper_watch_silence(struct mac *mac, uint32_t ue_index, bool is_silent);

/* Gives the scheduler the GBR and MBR of each bearer that the UE's class has. */
void upper_apply_rates(struct mac *mac, uint32_t ue_index);

/* Gives back the class of a UE whose index has become free. */
void upper_vacate(struct mac *mac, uint32_t ue_index);
