#include "sim/local_cell.h"

#include "rrm/rrm.h"
#include "util/log.h"

static const char *add_ue(struct local_cell *cell, uint32_t class_index)
{
	struct mac_ue_id ue = {0};
	enum mac_verdict verdict = mac_add_ue(cell->mac, class_index, &ue.rnti);

	if (verdict != MAC_DONE)
		return mac_verdict_text(verdict);
	mac_find_ue(cell->mac, ue.rnti, &ue);
	if (phy_attach(cell->phy, class_index, ue.ue_index, ue.rnti))
		return NULL;
	mac_remove_ue(cell->mac, ue.rnti);
	return "the PHY has no place for it";
}

static const char *resize(struct timeline_cell *changes, uint32_t class_index, uint32_t count)
{
	struct local_cell *cell = CONTAINER_OF(changes, struct local_cell, changes);
	const char *fault = NULL;
	uint32_t present = 0;
	struct mac_ue_id ue;

	for (uint32_t ue_index = 0; ue_index < cell->config->cell.rrm->ue_capacity; ue_index++) {
		if (mac_ue_at(cell->mac, ue_index, &ue) && ue.ue_class == class_index &&
		    ++present > count) {
			mac_remove_ue(cell->mac, ue.rnti);
			phy_detach(cell->phy, ue.rnti);
		}
	}
	for (; present < count && !fault; present++)
		fault = add_ue(cell, class_index);
	return fault;
}

static const char *bar_prbs(struct timeline_cell *changes, const struct prb_set *prbs)
{
	struct local_cell *cell = CONTAINER_OF(changes, struct local_cell, changes);
	const char *fault = mac_bar_prbs(cell->mac, prbs);

	if (fault)
		return fault;
	phy_bar_prbs(cell->phy, prbs, slot_add(phy_indicated(cell->phy), 1));
	recorder_bar_prbs(cell->recorder, prbs);
	return NULL;
}

static void on_revised(struct reload_listener *listener)
{
	if (!phy_follow_config(CONTAINER_OF(listener, struct local_cell, reloads)->phy))
		log_error("out of memory");
}

static void on_barred(struct reload_listener *listener, const struct prb_set *prbs)
{
	bar_prbs(&CONTAINER_OF(listener, struct local_cell, reloads)->changes, prbs);
}

static void on_removed(struct reload_listener *listener, struct mac_ue_id ue)
{
	phy_detach(CONTAINER_OF(listener, struct local_cell, reloads)->phy, ue.rnti);
}

static void on_added(struct reload_listener *listener, struct mac_ue_id ue)
{
	if (!phy_attach(CONTAINER_OF(listener, struct local_cell, reloads)->phy, ue.ue_class,
			ue.ue_index, ue.rnti))
		log_error("the PHY has no place for UE 0x%04x", ue.rnti);
}

struct local_cell local_cell_of(const struct config *config, struct mac *mac, struct phy *phy,
				struct recorder *recorder)
{
	return (struct local_cell){{resize, bar_prbs},
				   {on_revised, on_barred, on_removed, on_added},
				   config,
				   mac,
				   phy,
				   recorder};
}
