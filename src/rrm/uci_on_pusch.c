/* UCI on PUSCH: the beta offsets, alpha and aperiodic CSI, TS 38.213 9.3. */
#include <math.h>

#include "rrm/builder.h"

/*
 * The default beta offsets. Short payloads need more: they have weak codes and few REs to average
 * over.
 */
static const struct uci_betas usual_betas = {{20000, 8000, 5000}, 3125};

/* The beta offset `steps` entries of its table below the configured one. */
static uint32_t beta_below(enum uci_kind kind, double stated, uint32_t usual, uint32_t steps)
{
	uint32_t index =
		uci_beta_index(kind, stated > 0 ? (uint32_t)lround(stated * UCI_BETA_ONE) : usual);

	return uci_beta(kind, index - MIN(index, steps));
}

static void configure_betas(const struct uci_config *config, bool dynamic,
			    struct uci_on_pusch_config *uci)
{
	uci->alpha_x100 = (uint8_t)lround(100 * config->alpha_cap);
	uci->choices = config->beta_in_dci && dynamic ? COUNT_OF(uci->betas) : 1;
	for (uint32_t choice = 0; choice < uci->choices; choice++) {
		struct uci_betas *betas = &uci->betas[choice];
		uint32_t steps = uci->choices - 1U - choice;

		for (size_t i = 0; i < COUNT_OF(betas->ack); i++)
			betas->ack[i] =
				beta_below(UCI_ACK, config->beta_ack, usual_betas.ack[i], steps);
		betas->csi = beta_below(UCI_CSI_1, config->beta_csi, usual_betas.csi, steps);
	}
}

/* The PUSCH PDU has one size of CSI part 2 for all ranks above 1, and a PMI shrinks at rank 3. */
static bool can_report_aperiodically(const struct csi_format *format)
{
	return format->quantity == CSI_CQI &&
	       (format->beams ? format->max_rank <= 2 : !format->pmi_ports);
}

/* No UCI on PUSCH with stated PUCCHs or sub-slots: those keep clear of the PUSCH instead. */
void rrm_configure_uci(const struct rrm_builder *builder, const struct ue_class_config *ue_class,
		       struct dedicated_config *dedicated)
{
	const struct cell_config *config = builder->config;
	struct uci_on_pusch_config *uci = &dedicated->uci;
	uint32_t subband_prbs = csi_subband_prbs(dedicated->prbs);

	uci->enabled = rrm_has_feature(config, ue_class, FEATURE_UCI_ON_PUSCH) &&
		       !dedicated->pxsch[UPLINK].mini_slot &&
		       !dedicated->pxsch[DOWNLINK].mini_slot && !ue_class->stated.ack_count &&
		       !ue_class->stated.pxsch[UPLINK].tdra_count && !rrm_class_is_single(ue_class);
	if (!uci->enabled)
		return;
	configure_betas(&config->scheduler.uci,
			rrm_has_feature(config, ue_class, FEATURE_DYNAMIC_BETA), uci);
	if (!config->scheduler.uci.stale_csi_ms || !can_report_aperiodically(&dedicated->csi))
		return;
	uci->aperiodic = dedicated->csi;
	uci->aperiodic.two_parts = dedicated->csi.beams > 0;
	if (subband_prbs && config->carrier.csi == CSI_MODE_AUTO &&
	    rrm_has_feature(config, ue_class, FEATURE_SUBBAND_CSI))
		uci->aperiodic.subbands = rbg_layout_sized(dedicated_bwp(dedicated), subband_prbs);
}
