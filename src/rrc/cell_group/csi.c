/* CSI-MeasConfig: what a UE measures. Its reports are in csi_report.c. */
#include "rrc/cell_group/coder.h"

enum {
	SET_IDS = 64, /* of each kind of resource set, and the most resources in one */
	IM_IDS = 32,
	REPORT_IDS = 48,
	SETS_IN_SETTING = 16,
	NZP_SET_ID_CSI_RS = 0,
	NZP_SET_ID_TRS = 1,
	TRS_SYMBOLS = 2, /* in each of its slots */
	MOST_NZP_RESOURCES = 1 + 2 * TRS_SYMBOLS,
};

/* The optional fields. Each list to release follows its list to add. */
enum field {
	NZP = 0,
	NZP_SETS = 2,
	IM = 4,
	IM_SETS = 6,
	SSB_SETS = 8,
	SETTINGS = 10,
	REPORTS = 12,
	TRIGGER_SIZE = 14,
	TRIGGER_STATES,
	FIELDS = TRIGGER_STATES + 2,
};

/* ---- Resources ---- */

/* An NZP-CSI-RS-Resource. Its band counts from the carrier's first PRB. */
struct nzp_resource {
	struct csi_rs signal;
	struct prb_run band;
};

static void code_band(struct per *per, struct prb_run *band)
{
	rrc_preamble(per, ".");
	RRC_NUMBER(per, band->first, 0, 274);
	RRC_NUMBER(per, band->count, 24, 276);
}

static void code_period(struct per *per, struct periodic *when)
{
	static const uint32_t periods[] = {4, 5, 8, 10, 16, 20, 32, 40, 64, 80, 160, 320, 640};

	rrc_code_periodic(per, when, periods, COUNT_OF(periods));
}

/*
 * CSI-RS-ResourceMapping, from the lowest subcarrier: row 1 of TS 38.211 table 7.4.1.5.3-1 for the
 * TRS, and rows 2, 3, 4 and 6 for 1, 2, 4 and 8 ports.
 */
static void code_mapping(struct per *per, struct nzp_resource *resource, bool is_trs)
{
	enum {
		ROW_1,
		ROW_2,
		ROW_4,
		OTHER_ROW,
		ROWS
	};
	static const uint8_t widths[ROWS] = {4, 12, 3, 6};
	static const uint32_t port_counts[] = {1, 2, 4, 8};
	uint8_t *ports = &resource->signal.ports;
	uint32_t row = is_trs ? ROW_1 : *ports == 1 ? ROW_2 : *ports == 4 ? ROW_4 : OTHER_ROW;

	rrc_preamble(per, ".0");
	per_bit_string(per, *ports == 8 ? 0xf : 1, widths[per_index(per, row, ROWS)]);
	RRC_VALUE(per, *ports, port_counts, 8);
	RRC_NUMBER(per, resource->signal.symbol, 0, SLOT_SYMBOLS - 1);
	rrc_fixed_index(per, *ports > 1, 4);	 /* noCDM or fd-CDM2 */
	rrc_fixed_index(per, is_trs ? 2 : 1, 4); /* density: three or one */
	code_band(per, &resource->band);
}

static void code_nzp(struct coder *coder, uint32_t id, struct nzp_resource *resource)
{
	struct per *per = &coder->per;
	bool is_trs = id != NZP_ID_CSI_RS;

	rrc_preamble(per, ".111");
	rrc_fixed_index(per, id, NZP_IDS);
	code_mapping(per, resource, is_trs);
	rrc_fixed_index(per, 8, 24); /* powerControlOffset: 0 dB */
	rrc_fixed_index(per, 1, 4);  /* powerControlOffsetSS: db0 */
	rrc_fixed_index(per, coder->carrier.pci, SCRAMBLING_IDS);
	code_period(per, &resource->signal.when);
	rrc_fixed_index(per, coder->has_trs && !is_trs ? TCI_ID_TRS : TCI_ID_SSB, TCI_IDS);
}

static void code_csi_rs(struct coder *coder)
{
	struct carrier *carrier = &coder->carrier;
	struct nzp_resource resource = {carrier->csi_rs, csi_rs_band(carrier_bwp(carrier))};

	code_nzp(coder, NZP_ID_CSI_RS, &resource);
	carrier->csi_rs = resource.signal;
}

static struct nzp_resource trs_resource(const struct carrier *carrier, uint32_t index)
{
	const struct trs *trs = &carrier->trs;
	struct prb_run prbs = {(uint16_t)(carrier->first_prb + trs->prbs.first), trs->prbs.count};
	struct periodic when = {trs->when.period,
				(uint16_t)(trs->when.offset + index / TRS_SYMBOLS)};

	if (!trs->symbols)
		return (struct nzp_resource){0};
	return (struct nzp_resource){
		{when, (uint8_t)(index % 2 ? highest_bit(trs->symbols) : lowest_bit(trs->symbols)),
		 1},
		csi_rs_band(prbs)};
}

/* A UE measures the part of a band that lies in its BWP. */
static struct prb_run within_bwp(const struct carrier *carrier, struct prb_run band)
{
	struct prb_run bwp = carrier_bwp(carrier);
	uint32_t first = MAX(band.first, bwp.first), end = MIN(prb_run_end(band), prb_run_end(bwp));

	return (struct prb_run){(uint16_t)(first - bwp.first), (uint16_t)(MAX(end, first) - first)};
}

static void code_trs(struct coder *coder, uint32_t count)
{
	struct trs trs = {.slots = (uint8_t)(count / TRS_SYMBOLS)};

	if (!count || count % TRS_SYMBOLS)
		per_fail(&coder->per, "a TRS has neither 2 nor 4 resources");
	for (uint32_t i = 0; i < count; i++) {
		struct nzp_resource resource = trs_resource(&coder->carrier, i);

		code_nzp(coder, NZP_ID_FIRST_TRS + i, &resource);
		if (i == 0)
			trs.when = resource.signal.when;
		trs.symbols |= (uint16_t)(1U << resource.signal.symbol);
		trs.prbs = within_bwp(&coder->carrier, resource.band);
	}
	coder->carrier.trs = trs;
}

static void code_nzp_resources(struct coder *coder, bool has_cqi)
{
	uint32_t trs_count = coder->has_trs ? (uint32_t)TRS_SYMBOLS * coder->carrier.trs.slots : 0;
	uint32_t count = rrc_code_size(&coder->per, has_cqi + trs_count, NZP_IDS,
				       coder->has_trs ? MOST_NZP_RESOURCES : 1);

	if (has_cqi)
		code_csi_rs(coder);
	if (coder->has_trs && count)
		code_trs(coder, count - has_cqi);
}

static void code_nzp_set(struct per *per, uint32_t id, uint32_t first_resource, uint32_t count)
{
	rrc_preamble(per, id == NZP_SET_ID_TRS ? ".001" : ".000");
	rrc_fixed_index(per, id, SET_IDS);
	rrc_fixed_index(per, count - 1, SET_IDS);
	for (uint32_t i = 0; i < count; i++)
		rrc_fixed_index(per, first_resource + i, NZP_IDS);
}

static void code_nzp_sets(struct coder *coder, bool has_cqi)
{
	struct per *per = &coder->per;

	rrc_fixed_index(per, has_cqi && coder->has_trs, SET_IDS);
	if (has_cqi)
		code_nzp_set(per, NZP_SET_ID_CSI_RS, NZP_ID_CSI_RS, 1);
	if (coder->has_trs)
		code_nzp_set(per, NZP_SET_ID_TRS, NZP_ID_FIRST_TRS,
			     (uint32_t)TRS_SYMBOLS * coder->carrier.trs.slots);
}

/* No PDSCH has the CSI-RS's symbol, and no port its subcarriers 8 to 11: those are the CSI-IM. */
static void code_im(struct per *per, const struct carrier *carrier)
{
	struct prb_run band = csi_rs_band(carrier_bwp(carrier));
	struct periodic when = carrier->csi_rs.when;

	rrc_fixed_index(per, 0, IM_IDS); /* one in the list */
	rrc_preamble(per, ".111");
	rrc_fixed_index(per, 0, IM_IDS);
	rrc_fixed_index(per, 1, 2); /* pattern1 */
	rrc_fixed_index(per, 2, 3); /* s8 */
	rrc_fixed_index(per, carrier->csi_rs.symbol, SLOT_SYMBOLS);
	code_band(per, &band);
	code_period(per, &when);
}

/* A list of one set, with id 0, of the one resource with id 0. */
static void code_single_set(struct per *per, uint32_t most_resources, uint32_t resource_ids)
{
	rrc_fixed_index(per, 0, SET_IDS);
	rrc_preamble(per, ".");
	rrc_fixed_index(per, 0, SET_IDS);
	rrc_code_one_id(per, most_resources, 0, resource_ids);
}

/* ---- Resource settings ---- */

static uint64_t setting_ids(enum csi_quantity quantity, bool has_trs)
{
	uint64_t ids = (uint64_t)has_trs << CSI_SETTING_ID_TRS;

	if (quantity == CSI_CQI)
		return ids | 1U << CSI_SETTING_ID_CHANNEL | 1U << CSI_SETTING_ID_INTERFERENCE;
	return quantity == CSI_RSRP ? ids | 1U << CSI_SETTING_ID_SSB : ids;
}

/* CSI-ResourceConfig, with one periodic set. */
static void code_setting(struct per *per, uint32_t id)
{
	rrc_preamble(per, ".");
	rrc_fixed_index(per, id, CSI_SETTING_IDS);
	rrc_fixed_index(per, id == CSI_SETTING_ID_INTERFERENCE, 2);
	if (id != CSI_SETTING_ID_INTERFERENCE)
		rrc_preamble(per, id == CSI_SETTING_ID_SSB ? "01" : "10");
	rrc_code_one_id(per, id == CSI_SETTING_ID_SSB ? 1 : SETS_IN_SETTING,
			id == CSI_SETTING_ID_TRS ? NZP_SET_ID_TRS : 0, SET_IDS);
	rrc_fixed_index(per, 0, BWP_IDS);
	rrc_fixed_index(per, 2, 3); /* periodic */
}

static void code_settings(struct per *per, uint64_t ids)
{
	rrc_fixed_index(per, count_bits(ids) - 1, CSI_SETTING_IDS);
	FOR_EACH_BIT(id, ids)
		code_setting(per, (uint32_t)id);
}

/* ---- The whole ---- */

static uint64_t list_fields(enum field field, bool adds, bool releases)
{
	return (uint64_t)(adds | releases << 1) << field;
}

/* The fields up to the reports, which follow from what the UE measured and is to measure. */
static uint64_t resource_fields(const struct coder *coder, enum csi_quantity quantity)
{
	enum csi_quantity old = coder->old.dedicated.csi.quantity;
	bool has_cqi = quantity == CSI_CQI, loses_cqi = old == CSI_CQI && !has_cqi;
	bool has_rsrp = quantity == CSI_RSRP, loses_rsrp = old == CSI_RSRP && !has_rsrp;

	return list_fields(NZP, has_cqi || coder->has_trs, loses_cqi) |
	       list_fields(NZP_SETS, has_cqi || coder->has_trs, loses_cqi) |
	       list_fields(IM, has_cqi, loses_cqi) | list_fields(IM_SETS, has_cqi, loses_cqi) |
	       list_fields(SSB_SETS, has_rsrp, loses_rsrp) |
	       list_fields(SETTINGS, setting_ids(quantity, coder->has_trs),
			   loses_cqi || loses_rsrp) |
	       list_fields(REPORTS, quantity != CSI_NONE, false);
}

static bool has(uint64_t fields, uint32_t field)
{
	return fields >> field & 1;
}

/* Each kind of resource or set that a UE can lose has id 0. */
static void code_release(struct per *per, uint64_t fields, enum field list, uint32_t ids)
{
	if (has(fields, list + 1))
		rrc_code_one_id(per, ids, 0, ids);
}

static void code_resources(struct coder *coder, uint64_t fields, enum csi_quantity quantity)
{
	struct per *per = &coder->per;
	uint64_t settings = setting_ids(quantity, coder->has_trs);

	if (has(fields, NZP))
		code_nzp_resources(coder, quantity == CSI_CQI);
	code_release(per, fields, NZP, NZP_IDS);
	if (has(fields, NZP_SETS))
		code_nzp_sets(coder, quantity == CSI_CQI);
	code_release(per, fields, NZP_SETS, SET_IDS);
	if (has(fields, IM))
		code_im(per, &coder->carrier);
	code_release(per, fields, IM, IM_IDS);
	if (has(fields, IM_SETS))
		code_single_set(per, 8, IM_IDS);
	code_release(per, fields, IM_SETS, SET_IDS);
	if (has(fields, SSB_SETS))
		code_single_set(per, SSB_IDS, SSB_IDS);
	code_release(per, fields, SSB_SETS, SET_IDS);
	if (has(fields, SETTINGS))
		code_settings(per, settings);
	rrc_code_releases(per, has(fields, SETTINGS + 1),
			  setting_ids(coder->old.dedicated.csi.quantity, false) & ~settings,
			  (struct id_list){CSI_SETTING_IDS, 0, CSI_SETTING_IDS - 1});
}

static uint64_t lost_reports(const struct coder *coder)
{
	return rrc_csi_report_ids(&coder->old.dedicated) &
	       ~rrc_csi_report_ids(&coder->now.dedicated);
}

static bool has_trigger(const struct rrc_cell_group *group)
{
	return group->dedicated.uci.aperiodic.quantity != CSI_NONE;
}

static uint64_t all_fields(const struct coder *coder, enum csi_quantity quantity)
{
	bool names_trigger = has_trigger(&coder->old) || has_trigger(&coder->now);

	return resource_fields(coder, quantity) | list_fields(REPORTS, false, lost_reports(coder)) |
	       list_fields(TRIGGER_SIZE, names_trigger, names_trigger);
}

void rrc_code_csi(struct coder *coder)
{
	struct per *per = &coder->per;
	enum csi_quantity quantity = coder->now.dedicated.csi.quantity;
	uint64_t fields;

	rrc_preamble(per, ".");
	fields = per_presence(per, all_fields(coder, quantity), FIELDS);
	quantity = has(fields, IM) ? CSI_CQI : has(fields, SSB_SETS) ? CSI_RSRP : CSI_NONE;
	code_resources(coder, fields, quantity);
	if (quantity != CSI_NONE)
		rrc_code_csi_reports(coder, quantity);
	rrc_code_releases(per, has(fields, REPORTS + 1), lost_reports(coder),
			  (struct id_list){REPORT_IDS, 0, REPORT_IDS - 1});
	if (fields != all_fields(coder, quantity))
		per_fail(per, "its CSI reports and their resources do not match");
	if (!has(fields, TRIGGER_SIZE))
		return;
	rrc_fixed_index(per, has_trigger(&coder->now), 7);
	rrc_fixed_bits(per, has_trigger(&coder->now), 1); /* setup, or release */
	if (has_trigger(&coder->now))
		rrc_code_csi_trigger(per);
}
