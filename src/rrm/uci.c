/* UCI on a group's PUSCH, its codewords, and the joint word. */
#include <math.h>

#include "rrm/steps.h"

/* Short payloads have weak codes and few elements to average over, so they need more. */
static const struct uci_betas usual_betas = {{20000, 8000, 5000}, 3125};

/* Each choice is the next offset of the tables, and the last is the configured one. */
static uint32_t beta_below(enum uci_kind kind, double stated, uint32_t usual, uint32_t steps)
{
	uint32_t index =
		uci_beta_index(kind, stated > 0 ? (uint32_t)lround(stated * UCI_BETA_ONE) : usual);

	return uci_beta(kind, index - MIN(index, steps));
}

static void plan_betas(const struct uci_config *config, struct uci_on_pusch_config *uci)
{
	uci->alpha_x100 = (uint8_t)lround(100 * config->alpha_cap);
	uci->choices = config->beta_in_dci ? COUNT_OF(uci->betas) : 1;
	for (uint32_t choice = 0; choice < uci->choices; choice++) {
		struct uci_betas *betas = &uci->betas[choice];
		uint32_t steps = uci->choices - 1U - choice;

		for (size_t i = 0; i < COUNT_OF(betas->ack); i++)
			betas->ack[i] =
				beta_below(UCI_ACK, config->beta_ack, usual_betas.ack[i], steps);
		betas->csi = beta_below(UCI_CSI_1, config->beta_csi, usual_betas.csi, steps);
	}
}

/* Stated PUCCHs and sub-slots keep clear of the PUSCH instead. */
void plan_uci(const struct planner *planner, const struct ue_class_config *ue_class,
	      struct dedicated_config *dedicated)
{
	const struct cell_config *config = planner->config;
	struct uci_on_pusch_config *uci = &dedicated->uci;
	uint32_t subband_prbs = csi_subband_prbs(dedicated->prbs);

	uci->enabled = rrm_has_feature(config, ue_class, FEATURE_UCI_ON_PUSCH) &&
		       !dedicated->pxsch[UPLINK].mini_slot &&
		       !dedicated->pxsch[DOWNLINK].mini_slot && !ue_class->stated.ack_count &&
		       !ue_class->stated.pxsch[UPLINK].tdra_count && !rrm_class_is_single(ue_class);
	if (!uci->enabled)
		return;
	plan_betas(&config->scheduler.uci, uci);
	if (dedicated->csi.quantity != CSI_CQI || !config->scheduler.uci.stale_csi_ms)
		return;
	uci->aperiodic = dedicated->csi;
	uci->aperiodic.two_parts = dedicated->csi.beams > 0;
	if (subband_prbs && config->carrier.csi == CSI_MODE_AUTO)
		uci->aperiodic.subbands = rbg_layout_sized(dedicated_bwp(dedicated), subband_prbs);
}

static uint16_t thousandths(double value)
{
	return (uint16_t)lround(value * UCI_CW_ONE);
}

void plan_codewords(const struct cell_config *config, struct extension *extension)
{
	const struct scheduler_config *scheduler = &config->scheduler;
	const struct uci_config *uci = &scheduler->uci;

	extension->codewords = scheduler->ul_codewords;
	extension->uci = (struct uci_cw_settings){
		.method = uci->method,
		.counting = uci->counting,
		.ports = (uint8_t)div_ceil(config->carrier.layers[UPLINK], scheduler->ul_codewords),
		.gamma = (uint16_t)(uci->rate_ratio > 0 ? uci_cw_gamma(uci->rate_ratio)
							: UCI_CW_ONE),
		.margin = thousandths(uci->margin),
		.codeword_margins = {thousandths(uci->codeword_margins[0]),
				     thousandths(uci->codeword_margins[1])},
	};
	extension->rv =
		(struct rv_settings){scheduler->rv_word == RV_WORD_JOINT, scheduler->self_words};
	extension->soft_buffer_bits = scheduler->soft_buffer_bits;
}
