#include "sim/air/ue_uci.h"

struct ue_uci_moved ue_uci_move_to_pusch(struct pucch pucchs[], size_t *count,
					 uint16_t pusch_symbols)
{
	struct ue_uci_moved moved = {0};
	size_t kept = 0;

	for (size_t i = 0; i < *count; i++) {
		uint16_t symbols = pucch_symbols(&pucchs[i].resource);

		if (!(symbols & pusch_symbols)) {
			pucchs[kept++] = pucchs[i];
		} else if (pucchs[i].ack_bits || pucchs[i].csi_bits) {
			moved.symbols |= symbols;
			moved.acks |= pucchs[i].ack_bits > 0;
			moved.csi |= pucchs[i].csi_bits > 0;
			moved.semi_persistent |= pucchs[i].semi_persistent;
		}
	}
	*count = kept;
	return moved;
}

void ue_uci_note(const struct dedicated_config *dedicated, const struct ue_grant *grant,
		 uint32_t tbs_bits, struct code_blocks blocks, bool is_new,
		 struct uci_codeword *codeword)
{
	if (is_new)
		*codeword = (struct uci_codeword){(uint64_t)blocks.count * blocks.bits,
						  footprint_res(&grant->footprint),
						  .layers = grant->footprint.layers};
	codeword->layers_now = grant->footprint.layers;
	codeword->is_retransmitted = !is_new;
	/* TS 38.212 6.3.2.4.1.1 counts the code blocks that are sent now, with their filler. */
	if (!dedicated->extension)
		codeword->bits = (uint64_t)ue_grant_sent_code_blocks(grant, blocks.count) *
				 tbs_ldpc_sizes(tbs_bits, blocks, 0).input_bits;
}

static struct uci_cw_res size_of(const struct dedicated_config *dedicated,
				 const struct ue_grant *grant,
				 const struct uci_codeword codewords[2],
				 const struct uci_load *load)
{
	const struct footprint *footprint = &grant->footprint;
	struct uci_pusch pusch = {footprint_width(footprint), footprint->symbols,
				  footprint->dmrs_symbols, (uint32_t)codewords[0].bits,
				  dedicated->uci.alpha_x100};

	if (dedicated->extension)
		return uci_cw_size(&dedicated->extension->uci, codewords, load, grant->dci.alpha,
				   extension_uci_room(dedicated, footprint_res(footprint)));
	return (struct uci_cw_res){.per_layer = uci_pusch_res(&pusch, load)};
}

struct ue_uci ue_uci_plan(const struct dedicated_config *dedicated, const struct ue_grant *grant,
			  const struct uci_codeword codewords[2], uint32_t ack_bits,
			  struct ue_uci_moved moved, uint32_t rank)
{
	const struct csi_format *format =
		grant->dci.csi_request ? &dedicated->uci.aperiodic
				       : dedicated_pucch_csi(dedicated, moved.semi_persistent);
	uint32_t part_1 = grant->dci.csi_request || moved.csi ? csi_bits(format) : 0;
	struct ue_uci uci = {.load = dedicated_uci_load(dedicated, grant->dci.beta_choice, ack_bits,
							part_1, csi_part_2_bits(format, rank))};
	struct uci_load sized = uci.load;

	/* In the extended profile the sizes must not depend on what the UE reports. */
	if (dedicated->extension)
		sized.bits[UCI_CSI_2] = (uint16_t)csi_part_2_bits(format, format->max_rank);
	if ((ack_bits || part_1) && codewords[0].bits &&
	    (codewords[1].bits || !grant->footprint.other_layers))
		uci.sizes = size_of(dedicated, grant, codewords, &sized);
	return uci;
}

struct losses ue_uci_losses(const struct dedicated_config *dedicated, const struct ue_uci *uci,
			    uint32_t codeword)
{
	const uint32_t *res = uci->sizes.per_layer.res;
	uint32_t csi_res =
		codeword == uci->sizes.csi_codeword ? res[UCI_CSI_1] + res[UCI_CSI_2] : 0;

	if (ue_uci_punctures(dedicated, uci->load.bits[UCI_ACK]))
		return (struct losses){csi_res, res[UCI_ACK]};
	return (struct losses){csi_res + res[UCI_ACK], 0};
}
