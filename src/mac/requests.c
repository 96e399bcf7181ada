#include "mac/requests.h"

#include "nr/tbs.h"

static void init_common(struct requests *requests)
{
	const struct carrier *carrier = requests->carrier;

	requests->common_radio.pucch_hopping_id = carrier->pci;
	requests->common.radio = &requests->common_radio;
	requests->common.lbrm_bits = tbs_lbrm_bits(carrier->common.coreset.prbs.count, 1, false);
	for (enum common_kind kind = COMMON_SIB1; kind < COMMON_KINDS; kind++)
		common_dci_layout(&requests->common_layouts[kind], &carrier->common, kind);
}

void requests_init(struct requests *requests, const struct config *config)
{
	requests->carrier = &config->plan->carrier;
	if (requests->carrier->common.enabled)
		init_common(requests);
	for (size_t i = 0; i < config->group_count; i++) {
		struct requests_group *group = &requests->groups[i];
		const struct radio *radio = group->radio = &config->plan->radios[i];

		for (enum dci_format format = 0; format < DCI_FORMATS; format++)
			dci_layout_init(&group->layouts[format], radio, format);
		group->lbrm_bits = tbs_lbrm_bits(radio->prbs, radio->link[DOWNLINK].max_layers,
						 radio->link[DOWNLINK].mcs_table->id == MCS_QAM256);
	}
}

void requests_begin(const struct requests *requests, enum p7_id id, const struct slot_plan *plan,
		    struct p7_message *message)
{
	uint32_t mu = requests->carrier->mu;

	p7_begin(message, id, slot_frame_number(plan->slot, mu), slot_in_frame(plan->slot, mu));
	message->amendment = plan->amendment;
}
