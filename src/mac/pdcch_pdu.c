#include "mac/pdcch_pdu.h"

#include "mac/fapi_pdu.h"

enum {
	MOST_DCIS = 8 /* in one PDU: OpenAirInterface has an array of that size */
};

static struct bits pack_dci(const struct requests *requests, const struct grant *grant)
{
	const struct transmission *sent = &grant->transmission;
	const struct dci_layout *layout = sent->common
						  ? &requests->common_layouts[sent->common]
						  : &requests_class_of(requests, sent->ue_index)
							     ->layouts[grant->pdcch.format];
	struct dci dci = grant->pdcch.dci;

	if (grant->pdcch.releases)
		dci_make_release(&dci, layout);
	return dci_pack(layout, &dci);
}

static void fill_pdcch(struct p7_pdcch *pdu, const struct carrier *carrier,
		       const struct pdcch *pdcch)
{
	const struct coreset *coreset = pdcch->coreset;
	bool is_zero = coreset->id == 0;
	/*
	 * The bitmap has a bit for each 6 PRBs of the common grid (TS 38.213 10.1); the BWP may
	 * have up to 5 before the first.
	 */
	uint32_t first_bit = is_zero ? 0 : coreset->prbs.first / 6U;

	pdu->bwp = fapi_pdu_whole_band(carrier);
	if (is_zero) { /* CORESET 0 lies off that grid, and is its own BWP */
		pdu->bwp.start = (uint16_t)(pdu->bwp.start + coreset->prbs.first);
		pdu->bwp.size = coreset->prbs.count;
	}
	pdu->start_symbol = pdcch->start_symbol;
	pdu->symbols = coreset->symbols;
	for (uint32_t i = first_bit; i < first_bit + coreset->prbs.count / 6U; i++)
		pdu->frequency_resource[i / 8] |= (uint8_t)(0x80U >> (i % 8));
	pdu->interleaved = coreset->interleaved;
	pdu->reg_bundle = coreset->bundle_regs;
	pdu->interleaver = coreset->interleaver_rows;
	pdu->coreset_type = is_zero ? P7_CORESET_ZERO : P7_CORESET_CONFIGURED;
	pdu->shift = coreset->shift;
}

static void add_dci(struct p7_dl_request *request, struct p7_pdcch *pdcch_pdu,
		    const struct carrier *carrier, const struct pdcch *pdcch, uint16_t rnti,
		    struct bits payload)
{
	struct p7_dci *pdu = p7_add_dci(request, pdcch_pdu);

	pdu->rnti = rnti;
	pdu->scrambling_id = carrier->pci;
	pdu->cce = pdcch->cce;
	pdu->level = pdcch->level;
	pdu->beams = p7_single_beam(pdcch->coreset->prbs.count);
	pdu->power_offset_ss = FAPI_PDU_POWER_OFFSET_SS_0_DB;
	pdu->payload = payload;
}

static struct p7_pdcch *add_pdcch(struct p7_dl_request *request, const struct carrier *carrier,
				  const struct pdcch *pdcch)
{
	struct p7_pdcch *pdu = &p7_add_dl_pdu(request, P7_PDCCH)->pdcch;

	fill_pdcch(pdu, carrier, pdcch);
	return pdu;
}

static bool share_coreset(const struct pdcch *a, const struct pdcch *b)
{
	return a->coreset->id == b->coreset->id && a->start_symbol == b->start_symbol;
}

void pdcch_pdu_add_grants(struct p7_dl_request *request, const struct requests *requests,
			  const struct slot_result *result, enum direction direction)
{
	const struct grant *grants = result->grants[direction];
	uint64_t left = 0;

	for (uint32_t i = result->sent.grants[direction]; i < result->grant_count[direction]; i++)
		left |= (uint64_t)(grants[i].pdcch.level != 0) << i;
	while (left) {
		const struct pdcch *first = &grants[lowest_bit(left)].pdcch;
		struct p7_pdcch *pdu = add_pdcch(request, requests->carrier, first);

		FOR_EACH_BIT(i, left) {
			const struct pdcch *pdcch = &grants[i].pdcch;

			if (!share_coreset(first, pdcch) || pdu->dci_count == MOST_DCIS)
				continue;
			add_dci(request, pdu, requests->carrier, pdcch, grants[i].transmission.rnti,
				pack_dci(requests, &grants[i]));
			left &= ~(UINT64_C(1) << i);
		}
	}
}

void pdcch_pdu_add_preemption(struct p7_dl_request *request, const struct carrier *carrier,
			      const struct preemption_indication *preemption)
{
	struct bits payload = {0};

	bits_append(&payload, bits_mirror(preemption->symbols, DCI_PREEMPTION_BITS),
		    DCI_PREEMPTION_BITS);
	add_dci(request, add_pdcch(request, carrier, &preemption->pdcch), carrier,
		&preemption->pdcch, preemption->rnti, payload);
}
