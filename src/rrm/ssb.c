/* The SSB's place on the synchronization raster, and the CORESET 0 around it. */
#include <stdlib.h>

#include "nr/band.h"
#include "nr/coreset_zero.h"
#include "rrm/carrier.h"

enum {
	SSB_PRBS = 20,
	SSB_SYMBOLS = 4,
	FIRST_SYMBOL = 2, /* of cases A and C, TS 38.213 4.1 */
	FIRST_SYMBOL_CASE_B = 4,
	POWER_DBM = -25,	 /* of a resource element: a laboratory's radio */
	USUAL_CORESET_PRBS = 48, /* has all aggregation levels that a common search space needs */
};

/* A search for the best place. Costs compare member by member. */
struct search {
	const struct rrm_builder *builder;
	const struct carrier *carrier;
	uint32_t point_a_khz;
	bool with_coreset;
	bool found;
	struct ssb ssb;
	struct cost {
		uint32_t barred_prbs;
		uint32_t coreset_misfit, ssb_off_center, coreset_off_center;
	} cost;
};

static struct search search_at(const struct rrm_builder *builder, uint32_t center_khz)
{
	const struct carrier *carrier = &builder->rrm->carrier;

	return (struct search){
		.builder = builder,
		.carrier = carrier,
		.point_a_khz = carrier_point_a_khz(carrier, DOWNLINK) + center_khz -
			       carrier->center_khz[DOWNLINK],
		.with_coreset = builder->config->common.sib1.size > 0,
	};
}

static bool is_cheaper(const struct cost *a, const struct cost *b)
{
	if (a->barred_prbs != b->barred_prbs)
		return a->barred_prbs < b->barred_prbs;
	if (a->coreset_misfit != b->coreset_misfit)
		return a->coreset_misfit < b->coreset_misfit;
	if (a->ssb_off_center != b->ssb_off_center)
		return a->ssb_off_center < b->ssb_off_center;
	return a->coreset_off_center < b->coreset_off_center;
}

static void keep_if_best(struct search *search, const struct ssb *ssb, struct cost cost)
{
	if (search->found && !is_cheaper(&cost, &search->cost))
		return;
	search->found = true;
	search->ssb = *ssb;
	search->cost = cost;
}

/* In half PRBs. */
static uint32_t centers_apart(struct prb_run a, struct prb_run b)
{
	return (uint32_t)abs(2 * a.first + a.count - 2 * b.first - b.count);
}

static uint32_t count_barred(const struct rrm_builder *builder, struct prb_run run)
{
	struct prb_set clear = prb_set_of(run);

	if (builder->ssb_policy == SSB_AVOIDS_BARRED)
		prb_set_remove(&clear, &builder->config->carrier.first_barred_prbs);
	return run.count - prb_set_count(&clear);
}

static void try_coresets(struct search *search, struct ssb ssb, struct cost cost)
{
	for (ssb.coreset_zero = 0; ssb.coreset_zero < CORESET_ZERO_INDICES; ssb.coreset_zero++) {
		struct coreset coreset;

		if (!coreset_zero_of(search->carrier, &ssb, ssb.coreset_zero, &coreset) ||
		    coreset.symbols != search->builder->pdcch_symbols)
			continue;
		cost.barred_prbs = count_barred(search->builder, coreset.prbs);
		cost.coreset_misfit = (uint32_t)abs(coreset.prbs.count - USUAL_CORESET_PRBS);
		cost.coreset_off_center = centers_apart(coreset.prbs, ssb.prbs);
		keep_if_best(search, &ssb, cost);
	}
}

/* Tries an SSB, of which the timing is set, with its subcarrier 120 at `khz`. */
static void try_frequency(struct search *search, struct ssb ssb, uint32_t khz)
{
	const struct carrier *carrier = search->carrier;
	uint32_t half_khz = SSB_PRBS / 2 * PRB_SUBCARRIERS * 15U << ssb.mu;
	uint32_t offset_khz = khz - half_khz - search->point_a_khz;

	if (khz < search->point_a_khz + half_khz ||
	    offset_khz % (15U << MIN(ssb.mu, carrier->mu)) ||
	    !carrier_place_ssb(carrier, &ssb, offset_khz / 15))
		return;

	struct cost cost = {.ssb_off_center =
				    centers_apart(ssb.prbs, (struct prb_run){0, carrier->prbs})};

	if (search->with_coreset)
		try_coresets(search, ssb, cost);
	else
		keep_if_best(search, &ssb, cost);
}

/* An SSB of index 0 without its frequency. Its symbols are 0 if they pass the first slot. */
static struct ssb timed_ssb(const struct rrm_builder *builder, uint32_t ssb_mu,
			    uint32_t first_symbol)
{
	uint32_t mu = builder->rrm->carrier.mu;
	uint32_t first = first_symbol << mu >> ssb_mu,
		 count = (uint32_t)SSB_SYMBOLS << mu >> ssb_mu;

	return (struct ssb){
		.when = {(uint16_t)(builder->config->carrier.ssb_period_ms << mu), 0},
		.mu = (uint8_t)ssb_mu,
		.power_dbm = POWER_DBM,
		.symbols = first + count <= SLOT_SYMBOLS ? symbol_run(first, count) : 0,
	};
}

/* The first slot of the pattern that has the SSB but not its symbols; the pattern's length if none.
 */
static uint32_t slot_lacking(const struct carrier *carrier, const struct ssb *ssb)
{
	for (uint32_t i = 0; i < carrier->tdd.slots; i++)
		if (!rrm_has_symbols(carrier, i * ssb->when.period, DOWNLINK, ssb->symbols))
			return i * ssb->when.period % carrier->tdd.slots;
	return carrier->tdd.slots;
}

/* The band's SSB of a numerology. False if it has none, or if the cell's symbols cannot hold it. */
static bool band_ssb(const struct rrm_builder *builder, uint32_t ssb_mu, struct ssb *ssb)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	const struct band *band = band_numbered(carrier->band);

	if (!band || !band->gscns[ssb_mu].step)
		return false;
	*ssb = timed_ssb(builder, ssb_mu,
			 ssb_mu && band->traits & BAND_SSB_CASE_B ? FIRST_SYMBOL_CASE_B
								  : FIRST_SYMBOL);
	return ssb->symbols && lowest_bit(ssb->symbols) >= builder->pdcch_symbols &&
	       slot_lacking(carrier, ssb) == carrier->tdd.slots;
}

/* The carrier's own numerology comes first, since not every PHY can mix two. */
static uint32_t ssb_mu_of_rank(const struct carrier *carrier, uint32_t rank)
{
	return (carrier->mu > 0) ^ rank;
}

/* Searches the band's raster: all of it, or only the point at `only_khz`. */
static void search_raster(struct search *search, uint32_t only_khz)
{
	const struct band *band = band_numbered(search->carrier->band);
	uint32_t bandwidth_mhz = carrier_bandwidth_mhz(search->carrier);

	for (uint32_t rank = 0; rank < BAND_SSB_SPACINGS && !search->found; rank++) {
		struct ssb ssb;

		if (!band_ssb(search->builder, ssb_mu_of_rank(search->carrier, rank), &ssb))
			continue;
		for (uint32_t gscn = 0; (gscn = band_next_gscn(band, ssb.mu, bandwidth_mhz, gscn));)
			if (!only_khz || band_gscn_khz(gscn) == only_khz)
				try_frequency(search, ssb, band_gscn_khz(gscn));
	}
}

bool rrm_ssb_fits_raster(const struct rrm_builder *builder, uint32_t center_khz)
{
	struct search search = search_at(builder, center_khz);

	search_raster(&search, 0);
	return search.found;
}

/*
 * The SSB of a cell that no raster serves. It has half the carrier's spacing at 60 kHz, which has
 * no SSB, and in a BWP too narrow for it.
 */
static struct ssb off_raster_ssb(const struct rrm_builder *builder)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	bool is_halved = carrier->mu == 2 || (carrier->mu == 1 && carrier->prbs < SSB_PRBS);

	return timed_ssb(builder, (uint32_t)carrier->mu - is_halved, FIRST_SYMBOL);
}

static void search_prbs(struct search *search)
{
	const struct carrier *carrier = search->carrier;
	struct ssb ssb = off_raster_ssb(search->builder);
	uint32_t half_khz = SSB_PRBS / 2 * PRB_SUBCARRIERS * 15U << ssb.mu;

	for (uint32_t prb = 0; prb < carrier->grid_prbs; prb++)
		try_frequency(search, ssb,
			      search->point_a_khz + (prb * PRB_SUBCARRIERS * 15U << carrier->mu) +
				      half_khz);
}

static bool check_room(struct rrm_builder *builder)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	struct ssb ssb = off_raster_ssb(builder);
	uint32_t slot = slot_lacking(carrier, &ssb);

	if (carrier->mu == 0 && carrier->prbs < SSB_PRBS)
		return rrm_refuse(builder, "cell.prbs",
				  "the SSB needs 20 blocks at 15 kHz; use 20 or more");
	return slot == carrier->tdd.slots ||
	       rrm_refuse(builder, "cell.tdd.pattern",
			  "the SSB needs downlink symbols up to %u in slot %u of the pattern; make "
			  "that a D slot",
			  highest_bit(ssb.symbols), slot);
}

static void warn_off_raster(struct rrm_builder *builder)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	const struct band *band = band_numbered(carrier->band);
	struct ssb ssb;

	if (!band)
		return; /* which has its own warning */
	if (rrm_ssb_fits_raster(builder, carrier->center_khz[DOWNLINK]))
		rrm_warn(builder, "cell.ssb_arfcn",
			 "the SSB is off the synchronization raster, so no UE finds the cell: on "
			 "it, CORESET 0 would lack room; shorten the common messages, block less, "
			 "or widen cell.bwp");
	else if (band_ssb(builder, 0, &ssb) || band_ssb(builder, 1, &ssb))
		rrm_warn_of_carrier(builder,
				    "no point of the synchronization raster fits the SSB and "
				    "CORESET 0 into the bandwidth part, so no UE finds the cell");
	else
		rrm_warn(builder, "cell.scs_khz",
			 "the SSB of n%u does not fit this slot's downlink symbols after the "
			 "PDCCH, so no UE finds the cell; use %u",
			 band->number, band->gscns[1].step ? 30U : 15U);
}

static bool place_by_itself(struct rrm_builder *builder, struct search *best)
{
	if (builder->ssb_policy != SSB_CENTERED)
		search_raster(best, 0);
	if (best->found)
		return true;
	if (!check_room(builder))
		return false;
	search_prbs(best);
	warn_off_raster(builder);
	best->ssb.is_off_raster = true;
	return best->found ||
	       rrm_refuse(builder, "common.sib1",
			  "the band has no room for CORESET 0; use 15 or 30 kHz, and 48 blocks or "
			  "else 24 with cell.pdcch_symbols 2");
}

static bool place_as_stated(struct rrm_builder *builder, struct search *best, uint32_t khz)
{
	struct search own = *best;
	uint32_t own_arfcn;

	search_raster(best, khz);
	if (best->found)
		return true;
	if (!place_by_itself(builder, &own))
		return false;
	own_arfcn = band_arfcn(carrier_ssb_khz(best->carrier, &own.ssb));
	try_frequency(best, own.ssb, khz);
	if (!best->found)
		return rrm_refuse(builder, "cell.ssb_arfcn",
				  "an SSB at %.3f MHz%s does not lie on the subcarriers of the "
				  "bandwidth part; use auto, which is %u",
				  khz / 1e3, best->with_coreset ? ", with its CORESET 0," : "",
				  own_arfcn);
	best->ssb.is_off_raster = true;
	rrm_warn(builder, "cell.ssb_arfcn",
		 "%.3f MHz is off the band's synchronization raster, so no UE finds the cell; use "
		 "auto, which is %u",
		 khz / 1e3, own_arfcn);
	return true;
}

/* A 30 kHz SSB of case C starts in symbol 1 of a 15 kHz carrier, so `auto` ends the PDCCH there. */
void rrm_make_way_for_ssb(struct rrm_builder *builder)
{
	const struct cell_config *config = builder->config;
	const struct carrier *carrier = &builder->rrm->carrier;
	const struct band *band = band_numbered(carrier->band);

	if (!band || band->gscns[0].step || carrier->mu || carrier->prbs < USUAL_CORESET_PRBS ||
	    config->carrier.pdcch_symbols != CONFIG_AUTO || builder->ssb_policy == SSB_CENTERED)
		return;
	for (size_t i = 0; i < rrm_class_count(config); i++)
		if (rrm_class(config, i)->stated.coreset_count)
			return;
	builder->pdcch_symbols = 1;
}

bool rrm_configure_ssb(struct rrm_builder *builder)
{
	struct carrier *carrier = &builder->rrm->carrier;
	struct search best = search_at(builder, carrier->center_khz[DOWNLINK]);
	int32_t arfcn = builder->config->carrier.ssb_arfcn;

	if (arfcn == CONFIG_AUTO
		    ? !place_by_itself(builder, &best)
		    : !place_as_stated(builder, &best, band_arfcn_khz((uint32_t)arfcn)))
		return false;
	carrier->ssb = best.ssb;
	return true;
}
