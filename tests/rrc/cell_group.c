/* CellGroupConfig: what a UE reads is what RRM planned, and tshark reads the same. */
#include "rrc/cell_group/cell_group.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "rrc/message.h"
#include "rrm/profiles.h"
#include "support/cell.h"
#include "support/test.h"
#include "util/rng.h"

#define PICK(rng, ...) \
	((const char *[]){ \
		__VA_ARGS__})[rng_between(rng, 0, COUNT_OF(((const char *[]){__VA_ARGS__})) - 1)]

enum {
	CELLS = 40,
	CHANGES = 24,
};

static const struct rlc_bearer_config srb1 = {
	1, true, 1, {RLC_AM, 12, 35, 45, 0, RLC_INFINITY, RLC_INFINITY, 8}, {1, 0, UINT32_MAX, 5}};
static const struct rlc_bearer_config am_drb = {
	4, false, 1, {RLC_AM, 18, 110, 300, 2400, 64, 8000, 32}, {13, 1, 8, 100}};
static const struct rlc_bearer_config um_drb = {
	5, false, 32, {RLC_UM, 6, .t_reassembly_ms = 200}, {4, 7, 65536, 1000}};

/* A class for each thing that RRC can say. */
static const char rich_cell[] =
	"cell: {%s}\n"
	"scheduler: {%s}\n"
	"services:\n"
	"  data: {mcs_table: qam256}\n"
	"  urgent: {mcs_table: qam64lowse, mini_slot: %s, priority: 1}\n"
	"  drive: {mcs_table: %s, grant_free: true, grant_type: %s, mcs: 9, priority: 2}\n"
	"ues:\n"
	"  - {count: 12, bearers: [{service: data}]}\n"
	"  - {count: 2, features: none, bearers: [{service: data}]}\n"
	"  - {count: 3, drx: {cycle_ms: 40}, bearers: [{service: data}]}\n"
	"  - {count: 2, processing: 2, bearers: [{service: urgent}, {service: data}]}\n"
	"  - {count: 2, radio: {csi: {quantity: %s}}, bearers: [{service: data}]}\n"
	"  - count: 2\n"
	"    bearers:\n"
	"      - service: drive\n"
	"        dl: &drive {kind: periodic, bytes: 40, per_second: %s}\n"
	"        ul: *drive\n";

static struct config *drawn_cell(struct rng *rng)
{
	char cell[256], text[2048];

	snprintf(cell, sizeof(cell), "%s, %s",
		 PICK(rng, "prbs: 106", "prbs: 273", "prbs: 51", "prbs: 273, rbg_configuration: 2",
		      "carrier_mhz: 2140, duplex: fdd, scs_khz: 15, prbs: 106",
		      "prbs: 162, bwp: {first_prb: 7, prbs: 143}"),
		 PICK(rng, "layers: {dl: 1}", "layers: {dl: 2}", "layers: {dl: 4}",
		      "layers: {dl: 2}, csi: wideband", "layers: {dl: 2}, csi: off",
		      "layers: {dl: 2, ul: 2}", "layers: {dl: 4, ul: 4}, antenna_ports: 4",
		      "layers: {dl: 2}, antenna_ports: 4", "layers: {dl: 2}, antenna_ports: 8"));
	snprintf(text, sizeof(text), rich_cell, cell,
		 PICK(rng, "", "frequency: wideband", "frequency: dch", "uci_alpha: 0.65",
		      "uci_beta: {in_dci: true}"),
		 PICK(rng, "2", "4"), PICK(rng, "qam64", "qam64lowse", "qam256"),
		 PICK(rng, "1", "2"), PICK(rng, "none", "rsrp"),
		 PICK(rng, "50", "200", "10", "60"));
	return test_config(text);
}

/* Outside a DU, a class's search spaces count from 1, which RRC leaves to SIB1. */
static struct rrc_cell_group group_of(const struct config *config, uint32_t class_index,
				      uint32_t member)
{
	struct rrc_cell_group group = {config->cell.rrm->dedicated[class_index], .bearers = {srb1},
				       .bearer_count = 1, .pusch_dbm = -90};

	for (size_t i = 0; i < class_index; i++)
		member += config->cell.ue_classes[i].count;
	group.resources = rrm_ue_resources(&config->cell, class_index, member, 0);
	for (size_t i = 0; i < group.dedicated.search_space_count; i++)
		group.dedicated.search_spaces[i].id++;
	if (!group.dedicated.grant_free.period_slots[DOWNLINK])
		group.resources.sps_ack = (struct pucch_resource){0};
	return group;
}

static struct rrc_cell_group drawn_group(const struct config *config, struct rng *rng)
{
	uint32_t index = rng_between(rng, 0, config->cell.ue_class_count - 1U);
	struct rrc_cell_group group = group_of(
		config, index, rng_between(rng, 0, config->cell.ue_classes[index].count - 1U));

	if (rng_chance(rng, 0.6))
		group.bearers[group.bearer_count++] = rng_chance(rng, 0.5) ? am_drb : um_drb;
	if (group.bearer_count > 1) {
		group.bearers[1].lcid = (uint8_t)rng_between(rng, 4, 5);
		group.bearers[1].channel.priority = (uint8_t)rng_between(rng, 4, 5);
		group.grant_free_lcid = group.resources.cs_rnti ? group.bearers[1].lcid : 0;
	}
	return group;
}

/* ---- Comparing, field by field because of the padding ---- */

/* Check logs each assertion that holds, which would take most of the time here. */
static void same(const char *field, intptr_t planned, intptr_t read)
{
	if (planned != read)
		ck_abort_msg("%s: %jd, not %jd", field, (intmax_t)read, (intmax_t)planned);
}

#define SAME(field) same(#field, (intptr_t)a->field, (intptr_t)b->field)
#define SAME_BYTES(field) ck_assert_mem_eq(&a->field, &b->field, sizeof(a->field))

static void same_resource(const struct pucch_resource *a, const struct pucch_resource *b)
{
	SAME(format), SAME(start_symbol), SAME(symbols), SAME(cyclic_shift);
	SAME(prbs.first), SAME(prbs.count), SAME(hopping), SAME(second_hop_prb);
}

static void same_space(const struct search_space *a, const struct search_space *b)
{
	SAME(id), SAME(coreset), SAME(common), SAME(fallback), SAME(start_symbols);
	SAME_BYTES(candidates);
}

static void same_coreset(const struct coreset *a, const struct coreset *b)
{
	SAME(id), SAME(prbs.first), SAME(prbs.count), SAME(symbols), SAME(interleaved);
	SAME(bundle_regs), SAME(interleaver_rows), SAME(shift);
}

static void same_pxsch(const struct pxsch_config *a, const struct pxsch_config *b)
{
	SAME(tdra_count), SAME(allocation), SAME(mcs_table), SAME(max_layers);
	SAME(dmrs_additional), SAME(cbgs), SAME(vrb_bundle);
	for (size_t i = 0; i < a->tdra_count; i++)
		SAME(tdras[i].start), SAME(tdras[i].length), SAME(tdras[i].k2),
			SAME(tdras[i].mapping);
}

static void same_format(const struct csi_format *a, const struct csi_format *b)
{
	SAME(quantity);
	ck_assert_uint_eq(csi_bits(a), csi_bits(b));
	if (a->quantity != CSI_CQI)
		return;
	SAME(table), SAME(max_rank), SAME(pmi_ports), SAME(two_parts);
	SAME(subbands.count), SAME(subbands.size), SAME(subbands.skew);
}

static void same_timers(const struct dedicated_config *a, const struct dedicated_config *b)
{
	SAME(mac.periodic_bsr_ms), SAME(mac.retx_bsr_ms), SAME(mac.periodic_phr_ms);
	SAME(mac.phr_prohibit_ms), SAME(mac.phr_power_change_db), SAME(mac.sr_prohibit_ms);
	SAME(mac.sr_trans_max), SAME(mac.time_alignment_ms);
	SAME(drx.cycle_slots), SAME(drx.on_slots), SAME(drx.inactivity_slots), SAME(drx.csi_mask);
}

static void same_dedicated(const struct dedicated_config *a, const struct dedicated_config *b)
{
	SAME(mu), SAME(first_prb), SAME(prbs), SAME(rbgs.size), SAME(rbgs.count), SAME(processing);
	SAME(coreset_count), SAME(search_space_count), SAME(preemption.rnti), SAME(monitoring);
	SAME(has_mcs_rnti), SAME(flush_field), SAME(subslot_symbols), SAME(k1_count);
	SAME(pucch_rate_x100), SAME(pucch_hopping_id), SAME(tx_config);
	SAME(uci.enabled), SAME(uci.alpha_x100), SAME(uci.choices);
	SAME(grant_free.ul_type), SAME(grant_free.table);
	SAME_BYTES(grant_free.period_slots);
	SAME_BYTES(uci.betas);
	ck_assert_mem_eq(a->k1, b->k1, a->k1_count);
	for (size_t i = 0; i < a->coreset_count; i++)
		same_coreset(&a->coresets[i], &b->coresets[i]);
	for (size_t i = 0; i < a->search_space_count; i++)
		same_space(&a->search_spaces[i], &b->search_spaces[i]);
	same_space(&a->preemption.space, &b->preemption.space);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		same_pxsch(&a->pxsch[direction], &b->pxsch[direction]);
	same_format(&a->csi, &b->csi);
	same_format(&a->sp_csi, &b->sp_csi);
	same_format(&a->uci.aperiodic, &b->uci.aperiodic);
	same_timers(a, b);
}

static void same_resources(const struct ue_resources *a, const struct ue_resources *b)
{
	SAME(mcs_rnti), SAME(cs_rnti), SAME(drx_offset), SAME(sr.when.period), SAME(sr.when.offset);
	SAME(csi.when.period), SAME(csi.when.offset), SAME(srs.when.period);
	if (a->srs.when.period)
		SAME(srs.when.offset), SAME(srs.comb_offset), SAME(srs.cyclic_shift);
	SAME(configured.when.period), SAME(configured.when.offset), SAME(configured.tdra_index);
	SAME(configured.mcs), SAME(configured.prbs.first), SAME(configured.prbs.count);
	same_resource(&a->sr.resource, &b->sr.resource);
	same_resource(&a->csi.resource, &b->csi.resource);
	same_resource(&a->sps_ack, &b->sps_ack);
}

static void same_bearer(const struct rlc_bearer_config *a, const struct rlc_bearer_config *b)
{
	SAME(lcid), SAME(is_srb), SAME(id), SAME(rlc.mode), SAME(rlc.sn_bits);
	SAME(rlc.t_reassembly_ms), SAME(rlc.t_poll_retransmit_ms), SAME(rlc.t_status_prohibit_ms);
	SAME(rlc.poll_pdu), SAME(rlc.poll_kbytes), SAME(rlc.max_retx), SAME(channel.priority);
	SAME(channel.lcg), SAME(channel.prioritised_kbytes_per_s), SAME(channel.bucket_ms);
}

static void same_group(const struct rrc_cell_group *a, const struct rrc_cell_group *b)
{
	const struct pucch_config *own = &a->dedicated.pucch_configs[a->resources.pucch_config];

	SAME(bearer_count), SAME(grant_free_lcid), SAME(pusch_dbm), SAME(reestablished_lcids);
	for (size_t i = 0; i < a->bearer_count; i++)
		same_bearer(&a->bearers[i], &b->bearers[i]);
	same_dedicated(&a->dedicated, &b->dedicated);
	same_resources(&a->resources, &b->resources);
	ck_assert_uint_eq(own->count, b->dedicated.pucch_configs[0].count);
	for (size_t i = 0; i < 2U * own->count; i++)
		same_resource(&own->set[i % 2][i / 2],
			      &b->dedicated.pucch_configs[0].set[i % 2][i / 2]);
}

static void same_signals(const struct carrier *a, const struct carrier *b,
			 const struct rrc_cell_group *group)
{
	SAME(trs.when.period), SAME(trs.when.offset), SAME(trs.slots), SAME(trs.symbols);
	SAME(trs.prbs.first), SAME(trs.prbs.count);
	if (group->dedicated.csi.quantity == CSI_CQI)
		SAME(csi_rs.when.period), SAME(csi_rs.when.offset), SAME(csi_rs.symbol),
			SAME(csi_rs.ports);
	if (group->resources.srs.when.period)
		SAME(srs.period_slots), SAME(srs.symbol), SAME(srs.prbs.first),
			SAME(srs.prbs.count);
}

/* ---- A UE, and what it was told ---- */

struct ue {
	const struct carrier *cell;
	struct carrier carrier;
	struct rrc_cell_group told, group;
	struct rrc_bearer_changes changes;
	struct rrc_message message;
};

static struct ue ue_in(const struct config *config)
{
	struct ue ue = {&config->cell.rrm->carrier, config->cell.rrm->carrier,
			.message.type = RRC_RECONFIGURATION};

	ue.carrier.csi_rs = (struct csi_rs){0};
	ue.carrier.trs = (struct trs){0};
	ue.carrier.srs = (struct srs_pool){0};
	return ue;
}

static const char *write_for(struct ue *ue, const struct rrc_cell_group *next)
{
	size_t size;
	const char *fault = rrc_write_cell_group(ue->cell, ue->told.bearer_count ? &ue->told : NULL,
						 next, ue->message.container, &size);

	ue->message.container_size = (uint16_t)size;
	return fault;
}

static const char *read_by(struct ue *ue, size_t size)
{
	return rrc_read_cell_group(ue->message.container, size, &ue->carrier, &ue->group,
				   &ue->changes);
}

static void tell(struct ue *ue, const struct rrc_cell_group *next)
{
	ck_assert_pstr_eq(write_for(ue, next), NULL);
	ck_assert_pstr_eq(read_by(ue, ue->message.container_size), NULL);
	same_group(next, &ue->group);
	same_signals(ue->cell, &ue->carrier, next);
	ue->told = *next;
}

TEST_EACH(a_ue_has_what_was_planned_after_any_series_of_changes, CELLS)
{
	struct rng rng = rng_seed((uint64_t)run, 0);
	struct config *config = drawn_cell(&rng);
	struct ue ue;

	for (int i = 0; i < CHANGES; i++) {
		struct rrc_cell_group next = drawn_group(config, &rng);

		if (i % 8 == 0)
			ue = ue_in(config);
		tell(&ue, &next);
	}
	config_free(config);
}

static const char *const du_cells[] = {
	"cell={prbs: 106}",
	"cell={prbs: 273, layers: {dl: 4, ul: 4}, tdd: {pattern: DDDDDDDSUU}}",
	"cell={prbs: 51}",
	"cell={band: n1, scs_khz: 15, bandwidth_mhz: 20}",
	"f1.ue_features=oai",
};

/* Msg4 is one TB, with 7 bytes of contention resolution and 3 of header before the RRCSetup. */
TEST_EACH(each_profile_of_a_du_can_be_told_and_the_first_fits_msg4, COUNT_OF(du_cells))
{
	struct config *config = test_config_with(
		"f1: {cu: 127.0.0.1, address: 127.0.0.2}\n"
		"services: {data: {5qi: 9, rlc: am, mcs_table: qam256}, voice: {5qi: 1}}\n",
		TEST_SET(du_cells[run]));
	struct ue ue = ue_in(config);
	uint8_t setup[COMMON_MAX_BYTES - 10];

	ck_assert_uint_gt(rrm_class_count(&config->cell), 1);
	for (uint32_t i = 0; i < rrm_class_count(&config->cell); i++) {
		struct rrc_cell_group next = {config->cell.rrm->dedicated[i],
					      rrm_ue_resources(&config->cell, i, 9, 0),
					      {profile_srb_config(1)},
					      .bearer_count = 1};

		tell(&ue, &next);
		ue.message.type = RRC_SETUP;
		ue.message.bearers.added_srbs = 1 << 1;
		ck_assert(i != PROFILE_OF_SETUP ||
			  rrc_write_message(&ue.message, setup, sizeof(setup)));
	}
	config_free(config);
}

TEST(bearers_are_added_changed_replaced_and_released_without_the_radio_settings)
{
	struct config *config = test_config("ues: [{count: 1}]");
	struct ue ue = ue_in(config);
	struct rrc_cell_group next = group_of(config, 0, 0);

	tell(&ue, &next);
	ck_assert_uint_eq(ue.changes.added_lcids, 1 << 1);
	tell(&ue, &next);
	ck_assert_uint_eq(ue.message.container_size, 2);
	next.bearers[next.bearer_count++] = am_drb;
	tell(&ue, &next);
	ck_assert_uint_eq(ue.changes.added_lcids, 1 << 4);
	ck_assert_uint_eq(ue.message.container_size, 13);
	next.bearers[1].rlc.t_reassembly_ms = 0;
	next.reestablished_lcids = 1 << 1;
	tell(&ue, &next);
	ck_assert_uint_eq(ue.changes.added_lcids | ue.changes.released_lcids, 0);
	next.reestablished_lcids = 0;
	next.bearers[1].rlc.sn_bits = 12;
	tell(&ue, &next);
	ck_assert_uint_eq(ue.changes.added_lcids & ue.changes.released_lcids, 1 << 4);
	next.bearer_count = 1;
	tell(&ue, &next);
	ck_assert_uint_eq(ue.changes.released_lcids, 1 << 4);
	config_free(config);
}

/* TS 38.331 5.3.12. The cell cannot be sure that the UE has released them. */
TEST_EACH(a_ue_whose_srs_failed_gets_its_resources_again, 2)
{
	struct config *config = test_config("ues: [{count: 1}]");
	struct ue ue = ue_in(config);
	struct rrc_cell_group next = group_of(config, 0, 0);
	struct ue_resources *lost[] = {&ue.told.resources, &ue.group.resources};

	ck_assert_uint_ne(next.resources.srs.when.period, 0);
	tell(&ue, &next);
	for (int i = 0; i < (run ? 2 : 1); i++)
		lost[i]->sr.when = lost[i]->csi.when = lost[i]->srs.when = (struct periodic){0};
	tell(&ue, &next);
	config_free(config);
}

/* A release of the whole CSI-MeasConfig would take one bit, whatever the UE had. */
TEST(csi_is_released_list_by_list)
{
	struct config *config =
		test_config("ues: [{count: 1}, {count: 1, radio: {csi: {quantity: rsrp}}}]");
	struct rrc_cell_group next = group_of(config, 0, 0);
	size_t sizes[2];

	config->cell.rrm->carrier.trs = (struct trs){0};
	next.dedicated.csi.quantity = CSI_NONE;
	next.resources.csi = (struct periodic_pucch){0};
	for (uint32_t i = 0; i < COUNT_OF(sizes); i++) {
		struct rrc_cell_group first = group_of(config, 0, 0);
		struct ue ue = ue_in(config);

		if (i)
			first.dedicated.csi = group_of(config, 1, 0).dedicated.csi;
		first.dedicated.sp_csi = first.dedicated.uci.aperiodic =
			(struct csi_format){CSI_NONE};
		tell(&ue, &first);
		ck_assert_pstr_eq(write_for(&ue, &next), NULL);
		ck_assert_pstr_eq(read_by(&ue, ue.message.container_size), NULL);
		ck_assert_int_eq(ue.group.dedicated.csi.quantity, CSI_NONE);
		sizes[i] = ue.message.container_size;
	}
	ck_assert_uint_gt(sizes[0], sizes[1]);
	config_free(config);
}

TEST(what_rrc_cannot_say_is_refused_with_its_cause)
{
	struct config *config = test_config("ues: [{count: 1}]");
	struct ue ue = ue_in(config);
	struct rrc_cell_group good = group_of(config, 0, 0), bad[] = {good, good, good, good};

	bad[0].dedicated.search_spaces[0].id = 1;
	ck_assert_pstr_eq(write_for(&ue, &bad[0]), "search spaces 0 and 1 are SIB1's");
	bad[1].bearers[0].rlc.t_reassembly_ms = 105;
	ck_assert_pstr_eq(write_for(&ue, &bad[1]), "a value is not among those of its enumeration");
	bad[2].bearers[bad[2].bearer_count++] = srb1;
	ck_assert_pstr_eq(write_for(&ue, &bad[2]), "two bearers have one LCID");
	bad[3].dedicated.bwp_id = 1;
	ck_assert_pstr_eq(write_for(&ue, &bad[3]), "a UE's BWP must be the initial one");
	ck_assert_uint_eq(ue.message.container_size, 0);
	config_free(config);
}

TEST(a_message_that_is_cut_short_or_meant_for_other_settings_changes_nothing)
{
	struct config *config = test_config("ues: [{count: 1}, {count: 1, drx: {cycle_ms: 40}}]");
	struct ue ue = ue_in(config);
	struct rrc_cell_group awake = group_of(config, 0, 0), asleep = group_of(config, 1, 0);

	tell(&ue, &asleep);
	ck_assert_pstr_eq(write_for(&ue, &awake), NULL);
	for (size_t size = 0; size < ue.message.container_size; size++)
		ck_assert_pstr_ne(read_by(&ue, size), NULL);
	ue.told.dedicated.drx = (struct drx_params){0};
	ck_assert_pstr_eq(write_for(&ue, &awake), NULL);
	ck_assert_pstr_eq(read_by(&ue, ue.message.container_size),
			  "it neither repeats nor releases something that the UE has");
	same_group(&asleep, &ue.group);
	config_free(config);
}

/* ---- As tshark reads it ---- */

/* A record of LINKTYPE_WIRESHARK_UPPER_PDU, which names its dissector. */
static void capture(FILE *file, const struct rrc_message *message)
{
	static const char tags[] = "\0\14\0\20nr-rrc.dl.dcch\0\0\0\0\0";
	uint8_t bytes[RRC_MAX_MESSAGE_BYTES];
	size_t size = rrc_write_message(message, bytes, sizeof(bytes));
	uint32_t head[] = {0, 0, sizeof(tags) + size, sizeof(tags) + size};

	fwrite(head, sizeof(head), 1, file);
	fwrite(tags, sizeof(tags), 1, file);
	fwrite(bytes, size, 1, file);
}

static const char *const dissected[] = {
	"_ws.malformed",
	"_ws.expert",
	"nr-rrc.logicalChannelIdentity",
	"nr-rrc.cs_RNTI",
	"nr-rrc.int_RNTI",
	"nr-rrc.mcs_C_RNTI",
	"nr-rrc.startSymbolAndLength",
	"nr-rrc.startingPRB",
	"nr-rrc.maxMIMO_Layers",
	"nr-rrc.reportConfigId",
	"nr-rrc.sequenceId",
	"nr-rrc.maxRank",
	"nr-rrc.nrofSRS_Ports",
};

static void list_pucch(FILE *file, const struct pucch_resource *resource, const char *joint)
{
	if (resource->symbols)
		fprintf(file, "%s%u", joint, resource->prbs.first);
}

/* The line that tshark should print for a UE's first message. */
static void expect(FILE *file, const struct rrc_cell_group *group, uint32_t pci)
{
	const struct dedicated_config *dedicated = &group->dedicated;
	const struct ue_resources *resources = &group->resources;
	const struct pucch_config *pucch = &dedicated->pucch_configs[resources->pucch_config];

	fputs("\t\t1", file);
	if (group->bearer_count > 1)
		fprintf(file, ",%u", group->bearers[1].lcid);
	fprintf(file, "\t%.u\t%.u\t%.u", resources->cs_rnti > 0, dedicated->preemption.rnti,
		resources->mcs_rnti);
	for (enum direction way = 0; way < DIRECTIONS; way++)
		for (size_t i = 0; i < dedicated->pxsch[way].tdra_count; i++)
			fprintf(file, "%c%u", way || i ? ',' : '\t',
				tdra_sliv(&dedicated->pxsch[way].tdras[i]));
	for (size_t i = 0; i < 2U * pucch->count; i++)
		list_pucch(file, &pucch->set[i / pucch->count][i % pucch->count], i ? "," : "\t");
	list_pucch(file, &resources->sr.resource, ",");
	list_pucch(file, &resources->csi.resource, ",");
	list_pucch(file, &resources->sps_ack, ",");
	fprintf(file, "\t%u,%u\t%s%s%s\t%u\t%u\t%u\n", dedicated->pxsch[UPLINK].max_layers,
		dedicated->pxsch[DOWNLINK].max_layers, dedicated->csi.quantity ? "0" : "",
		dedicated->sp_csi.quantity ? ",1" : "",
		dedicated->uci.aperiodic.quantity ? ",3,3" : "", pci,
		dedicated->pxsch[UPLINK].max_layers,
		log2_ceil(dedicated->pxsch[UPLINK].max_layers));
}

/* Every second message is a change, of which only that nothing is amiss is expected. */
static void capture_cells(FILE *file, FILE *expected)
{
	static const uint32_t head[] = {0xa1b2c3d4, 0x40002, 0, 0, 65535, 252};

	fwrite(head, sizeof(head), 1, file);
	for (uint64_t seed = 0; seed < CELLS / 2; seed++) {
		struct rng rng = rng_seed(seed, 0);
		struct config *config = drawn_cell(&rng);
		struct ue ue;

		for (int i = 0; i < CHANGES / 2; i++) {
			struct rrc_cell_group next = drawn_group(config, &rng);

			if (i % 2 == 0) {
				ue = ue_in(config);
				expect(expected, &next, ue.cell->pci);
			}
			ck_assert_pstr_eq(write_for(&ue, &next), NULL);
			ue.told = next;
			capture(file, &ue.message);
		}
		config_free(config);
	}
}

static FILE *dissect(const char *path)
{
	char command[1024];
	int size = snprintf(command, sizeof(command), "tshark -n -r '%s' -T fields", path);

	for (size_t i = 0; i < COUNT_OF(dissected); i++)
		size += snprintf(command + size, sizeof(command) - (size_t)size, " -e %s",
				 dissected[i]);
	return popen(command, "r"); /* NOLINT(cert-env33-c) */
}

TEST(tshark_reads_the_values_that_were_meant)
{
	const char *path = test_build_path("tests/rrc/cell_group.pcap");
	FILE *file = fopen(path, "we"), *expected = tmpfile(), *output;
	char line[1024], wanted[1024];
	int lines = 0;

	capture_cells(file, expected);
	ck_assert_int_eq(fclose(file), 0);
	rewind(expected);
	for (output = dissect(path); fgets(line, sizeof(line), output); lines++)
		if (lines % 2)
			ck_assert_msg(strncmp(line, "\t\t", 2) == 0, "frame %d: %s", lines + 1,
				      line);
		else
			ck_assert_pstr_eq(line, fgets(wanted, sizeof(wanted), expected));
	ck_assert_int_eq(pclose(output), 0);
	ck_assert_int_eq(lines, CELLS / 2 * CHANGES / 2);
	fclose(expected);
	unlink(path);
}
