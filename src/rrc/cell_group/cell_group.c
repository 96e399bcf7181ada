#include "rrc/cell_group/cell_group.h"

#include <string.h>

#include "rrc/cell_group/coder.h"

static bool has_csi(const struct coder *coder, const struct rrc_cell_group *group)
{
	return coder->has_trs || group->dedicated.csi.quantity != CSI_NONE;
}

/* BWP-DownlinkDedicated */
static void code_downlink_bwp(struct coder *coder)
{
	struct per *per = &coder->per;
	bool had_sps = rrc_has_grant_free(&coder->old, DOWNLINK);
	bool has_sps = rrc_has_grant_free(&coder->now, DOWNLINK), names_sps;

	rrc_preamble(per, ".11");
	names_sps = per_flag(per, had_sps || has_sps);
	rrc_preamble(per, "0");
	rrc_setup(per);
	rrc_code_pdcch(coder);
	rrc_setup(per);
	rrc_code_pdsch(coder);
	if (rrc_code_setup_release(per, names_sps, had_sps, has_sps))
		rrc_code_sps(coder);
}

/* BWP-UplinkDedicated */
static void code_uplink_bwp(struct coder *coder)
{
	struct per *per = &coder->per;
	bool had_grant = rrc_has_grant_free(&coder->old, UPLINK);
	bool has_grant = rrc_has_grant_free(&coder->now, UPLINK), names_grant;

	rrc_preamble(per, ".11");
	names_grant = per_flag(per, had_grant || has_grant);
	rrc_preamble(per, "10");
	rrc_setup(per);
	rrc_code_pucch(coder);
	rrc_setup(per);
	rrc_code_pusch(coder);
	if (rrc_code_setup_release(per, names_grant, had_grant, has_grant))
		rrc_code_configured_grant(coder);
	rrc_setup(per);
	rrc_code_srs(coder);
}

/* The first active BWP is named once: naming it again would cost the UE a BWP switch. */
static void code_first_active_bwp(struct coder *coder)
{
	if (coder->is_first)
		rrc_fixed_index(&coder->per, 0, BWP_IDS);
}

/* UplinkConfig */
static void code_uplink(struct coder *coder)
{
	struct per *per = &coder->per;

	rrc_preamble(per, coder->is_first ? ".100110" : ".100010");
	code_uplink_bwp(coder);
	code_first_active_bwp(coder);
	rrc_setup(per);
	rrc_code_pusch_serving_cell(coder);
}

/* ServingCellConfig */
static void code_serving_cell(struct coder *coder)
{
	struct per *per = &coder->per;
	bool had_csi = !coder->is_first && has_csi(coder, &coder->old), names_csi;

	rrc_preamble(per, coder->is_first ? ".01001001001" : ".01000001001");
	names_csi = per_flag(per, had_csi || has_csi(coder, &coder->now));
	rrc_preamble(per, "00000");
	code_downlink_bwp(coder);
	code_first_active_bwp(coder);
	code_uplink(coder);
	rrc_setup(per);
	rrc_code_pdsch_serving_cell(coder);
	/* Its lists are released, never the whole, which OpenAirInterface's UE cannot take. */
	if (rrc_code_setup_release(per, names_csi, had_csi, true))
		rrc_code_csi(coder);
	rrc_fixed_index(per, 0, TAG_IDS);
}

static void code_radio(struct coder *coder)
{
	rrc_code_mac(coder);
	rrc_code_physical(coder);
	rrc_preamble(&coder->per, ".00001"); /* SpCellConfig; the timers of RLF are SIB1's */
	code_serving_cell(coder);
}

struct contents {
	bool stated_bearers, released_bearers, radio;
};

static struct contents code_contents(struct per *per, struct contents contents)
{
	rrc_preamble(per, ".");
	contents.stated_bearers = per_flag(per, contents.stated_bearers);
	contents.released_bearers = per_flag(per, contents.released_bearers);
	contents.radio = per_flag(per, contents.radio);
	rrc_preamble(per, contents.radio ? "1100" : "0000");
	rrc_fixed_index(per, 0, 4); /* cellGroupId: the master */
	return contents;
}

/* ---- Writing ---- */

/* Leaves out what the class has, but this UE has no resources for. */
static struct rrc_cell_group own_part(const struct rrc_cell_group *whole)
{
	struct rrc_cell_group group = *whole;
	struct dedicated_config *dedicated = &group.dedicated;
	struct ue_resources *resources = &group.resources;

	dedicated->pucch_configs[0] = dedicated->pucch_configs[resources->pucch_config];
	if (!resources->cs_rnti)
		dedicated->grant_free = (struct grant_free_config){0};
	if (dedicated->grant_free.ul_type == 1 && !resources->configured.when.period)
		dedicated->grant_free.period_slots[UPLINK] = 0;
	if (!rrc_has_grant_free(&group, DOWNLINK))
		resources->sps_ack = (struct pucch_resource){0};
	if (!resources->csi.resource.symbols || dedicated->csi.quantity == CSI_NONE) {
		dedicated->csi = dedicated->sp_csi = dedicated->uci.aperiodic =
			(struct csi_format){CSI_NONE};
		resources->csi = (struct periodic_pucch){0};
	}
	return group;
}

static struct coder writer(const struct carrier *carrier, const struct rrc_cell_group *old,
			   const struct rrc_cell_group *next,
			   uint8_t bytes[RRC_CELL_GROUP_MAX_BYTES])
{
	struct coder coder = {
		.per = per_writer(PER_UNALIGNED, bytes, RRC_CELL_GROUP_MAX_BYTES),
		.carrier = *carrier,
		.now = own_part(next),
		.is_first = !old,
		.has_trs = carrier->trs.when.period,
	};

	if (old)
		coder.old = own_part(old);
	return coder;
}

static size_t write_radio_alone(const struct carrier *carrier, const struct rrc_cell_group *group,
				uint8_t bytes[RRC_CELL_GROUP_MAX_BYTES])
{
	struct coder coder = writer(carrier, NULL, group, bytes);

	code_radio(&coder);
	return per_finish(&coder.per);
}

/* Two radio settings are the same if a new UE would be told the same of them. */
static bool radio_changes(const struct carrier *carrier, const struct rrc_cell_group *old,
			  const struct rrc_cell_group *next)
{
	uint8_t before[RRC_CELL_GROUP_MAX_BYTES], after[RRC_CELL_GROUP_MAX_BYTES];
	size_t size = write_radio_alone(carrier, old, before);

	return size != write_radio_alone(carrier, next, after) || memcmp(before, after, size) != 0;
}

static const char *inexpressible(const struct carrier *carrier,
				 const struct dedicated_config *dedicated)
{
	if (dedicated->extension)
		return "RRC has no fields for the extended profile";
	if (dedicated->bwp_id)
		return "a UE's BWP must be the initial one";
	if (dedicated->pucch_hopping_id != carrier->pci)
		return "a UE's PUCCH hopping id must be SIB1's";
	return NULL;
}

const char *rrc_write_cell_group(const struct carrier *carrier, const struct rrc_cell_group *old,
				 const struct rrc_cell_group *next,
				 uint8_t bytes[RRC_CELL_GROUP_MAX_BYTES], size_t *size)
{
	struct coder coder = writer(carrier, old, next, bytes);
	struct contents contents = {rrc_stated_lcids(&coder), rrc_released_lcids(&coder),
				    !old || radio_changes(carrier, old, next)};

	coder.per.fault = inexpressible(carrier, &next->dedicated);
	code_contents(&coder.per, contents);
	rrc_write_bearers(&coder);
	if (contents.radio)
		code_radio(&coder);
	*size = per_finish(&coder.per);
	return coder.per.fault;
}

/* ---- Reading ---- */

/* Back to what the MIB and SIB1 gave. */
static void forget_radio(struct rrc_cell_group *group, const struct carrier *carrier)
{
	group->resources = (struct ue_resources){.rnti = group->resources.rnti};
	group->dedicated = (struct dedicated_config){
		.mu = carrier->mu,
		.first_prb = carrier->first_prb,
		.prbs = carrier->prbs,
		.coreset_zero = carrier->common.coreset,
		.space_zero = carrier->common.space,
		.pucch_config_count = 1,
		.pucch_hopping_id = carrier->pci,
	};
}

const char *rrc_read_cell_group(const uint8_t *bytes, size_t size, struct carrier *carrier,
				struct rrc_cell_group *group, struct rrc_bearer_changes *changes)
{
	struct coder coder = {.per = per_reader(PER_UNALIGNED, bytes, size),
			      .carrier = *carrier,
			      .old = *group,
			      .now = *group,
			      .is_first = !group->dedicated.prbs};
	struct contents contents = code_contents(&coder.per, (struct contents){0});
	struct rrc_bearer_changes made = {0};

	rrc_read_bearers(&coder, contents.stated_bearers, contents.released_bearers, &made);
	if (contents.radio) {
		forget_radio(&coder.now, carrier);
		code_radio(&coder);
	} else if (coder.is_first) {
		per_fail(&coder.per, "it is the first, and has no radio settings");
	}
	if (coder.per.fault)
		return coder.per.fault;
	*carrier = coder.carrier;
	*group = coder.now;
	*changes = made;
	return NULL;
}
