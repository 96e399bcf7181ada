#include "apps/nrsched-sim/bench/f1.h"

#include "apps/nrsched-sim/bench/f1_rig.h"
#include "rrm/rrm.h"
#include "util/log.h"

enum {
	MOST_ATTACH_SLOTS = 20000,
	SETTLING_SLOTS = 400, /* for CSI reports to come, and the first backlog to drain */
};

static const char *warm_up(struct f1_rig *rig, uint32_t ues)
{
	const char *fault = NULL;
	int64_t spent_ns;

	for (int slot = 0; !fault && cu_counters(f1_rig_cu(rig))->connected < ues; slot++)
		fault = slot < MOST_ATTACH_SLOTS ? f1_rig_run_slot(rig, &spent_ns)
						 : "not all UEs attach within 10 s; use fewer";
	for (int slot = 0; !fault && slot < SETTLING_SLOTS; slot++)
		fault = f1_rig_run_slot(rig, &spent_ns);
	return fault;
}

static const char *time_slots(struct f1_rig *rig, const struct carrier *carrier, uint64_t slots,
			      struct result *result)
{
	const char *fault = NULL;

	for (uint64_t i = 0; !fault && i < slots; i++) {
		int64_t spent_ns;

		fault = f1_rig_run_slot(rig, &spent_ns);
		histogram_add(&result->slot_ns, spent_ns);
		result->dl_slots +=
			carrier_symbols(carrier, phy_indicated(f1_rig_phy(rig)), DOWNLINK) > 0;
		result->air_ns += symbols_ns(SLOT_SYMBOLS, carrier->mu);
	}
	return fault;
}

/* The bytes are those of the packets that the UEs have received whole, and verified. */
static const char *measure(struct f1_rig *rig, const struct carrier *carrier, uint64_t slots,
			   struct result *result)
{
	struct phy *phy = f1_rig_phy(rig);
	const struct stats *stats = phy_stats(phy);
	uint64_t grants = stats->link[DOWNLINK].grants,
		 bytes = stats->link[DOWNLINK].delivered_bytes;
	const char *fault = time_slots(rig, carrier, slots, result);

	stats = phy_stats(phy);
	result->dl_grants = stats->link[DOWNLINK].grants - grants;
	result->dl_bytes = stats->link[DOWNLINK].delivered_bytes - bytes;
	for (size_t i = 0; i < stats->ue_count; i++)
		result->served_ues += stats->ues[i].link[DOWNLINK].delivered_bytes > 0;
	result->is_checked = true;
	result->violations = phy_violations(phy)->total;
	return fault;
}

bool f1_run(const struct config *config, uint64_t slots, struct result *result)
{
	struct f1_rig *rig = f1_rig_create(config);
	const char *fault;

	if (!rig)
		return false;
	fault = warm_up(rig, result->ues);
	if (!fault)
		fault = measure(rig, &config->cell.rrm->carrier, slots, result);
	if (fault)
		log_error("the benchmark failed: %s", fault);
	f1_rig_destroy(rig);
	return !fault;
}
