/* PUCCH-Config: the resources of HARQ-ACK, SR, CSI and SPS, and K1. */
#include "rrc/cell_group/coder.h"

enum {
	SETS = 2,
	SET_IDS = 4,
	MOST_IN_SET = 32,
	LAST_PRB = 274,
	TIME_DOMAIN_OCCS = 7,
};

/* The group's resource with this id; NULL if the id is none of ours. */
static struct pucch_resource *resource_of(struct rrc_cell_group *group, uint32_t id)
{
	if (id < PUCCH_ID_SR)
		return &group->dedicated.pucch_configs[0]
				.set[id / PUCCH_RESOURCES_PER_SET][id % PUCCH_RESOURCES_PER_SET];
	if (id == PUCCH_ID_SR)
		return &group->resources.sr.resource;
	if (id == PUCCH_ID_CSI)
		return &group->resources.csi.resource;
	return id == PUCCH_ID_SPS ? &group->resources.sps_ack : NULL;
}

static uint64_t resource_ids(struct rrc_cell_group *group)
{
	uint64_t ids = 0;

	for (uint32_t id = 0; id <= PUCCH_ID_SPS; id++)
		ids |= (uint64_t)(resource_of(group, id)->symbols != 0) << id;
	return ids;
}

static bool uses_format(struct rrc_cell_group *group, uint32_t format)
{
	FOR_EACH_BIT(id, resource_ids(group))
		if (resource_of(group, (uint32_t)id)->format == format)
			return true;
	return false;
}

/* The second set is the last, and so has no maxPayloadSize. */
static void code_sets(struct per *per, struct pucch_config *config)
{
	rrc_fixed_index(per, SETS - 1, SET_IDS);
	for (uint32_t set = 0; set < SETS; set++) {
		rrc_preamble(per, "0");
		rrc_fixed_index(per, set, SET_IDS);
		config->count =
			rrc_code_size(per, config->count, MOST_IN_SET, PUCCH_RESOURCES_PER_SET);
		for (uint32_t i = 0; i < config->count; i++)
			rrc_fixed_index(per, set * PUCCH_RESOURCES_PER_SET + i, PUCCH_IDS);
	}
}

static void code_format(struct per *per, struct pucch_resource *resource)
{
	bool is_long = RRC_NUMBER(per, resource->format, 0, 4) % 2;

	if (resource->format == 4)
		per_fail(per, "a PUCCH has format 4");
	if (resource->format < 2) {
		RRC_NUMBER(per, resource->cyclic_shift, 0, 11);
		resource->prbs.count = 1;
	} else {
		RRC_NUMBER(per, resource->prbs.count, 1, 16);
	}
	RRC_NUMBER(per, resource->symbols, is_long ? 4 : 1, is_long ? SLOT_SYMBOLS : 2);
	RRC_NUMBER(per, resource->start_symbol, 0, is_long ? 10 : SLOT_SYMBOLS - 1);
	if (resource->format == 1)
		rrc_fixed_index(per, 0, TIME_DOMAIN_OCCS);
}

static void code_resource(struct coder *coder, uint32_t id)
{
	struct per *per = &coder->per;
	bool hops = per_flag(per, resource_of(&coder->now, id)->hopping);
	struct pucch_resource *resource;

	rrc_fixed_bits(per, hops, 1);
	resource = resource_of(&coder->now, per_index(per, id, PUCCH_IDS));
	if (!resource) {
		per_fail(per, "a PUCCH resource has an id that we do not give");
		return;
	}
	resource->hopping = hops;
	RRC_NUMBER(per, resource->prbs.first, 0, LAST_PRB);
	if (hops)
		RRC_NUMBER(per, resource->second_hop_prb, 0, LAST_PRB);
	code_format(per, resource);
	if (MAX(resource->prbs.first, resource->second_hop_prb) + resource->prbs.count >
		    coder->carrier.prbs ||
	    resource->start_symbol + resource->symbols > SLOT_SYMBOLS)
		per_fail(per, "a PUCCH resource leaves the BWP or the slot");
}

static void code_resources(struct coder *coder)
{
	uint64_t ids = resource_ids(&coder->now);
	size_t count = rrc_code_size(&coder->per, count_bits(ids), PUCCH_IDS, PUCCH_ID_SPS + 1);

	for (; count; count--, ids &= ids - 1)
		code_resource(coder, ids ? lowest_bit(ids) : 0);
}

/* PUCCH-FormatConfig, with simultaneousHARQ-ACK-CSI. */
static void code_format_config(struct per *per, uint8_t *rate_x100)
{
	static const uint32_t rates[] = {8, 15, 25, 35, 45, 60, 80};

	rrc_preamble(per, "001001");
	RRC_VALUE(per, *rate_x100, rates, 7);
}

static void code_sr(struct per *per, struct periodic *when)
{
	static const uint32_t periods[] = {0, 0, 1, 2, 4, 5, 8, 10, 16, 20, 40, 80, 160, 320, 640};

	rrc_fixed_index(per, 0, SR_IDS); /* one in the list */
	rrc_preamble(per, "11");
	rrc_fixed_index(per, 0, SR_IDS); /* schedulingRequestResourceId: 1 */
	rrc_fixed_index(per, 0, SR_IDS);
	rrc_code_periodic(per, when, periods, COUNT_OF(periods));
	rrc_fixed_index(per, PUCCH_ID_SR, PUCCH_IDS);
}

static void code_k1(struct per *per, struct dedicated_config *dedicated)
{
	dedicated->k1_count = rrc_code_size(per, dedicated->k1_count, MAX_K1_VALUES, MAX_K1_VALUES);
	for (size_t i = 0; i < dedicated->k1_count; i++)
		RRC_NUMBER(per, dedicated->k1[i], 0, MAX_K1);
}

/* PUCCH-PowerControl: SIB1's target, for every format. */
static void code_power_control(struct per *per)
{
	rrc_preamble(per, ".00000110");
	rrc_code_one_id(per, 8, 0, 8); /* p0-PUCCH-Id: 1 */
	rrc_fixed_index(per, 16, 32);  /* 0 dB */
	rrc_code_pathloss_reference(per);
}

static void code_subslots(struct per *per, uint8_t *symbols)
{
	static const uint32_t lengths[] = {2, 7};
	struct per_open addition = rrc_open_first_addition(per);

	rrc_preamble(per, "000100000000000");
	rrc_fixed_index(per, 0, 2); /* normalCP */
	RRC_VALUE(per, *symbols, lengths, 2);
	per_close(per, addition);
}

/* Power control is sent once, since the UE would forget its TPC commands: TS 38.213 7.2.1. */
void rrc_code_pucch(struct coder *coder)
{
	struct per *per = &coder->per;
	struct rrc_cell_group *old = &coder->old, *now = &coder->now;
	struct dedicated_config *dedicated = &now->dedicated;
	bool has_subslots = per_flag(per, dedicated->subslot_symbols != SLOT_SYMBOLS);
	bool releases, names_format_1, names_format_3;

	rrc_preamble(per, "101");
	releases = per_flag(per, resource_ids(old) & ~resource_ids(now));
	names_format_1 = per_flag(per, uses_format(old, 1) || uses_format(now, 1));
	rrc_preamble(per, "1");
	names_format_3 = per_flag(per, uses_format(old, 3) || uses_format(now, 3));
	rrc_preamble(per, coder->is_first ? "01001001" : "01001000");
	code_sets(per, &dedicated->pucch_configs[0]);
	code_resources(coder);
	rrc_code_releases(per, releases, resource_ids(old) & ~resource_ids(now),
			  (struct id_list){PUCCH_IDS, 0, PUCCH_IDS - 1});
	if (rrc_code_setup_release(per, names_format_1, uses_format(old, 1), uses_format(now, 1)))
		rrc_preamble(per, "000000"); /* nothing in PUCCH-FormatConfig applies to it */
	rrc_setup(per);
	code_format_config(per, &dedicated->pucch_rate_x100);
	if (rrc_code_setup_release(per, names_format_3, uses_format(old, 3), uses_format(now, 3)))
		code_format_config(per, &dedicated->pucch_rate_x100);
	code_sr(per, &now->resources.sr.when);
	code_k1(per, dedicated);
	if (coder->is_first)
		code_power_control(per);
	if (has_subslots)
		code_subslots(per, &dedicated->subslot_symbols);
	else
		dedicated->subslot_symbols = SLOT_SYMBOLS;
}
