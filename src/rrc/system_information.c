#include "rrc/system_information.h"

#include "nr/coreset_zero.h"
#include "rrc/fields.h"
#include "rrc/serving_cell.h"

enum {
	FIRST_SIB_TYPE = 2,
	LAST_SIB_TYPE = 14,
	ROOT_SIB_TYPES = 8,
	LEAST_RX_LEVEL = -70, /* in steps of 2 dBm: any UE that reads SIB1 may camp */
};

/* All that SIB1 says. */
struct sib1_fields {
	struct rrc_sib1 own;
	struct carrier carrier;
	uint32_t ul_point_a_khz;
};

void rrc_write_mib(const struct carrier *carrier, uint8_t bytes[RRC_MIB_BYTES])
{
	struct per per = per_writer(PER_UNALIGNED, bytes, RRC_MIB_BYTES);

	per_bits(&per, carrier_mib(carrier, (struct slot){0}), 23);
	per_finish(&per);
}

uint8_t rrc_first_sib_type(const uint8_t *bytes, size_t size)
{
	struct per per = per_reader(PER_UNALIGNED, bytes, size);
	uint32_t type;

	rrc_fixed_bits(&per, 0, 3); /* c1, systemInformation, and its IEs */
	per_presence(&per, 0, 2);
	per_index(&per, 0, 32);
	type = FIRST_SIB_TYPE + per_extensible_index(&per, 0, ROOT_SIB_TYPES);
	return per.fault || type > LAST_SIB_TYPE ? 0 : (uint8_t)type;
}

static uint16_t code_digits(struct per *per, uint32_t value, uint32_t digits)
{
	uint32_t result = 0;

	for (uint32_t weight = digits == 3 ? 100 : 10; weight; weight /= 10)
		result += weight * per_index(per, value / weight % 10, 10);
	return (uint16_t)result;
}

static void code_cell_access(struct per *per, struct cell_identity *identity)
{
	struct plmn *plmn = &identity->plmn;

	rrc_preamble(per, ".0");
	rrc_fixed_index(per, 0, 12); /* one PLMN-IdentityInfo */
	rrc_preamble(per, ".10");
	rrc_fixed_index(per, 0, 12); /* one PLMN-Identity */
	rrc_preamble(per, "1");
	plmn->mcc = code_digits(per, plmn->mcc, 3);
	RRC_NUMBER(per, plmn->mnc_digits, 2, 3);
	plmn->mnc = code_digits(per, plmn->mnc, plmn->mnc_digits);
	identity->tac = (uint32_t)per_bit_string(per, identity->tac, 24);
	identity->cell_id = per_bit_string(per, identity->cell_id, 36);
	rrc_fixed_index(per, 1, 2); /* notReserved */
}

static void code_si_scheduling(struct per *per, struct common_channels *common, uint8_t *sib_types)
{
	static const uint32_t periods[] = {8, 16, 32, 64, 128, 256, 512};
	static const uint32_t windows[] = {5, 10, 20, 40, 80, 160, 320, 640, 1280};

	rrc_preamble(per, ".000");
	if (RRC_NUMBER(per, common->si_count, 1, 32) > COMMON_MAX_SI)
		per_fail(per, "it schedules more than 8 SI messages");
	for (size_t i = 0; i < common->si_count && !per->fault; i++) {
		rrc_fixed_index(per, 0, 2); /* broadcasting */
		RRC_VALUE(per, common->si_period_frames[i], periods, 7);
		rrc_fixed_index(per, 0, 32); /* one SIB-TypeInfo */
		rrc_preamble(per, "10");
		rrc_preamble(per, ".");
		RRC_NUMBER(per, sib_types[i], FIRST_SIB_TYPE, FIRST_SIB_TYPE + 15);
		rrc_fixed_index(per, 0, 32); /* valueTag */
	}
	RRC_VALUE(per, common->si_window_slots, windows, 11);
}

/* Long ones, which leave a distant CU and a weak link time. */
static void code_timers(struct per *per)
{
	rrc_preamble(per, ".");
	rrc_fixed_index(per, 5, 8); /* t300: 1 s */
	rrc_fixed_index(per, 5, 8); /* t301: 1 s */
	rrc_fixed_index(per, 6, 7); /* t310: 2 s */
	rrc_fixed_index(per, 6, 8); /* n310: 10 */
	rrc_fixed_index(per, 1, 7); /* t311: 3 s */
	rrc_fixed_index(per, 0, 8); /* n311: 1 */
	rrc_fixed_index(per, 5, 8); /* t319: 1 s */
}

static void code_sib1(struct per *per, struct sib1_fields *fields)
{
	bool has_si;

	rrc_preamble(per, "10");
	has_si = per_flag(per, fields->carrier.common.si_count);
	rrc_preamble(per, "10010000");
	rrc_preamble(per, "0000"); /* cellSelectionInfo */
	per_integer(per, LEAST_RX_LEVEL, -70, -22);
	code_cell_access(per, &fields->own.identity);
	if (has_si)
		code_si_scheduling(per, &fields->carrier.common, fields->own.sib_types);
	rrc_code_serving_cell(per, &fields->carrier, &fields->own.power, &fields->ul_point_a_khz);
	code_timers(per);
}

static void code_choice_of_sib1(struct per *per)
{
	rrc_fixed_index(per, 0, 2); /* c1 */
	rrc_fixed_index(per, 1, 2);
}

static size_t write_sib1(struct per *per, const struct rrc_sib1 *sib1,
			 const struct carrier *carrier)
{
	code_sib1(per,
		  &(struct sib1_fields){*sib1, *carrier, carrier_point_a_khz(carrier, UPLINK)});
	return per_finish(per);
}

size_t rrc_write_sib1_message(const struct rrc_sib1 *sib1, const struct carrier *carrier,
			      uint8_t bytes[RRC_SIB1_MAX_BYTES])
{
	struct per per = per_writer(PER_UNALIGNED, bytes, RRC_SIB1_MAX_BYTES);

	code_choice_of_sib1(&per);
	return write_sib1(&per, sib1, carrier);
}

size_t rrc_write_sib1(const struct rrc_sib1 *sib1, const struct carrier *carrier,
		      uint8_t bytes[RRC_SIB1_MAX_BYTES])
{
	struct per per = per_writer(PER_UNALIGNED, bytes, RRC_SIB1_MAX_BYTES);

	return write_sib1(&per, sib1, carrier);
}

static struct ssb ssb_of(const struct rrc_found_cell *found)
{
	return (struct ssb){
		.mu = found->ssb_mu,
		.symbols = found->ssb_symbols,
		.subcarrier_offset = (uint8_t)((found->mib >> 12 & 0xf) |
					       (uint32_t)found->has_high_subcarrier_offset << 4),
		.coreset_zero = found->mib >> 7 & 0xf,
		.search_space_zero = found->mib >> 3 & 0xf,
	};
}

/* The SSB's frequency and its offsets from point A give the carrier's. */
static const char *locate(struct carrier *carrier, uint32_t ssb_khz, uint32_t ul_point_a_khz)
{
	struct ssb *ssb = &carrier->ssb;

	carrier->center_khz[DOWNLINK] += ssb_khz - carrier_ssb_khz(carrier, ssb);
	carrier->center_khz[UPLINK] = carrier->center_khz[DOWNLINK];
	if (!carrier->is_tdd)
		carrier->center_khz[UPLINK] +=
			ul_point_a_khz - carrier_point_a_khz(carrier, UPLINK);
	if (!carrier_place_ssb(carrier, ssb,
			       ssb->offset_to_point_a * (uint32_t)PRB_SUBCARRIERS +
				       ssb->subcarrier_offset) ||
	    !coreset_zero_of(carrier, ssb, ssb->coreset_zero, &carrier->common.coreset))
		return "its BWP does not hold the SSB and CORESET 0";
	return NULL;
}

/* TS 38.213 11.1 */
static const char *lay_out_slots(struct tdd *tdd, bool is_tdd)
{
	if (!is_tdd)
		*tdd = (struct tdd){.slots = 1, .symbols = {{SLOT_ALL_SYMBOLS, SLOT_ALL_SYMBOLS}}};
	for (const struct tdd_pattern *pattern = tdd->patterns;
	     pattern < tdd->patterns + TDD_PATTERNS; pattern++) {
		int32_t dl = pattern->slots[DOWNLINK] * SLOT_SYMBOLS + pattern->symbols[DOWNLINK];
		int32_t ul = pattern->slots[UPLINK] * SLOT_SYMBOLS + pattern->symbols[UPLINK];

		for (int32_t slot = 0; slot < pattern->period_slots; slot++) {
			int32_t later = (pattern->period_slots - 1 - slot) * SLOT_SYMBOLS;
			uint32_t up = (uint32_t)CLAMP(ul - later, 0, SLOT_SYMBOLS);
			uint16_t *symbols = tdd->symbols[tdd->slots++];

			symbols[DOWNLINK] = symbol_run(
				0, (uint32_t)CLAMP(dl - slot * SLOT_SYMBOLS, 0, SLOT_SYMBOLS));
			symbols[UPLINK] = symbol_run(SLOT_SYMBOLS - up, up);
		}
	}
	return tdd->slots ? NULL : "its TDD pattern is shorter than a slot";
}

static const char *derive_common(struct carrier *carrier)
{
	struct common_channels *common = &carrier->common;

	common->enabled = true;
	common->mu = carrier->mu;
	common->prbs = carrier->prbs;
	common->table = &mcs_tables[MCS_QAM64];
	for (uint32_t frame = 0; frame < COUNT_OF(common->paging_slots); frame++)
		common->paging_slots[frame] =
			common_paging_slot(carrier, frame, common->paging_occasion);
	if (carrier->mu > 1 || !prach_row(carrier->is_tdd, common->prach.index) ||
	    !prach_derive(&common->prach, carrier))
		return "it has no valid PRACH occasion";
	return NULL;
}

const char *rrc_read_sib1_message(const struct rrc_found_cell *found, const uint8_t *bytes,
				  size_t size, struct rrc_sib1 *sib1, struct carrier *carrier)
{
	struct per per = per_reader(PER_UNALIGNED, bytes, size);
	struct sib1_fields fields = {.carrier = {.pci = found->pci, .ssb = ssb_of(found)}};
	const char *fault;

	code_choice_of_sib1(&per);
	code_sib1(&per, &fields);
	*sib1 = fields.own;
	*carrier = fields.carrier;
	fault = per.fault ? per.fault : locate(carrier, found->ssb_khz, fields.ul_point_a_khz);
	fault = fault ? fault : lay_out_slots(&carrier->tdd, carrier->is_tdd);
	return fault ? fault : derive_common(carrier);
}
