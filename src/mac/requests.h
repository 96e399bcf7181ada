/* From one slot's decisions to its P7 requests. */
#pragma once

#include "fapi/p7.h"
#include "rrm/rrm.h"
#include "sched/result/result.h"

/* What each group's PDUs have in common. */
struct requests_group {
	const struct dedicated_config *dedicated;
	struct dci_layout layouts[DCI_FORMATS];
	uint32_t lbrm_bits;
};

struct requests {
	const struct carrier *carrier;
	struct requests_group groups[CONFIG_MAX_UE_CLASSES];
	struct requests_group common; /* for what is sent without a seat */
	struct dci_layout common_layouts[COMMON_KINDS];
	struct dedicated_config common_radio;
	uint8_t group_of[CONFIG_MAX_UES]; /* by seat */
};

void requests_init(struct requests *requests, const struct cell_config *config);

/* Each makes `message` the slot's request, or an amendment's, and returns whether it has any PDU.
 */
bool requests_dl_tti(const struct requests *requests, const struct slot_result *result,
		     struct p7_message *message);
bool requests_ul_dci(const struct requests *requests, const struct slot_result *result,
		     struct p7_message *message);
bool requests_ul_tti(const struct requests *requests, const struct slot_result *result,
		     struct p7_message *message);

void requests_begin(const struct requests *requests, enum p7_id id,
		    const struct slot_result *result, struct p7_message *message);

/* The `pdu_index` of the first PDSCH that has not been sent. */
uint16_t requests_first_pdsch(const struct slot_result *result);

static inline const struct requests_group *requests_group_of(const struct requests *requests,
							     uint32_t ue_index)
{
	return ue_index == NO_UE ? &requests->common
				 : &requests->groups[requests->group_of[ue_index]];
}
