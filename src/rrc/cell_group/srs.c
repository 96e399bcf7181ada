/*
 * SRS-Config. DCI 0_1 needs an SRS resource to refer to (TS 38.214 6.1.1), so a UE that does not
 * sound has an aperiodic one, which no DCI asks for.
 */
#include "nr/dci.h"
#include "rrc/cell_group/coder.h"

enum {
	SET_IDS = 16,
	RESOURCE_IDS = 64,
};

/* resourceType. Its value is also the id of the set and of the resource. */
enum srs_type {
	SRS_APERIODIC = 0,
	SRS_PERIODIC = 2,
	SRS_TYPES,
};

static enum srs_type type_of(const struct rrc_cell_group *group)
{
	return group->resources.srs.when.period ? SRS_PERIODIC : SRS_APERIODIC;
}

static void code_set(struct coder *coder, enum srs_type *type)
{
	static const uint32_t ids[] = {SRS_APERIODIC, SRS_APERIODIC, SRS_PERIODIC};
	struct per *per = &coder->per;

	rrc_fixed_index(per, 0, SET_IDS); /* one in the list */
	rrc_preamble(per, ".10100");
	RRC_VALUE(per, *type, ids, SET_IDS);
	rrc_code_one_id(per, 16, *type, RESOURCE_IDS);
	rrc_fixed_index(per, *type, SRS_TYPES);
	rrc_preamble(per, *type == SRS_PERIODIC ? ".0" : ".00");
	if (*type == SRS_APERIODIC)
		rrc_fixed_index(per, 0, 3); /* aperiodicSRS-ResourceTrigger: 1 */
	rrc_fixed_index(per, coder->now.dedicated.tx_config == TX_CONFIG_CODEBOOK ? 1 : 2, 4);
	RRC_NUMBER(per, coder->now.pusch_dbm, -202, 24);
}

/* One symbol, on a comb of 4, without hopping: TS 38.211 6.4.1.4. */
static void code_mapping(struct per *per, const struct carrier *carrier, struct srs_pool *pool,
			 struct srs_resource *srs)
{
	uint32_t from_end = SLOT_SYMBOLS - 1U - pool->symbol;
	uint32_t shift = (uint32_t)carrier->first_prb + pool->prbs.first;

	rrc_fixed_index(per, 1, 2); /* n4 */
	RRC_NUMBER(per, srs->comb_offset, 0, 3);
	RRC_NUMBER(per, srs->cyclic_shift, 0, 11);
	pool->symbol = (uint8_t)(SLOT_SYMBOLS - 1 - per_index(per, from_end, 6));
	rrc_fixed_index(per, 0, 3);  /* nrofSymbols */
	rrc_fixed_index(per, 0, 3);  /* repetitionFactor */
	rrc_fixed_index(per, 0, 68); /* freqDomainPosition */
	RRC_NUMBER(per, shift, 0, 268);
	RRC_NUMBER(per, pool->bandwidth_index, 0, 63);
	rrc_fixed_index(per, 0, 4); /* b-SRS */
	rrc_fixed_index(per, 0, 4); /* b-hop */
	rrc_fixed_index(per, 0, 3); /* groupOrSequenceHopping: neither */
	pool->prbs = (struct prb_run){(uint16_t)(shift - carrier->first_prb),
				      carrier_srs_width(pool->bandwidth_index)};
	if (shift < carrier->first_prb || prb_run_end(pool->prbs) > carrier->prbs)
		per_fail(per, "an SRS leaves the BWP");
}

static void code_resource(struct coder *coder, enum srs_type type)
{
	static const uint32_t periods[] = {1,  2,  4,  5,   8,	 10,  16,   20,	 32,
					   40, 64, 80, 160, 320, 640, 1280, 2560};
	struct per *per = &coder->per;
	struct srs_resource *srs = &coder->now.resources.srs;
	struct srs_pool *pool = type == SRS_PERIODIC
					? &coder->carrier.srs
					: &(struct srs_pool){.symbol = SLOT_SYMBOLS - 1};

	rrc_fixed_index(per, 0, RESOURCE_IDS); /* one in the list */
	rrc_preamble(per, ".00");
	rrc_fixed_index(per, type, RESOURCE_IDS);
	rrc_fixed_index(per, log2_ceil(dci_srs_ports(&coder->now.dedicated)),
			3); /* nrofSRS-Ports */
	code_mapping(per, &coder->carrier, pool, srs);
	rrc_fixed_index(per, type, SRS_TYPES);
	rrc_preamble(per, ".");
	if (type == SRS_PERIODIC)
		rrc_code_periodic(per, &srs->when, periods, COUNT_OF(periods));
	pool->period_slots = srs->when.period;
	rrc_fixed_index(per, coder->carrier.pci, SCRAMBLING_IDS);
}

/*
 * A UE whose SRs failed has released its resource but not its set (TS 38.331 5.3.12), so which set
 * it has is no longer known. It ignores the release of one that it lacks.
 */
static bool may_have_other_type(const struct coder *coder, enum srs_type type)
{
	return !coder->is_first &&
	       (type_of(&coder->old) != type || !coder->old.resources.sr.when.period);
}

void rrc_code_srs(struct coder *coder)
{
	struct per *per = &coder->per;
	enum srs_type type = type_of(&coder->now);
	uint32_t other = type == SRS_PERIODIC ? SRS_APERIODIC : SRS_PERIODIC;
	bool releases;

	rrc_preamble(per, ".");
	releases = per_flag(per, may_have_other_type(coder, type));
	rrc_preamble(per, releases ? "1110" : "1010");
	if (releases) {
		rrc_fixed_index(per, 0, SET_IDS); /* one in the list */
		other = per_index(per, other, SET_IDS);
	}
	code_set(coder, &type);
	if (releases)
		rrc_code_one_id(per, RESOURCE_IDS, other, RESOURCE_IDS);
	else if (type_of(&coder->old) == SRS_PERIODIC && type != SRS_PERIODIC)
		per_fail(per, "it leaves the UE two sets of SRS resources");
	code_resource(coder, type);
}
