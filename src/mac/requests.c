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

void requests_follow_class(struct requests *requests, const struct cell_config *config,
			   uint32_t class_index)
{
	struct requests_class *ue_class = &requests->classes[class_index];
	const struct dedicated_config *dedicated = &config->rrm->dedicated[class_index];

	ue_class->dedicated = dedicated;
	ue_class->serial = config->rrm->du.profiles[class_index].serial;
	for (enum dci_format format = 0; format < DCI_FORMATS; format++)
		dci_layout_init(&ue_class->layouts[format], dedicated, format);
	ue_class->lbrm_bits = tbs_lbrm_bits(dedicated->prbs, dedicated->pxsch[DOWNLINK].max_layers,
					    dedicated->pxsch[DOWNLINK].mcs_table->id == MCS_QAM256);
}

void requests_init(struct requests *requests, const struct cell_config *config)
{
	requests->carrier = &config->rrm->carrier;
	if (requests->carrier->common.enabled)
		init_common(requests);
	for (uint32_t i = 0; i < rrm_class_count(config); i++)
		requests_follow_class(requests, config, i);
}

void requests_begin(const struct requests *requests, enum p7_id id,
		    const struct slot_result *result, struct p7_message *message)
{
	uint32_t mu = requests->carrier->mu;

	p7_begin(message, id, slot_frame_number(result->slot, mu), slot_in_frame(result->slot, mu));
	message->amendment = result->amendment;
}
