/* From a slot result to its P7 requests. */
#pragma once

#include "fapi/p7.h"
#include "rrm/rrm.h"
#include "sched/result/result.h"

/* What the PDUs of one UE class have in common. */
struct requests_class {
	const struct dedicated_config *dedicated;
	struct dci_layout layouts[DCI_FORMATS];
	uint32_t lbrm_bits;
	uint32_t serial; /* of the profile that it was made for */
};

struct requests {
	const struct carrier *carrier;
	struct requests_class classes[CONFIG_MAX_UE_CLASSES];
	struct requests_class common; /* for common channels, which have no UE index */
	struct dci_layout common_layouts[COMMON_KINDS];
	uint32_t sib1_lbrm_bits; /* until a UE has read SIB1, its BWP is CORESET 0 */
	struct dedicated_config common_dedicated;
	uint8_t class_of[CONFIG_MAX_UES]; /* the UE class, by UE index */
};

void requests_init(struct requests *requests, const struct cell_config *config);
void requests_follow_class(struct requests *requests, const struct cell_config *config,
			   uint32_t class_index);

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

static inline const struct requests_class *requests_class_of(const struct requests *requests,
							     uint32_t ue_index)
{
	return ue_index == NO_UE ? &requests->common
				 : &requests->classes[requests->class_of[ue_index]];
}
