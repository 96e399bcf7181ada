#include "reload/reload.h"

#include <stdio.h>
#include <string.h>

#include "rrm/rrm.h"
#include "util/log.h"

void reload_init(struct reload *reload, struct config *config, struct mac *mac,
		 struct reload_listener *listener)
{
	*reload = (struct reload){config, mac, .listener = listener};
	for (size_t i = 0; i < config->cell.ue_class_count; i++)
		reload->listed[i] = config->cell.ue_classes[i].count;
}

/* Of the group's UE number `index`: its RNTI if the file states it, and otherwise 0. */
static uint16_t stated_rnti(struct listing listing, uint32_t index)
{
	return listing.first_rnti ? (uint16_t)(listing.first_rnti + index) : 0;
}

/* By `ue add`, before the file had it. */
static bool is_there(const struct reload *reload, uint32_t group, uint16_t rnti)
{
	struct mac_member ue;

	return rnti && mac_find_ue(reload->mac, rnti, &ue) && ue.ue_class == group;
}

static bool has_room(const struct reload *reload, const struct revision *revision,
		     struct config_error *error)
{
	uint32_t wanted = 0, seats = mac_free_ue_indices(reload->mac);

	for (uint32_t group = 0; group < revision->config->cell.ue_class_count; group++) {
		for (uint32_t i = reload->listed[group]; i < revision->listings[group].count; i++) {
			uint16_t rnti = stated_rnti(revision->listings[group], i);
			enum mac_verdict verdict =
				rnti ? mac_check_rnti(reload->mac, rnti) : MAC_DONE;

			if (is_there(reload, group, rnti))
				continue;
			wanted++;
			if (verdict == MAC_DONE)
				continue;
			snprintf(error->text, sizeof(error->text), "ues: 0x%04x of \"%s\": %s",
				 rnti, revision->config->cell.ue_classes[group].name,
				 mac_verdict_text(verdict));
			return false;
		}
	}
	snprintf(error->text, sizeof(error->text),
		 "ues: %u more need seats, and %u are free; remove others in a reload before, or "
		 "restart the daemon and the PHY",
		 wanted, seats);
	return wanted <= seats;
}

/* The highest RNTIs go first; where they are stated, those that the file no longer covers. */
static uint32_t shrink(const struct reload *reload, uint32_t group, struct listing listing)
{
	uint32_t listed = reload->listed[group], removed = 0;
	uint32_t top = listing.first_rnti ? listing.first_rnti + listed : LAST_C_RNTI + 1U;
	uint32_t bottom = stated_rnti(listing, listing.count);
	struct mac_member ue;

	for (uint32_t rnti = top; rnti-- > bottom && listing.count + removed < listed;) {
		if (!mac_find_ue(reload->mac, (uint16_t)rnti, &ue) || ue.ue_class != group)
			continue;
		mac_remove_ue(reload->mac, ue.rnti);
		reload->listener->removed(reload->listener, ue);
		removed++;
	}
	return removed;
}

static uint32_t grow(const struct reload *reload, uint32_t group, struct listing listing)
{
	uint32_t added = 0;

	for (uint32_t i = reload->listed[group]; i < listing.count; i++) {
		struct mac_member ue = {.rnti = stated_rnti(listing, i)};
		enum mac_verdict verdict;

		if (is_there(reload, group, ue.rnti))
			continue;
		verdict = mac_add_ue(reload->mac, group, &ue.rnti);
		if (verdict != MAC_DONE) {
			log_error("cannot add a UE of \"%s\": %s",
				  reload->config->cell.ue_classes[group].name,
				  mac_verdict_text(verdict));
			break;
		}
		mac_find_ue(reload->mac, ue.rnti, &ue);
		reload->listener->added(reload->listener, ue);
		added++;
	}
	return added;
}

/* Groups with stated RNTIs grow first, so that no other takes one of those. */
static struct reload_outcome resize(struct reload *reload, const struct listing *listings)
{
	struct reload_outcome outcome = {0};
	uint32_t groups = reload->config->cell.ue_class_count;

	for (uint32_t group = 0; group < groups; group++)
		outcome.removed += shrink(reload, group, listings[group]);
	for (uint32_t group = 0; group < groups; group++)
		outcome.added +=
			listings[group].first_rnti ? grow(reload, group, listings[group]) : 0;
	for (uint32_t group = 0; group < groups; group++) {
		outcome.added +=
			listings[group].first_rnti ? 0 : grow(reload, group, listings[group]);
		reload->listed[group] = listings[group].count;
	}
	return outcome;
}

bool reload_apply(struct reload *reload, const struct revision *revision,
		  struct reload_outcome *outcome, struct config_error *error)
{
	const struct prb_set *blocked = &revision->config->cell.scheduler.barred_prbs;
	bool blocks_others =
		memcmp(blocked, &reload->config->cell.scheduler.barred_prbs, sizeof(*blocked)) != 0;

	if (!has_room(reload, revision, error))
		return false;
	revision_commit(revision, reload->config);
	mac_follow_config(reload->mac);
	reload->listener->revised(reload->listener);
	if (blocks_others)
		reload->listener->blocked(reload->listener, blocked);
	*outcome = resize(reload, revision->listings);
	return true;
}
