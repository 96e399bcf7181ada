#include "sim/ue/common_grant.h"

#include "sim/link/soft_buffer.h"

/*
 * The RIV counts the PRBs of CORESET 0 for a PDSCH, TS 38.214 5.1.2.2, and of the BWP for a PUSCH.
 */
static bool read_place(const struct common_channels *common, struct slot from,
		       struct common_grant *read)
{
	struct ue_grant *grant = &read->grant;
	const struct dci *dci = &grant->dci;
	bool is_uplink = grant->direction == UPLINK;
	struct prb_run band = is_uplink ? (struct prb_run){0, common->prbs} : common->coreset.prbs,
		       run;

	if (dci->interleaved || dci->hopping ||
	    dci->tdra_index >= (is_uplink ? COMMON_PUSCH_TDRAS : COMMON_PDSCH_TDRAS) ||
	    !riv_decode(band.count, dci->frequency, &run))
		return false;
	run.first = (uint16_t)(run.first + band.first);
	read->tdra = is_uplink ? common_pusch_tdra(common, dci->tdra_index)
			       : common_pdsch_tdras[dci->tdra_index];
	grant->tdra = &read->tdra;
	grant->ports = dmrs_fallback_ports(grant->tdra);
	grant->footprint = (struct footprint){
		.slot = slot_add(from, is_uplink ? read->tdra.k2 : 0),
		.prbs = prb_set_of(run),
		.symbols = tdra_symbols(grant->tdra),
		.dmrs_symbols =
			dmrs_symbols(grant->direction, grant->tdra, DMRS_FALLBACK_ADDITIONAL),
		.dmrs_res = (uint8_t)(grant->ports.cdm_groups * DMRS_RES_PER_CDM_GROUP),
		.layers = 1,
	};
	return true;
}

static bool read_tb(const struct common_channels *common, struct ue_grant *grant)
{
	if (grant->dci.mcs >= common->table->count)
		return false;
	grant->format = dci_format_of(grant->direction, true);
	grant->table = common->table;
	grant->footprint.qm = common->table->entry[grant->dci.mcs].qm;
	grant->tbs_bits = 8 * common_tbs_bytes(common, grant->direction, grant->tdra,
					       footprint_width(&grant->footprint), grant->dci.mcs);
	grant->cbg_mask = 1;
	grant->rvs = soft_buffer_same_rvs(grant->dci.rv);
	grant->feedback_slot = slot_add(grant->dci_slot, grant->dci.k1_index + 1);
	return grant->tbs_bits > 0;
}

static bool is_of_kind(const struct dci *dci, enum common_kind kind)
{
	return dci->si_indicator == (kind == COMMON_SI) &&
	       (dci->paging_indicator & 1) == (kind == COMMON_PAGING) &&
	       dci->downlink == (kind == COMMON_MSG4);
}

bool common_grant_read(const struct common_channels *common, enum common_kind kind,
		       struct slot slot, const struct air_dci *dci, struct common_grant *read)
{
	struct dci_layout layout;

	read->grant = (struct ue_grant){.direction = kind == COMMON_MSG3 ? UPLINK : DOWNLINK,
					.rnti = dci->pdu.rnti,
					.dci_slot = slot,
					.pdcch_symbols = dci->area.symbols};
	common_dci_layout(&layout, common, kind);
	return dci_unpack(&layout, &dci->pdu.payload, &read->grant.dci) &&
	       is_of_kind(&read->grant.dci, kind) && read_place(common, slot, read) &&
	       read_tb(common, &read->grant);
}

bool common_grant_read_rar(const struct common_channels *common, struct slot slot,
			   const struct rar *rar, struct common_grant *read)
{
	read->grant = (struct ue_grant){
		.direction = UPLINK,
		.rnti = rar->rnti,
		.dci = {.frequency = rar->riv, .tdra_index = rar->tdra_index, .mcs = rar->mcs},
		.dci_slot = slot,
	};
	return read_place(common, slot_add(slot, common_msg3_delta_slots(common->mu)), read) &&
	       read_tb(common, &read->grant);
}
