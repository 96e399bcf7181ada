/* A DU's bearers, by LCID: their rates, and their downlink SDUs. */
#include "mac/bearers.h"
#include "mac/ue_table.h"
#include "mac/upper_ue.h"

enum {
	LEAST_BPS = 1000 /* below it, one TB would close an MBR's gate for minutes */
};

/* NULL if the UE has no such bearer. */
static struct upper_rates *find_rates(const struct mac *mac, uint32_t ue_index, uint8_t lcid)
{
	return lcid <= LCID_LAST_DRB && bearers_sender(mac->ues[ue_index], lcid)
		       ? &mac->upper_ues[ue_index].rates[lcid]
		       : NULL;
}

enum mac_verdict upper_add_bearer(struct mac *mac, uint32_t ue_index,
				  const struct rlc_bearer_config *config, uint32_t service)
{
	if (config->lcid < LCID_SRB1 || config->lcid > LCID_LAST_DRB)
		return MAC_UNKNOWN_BEARER;
	upper_remove_bearer(mac, ue_index, config->lcid);
	return bearers_add(mac->ues[ue_index], config, service) ? MAC_DONE : MAC_NO_MEMORY;
}

void upper_remove_bearer(struct mac *mac, uint32_t ue_index, uint8_t lcid)
{
	struct upper_rates *own = find_rates(mac, ue_index, lcid);

	if (!own)
		return;
	bearers_remove(mac->ues[ue_index], lcid);
	*own = (struct upper_rates){0};
	upper_apply_rates(mac, ue_index);
}

void upper_reestablish_bearer(struct mac *mac, uint32_t ue_index, uint8_t lcid)
{
	bearers_reestablish(mac->ues[ue_index], lcid);
}

static double scheduled_mbps(double bps)
{
	return bps > 0 ? MAX(bps, (double)LEAST_BPS) / 1e6 : 0;
}

/*
 * A BSR does not tell an LCG's bearers apart, so in the uplink each has the rates of them all. One
 * without an MBR lifts the others'.
 */
static void apply_rates(struct mac *mac, uint32_t ue_index, uint32_t index,
			enum direction direction)
{
	const struct ue_class_config *ue_class = mac->ues[ue_index]->ue_class;
	double guaranteed_bps = 0, maximum_bps = 0;
	bool is_limited = true;

	for (uint32_t i = 0; i < ue_class->bearer_count; i++) {
		const struct bearer_config *other = &ue_class->bearers[i];
		const struct upper_rates *rates = &mac->upper_ues[ue_index].rates[other->lcid];

		if (direction == UPLINK ? other->lcg != ue_class->bearers[index].lcg : i != index)
			continue;
		guaranteed_bps += (double)rates->guaranteed_bps[direction];
		maximum_bps += (double)rates->maximum_bps[direction];
		is_limited &= rates->maximum_bps[direction] > 0;
	}
	cell_set_rates(mac->cell, ue_index, index, direction, scheduled_mbps(guaranteed_bps),
		       is_limited ? scheduled_mbps(maximum_bps) : 0);
}

void upper_apply_rates(struct mac *mac, uint32_t ue_index)
{
	for (uint32_t i = 0; i < mac->ues[ue_index]->ue_class->bearer_count; i++)
		for (enum direction direction = 0; direction < DIRECTIONS; direction++)
			apply_rates(mac, ue_index, i, direction);
}

void upper_set_rates(struct mac *mac, uint32_t ue_index, uint8_t lcid,
		     const struct upper_rates *rates)
{
	struct upper_rates *own = find_rates(mac, ue_index, lcid);

	if (!own)
		return;
	*own = *rates;
	upper_apply_rates(mac, ue_index);
}

enum mac_verdict upper_offer(struct mac *mac, uint32_t ue_index, uint8_t lcid, const uint8_t *sdu,
			     size_t size)
{
	struct mac_ue *ue = mac->ues[ue_index];
	struct p7_bytes bytes = {sdu, (uint32_t)MIN(size, (size_t)UINT32_MAX)};

	if (!bearers_sender(ue, lcid))
		return MAC_UNKNOWN_BEARER;
	return ue_table_verdict_of(bearers_offer_sdu(ue, lcid, bytes, mac->now_ns));
}

void upper_discard(struct mac *mac, uint32_t ue_index, uint8_t lcid, uint64_t first, uint64_t end)
{
	bearers_discard(mac->ues[ue_index], lcid, first, end);
}

struct upper_queue upper_queue(const struct mac *mac, uint32_t ue_index, uint8_t lcid)
{
	const struct sender *sender = bearers_sender(mac->ues[ue_index], lcid);
	struct sender_progress progress =
		sender ? sender_progress(sender) : (struct sender_progress){0};

	return (struct upper_queue){progress.waiting_bytes, progress.free_bytes, progress.accepted,
				    progress.transmitted, progress.delivered};
}
