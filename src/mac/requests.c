#include "mac/requests.h"

#include "nr/tbs.h"

static void init_common(struct requests *requests)
{
	const struct carrier *carrier = requests->carrier;

	requests->common_dedicated.pucch_hopping_id = carrier->pci;
	requests->common.dedicated = &requests->common_dedicated;
	requests->common.lbrm_bits = tbs_lbrm_bits(carrier->prbs, 1, false);
	requests->sib1_lbrm_bits = tbs_lbrm_bits(carrier->common.coreset.prbs.count, 1, false);
	for (enum common_kind kind = COMMON_SIB1; kind < COMMON_KINDS; kind++)
		common_dci_layout(&requests->common_layouts[kind], &carrier->common, kind);
}

void requests_init(struct requests *requests, const struct cell_config *config)
{
	requests->carrier = &config->rrm->carrier;
	if (requests->carrier->common.enabled)
		init_common(requests);
	for (size_t i = 0; i < config->ue_class_count; i++) {
		struct requests_class *ue_class = &requests->classes[i];
		const struct dedicated_config *dedicated = ue_class->dedicated =
			&config->rrm->dedicated[i];

		for (enum dci_format format = 0; format < DCI_FORMATS; format++)
			dci_layout_init(&ue_class->layouts[format], dedicated, format);
		ue_class->lbrm_bits =
			tbs_lbrm_bits(dedicated->prbs, dedicated->pxsch[DOWNLINK].max_layers,
				      dedicated->pxsch[DOWNLINK].mcs_table->id == MCS_QAM256);
	}
}

void requests_begin(const struct requests *requests, enum p7_id id,
		    const struct slot_result *result, struct p7_message *message)
{
	uint32_t mu = requests->carrier->mu;

	p7_begin(message, id, slot_frame_number(result->slot, mu), slot_in_frame(result->slot, mu));
	message->amendment = result->amendment;
}
