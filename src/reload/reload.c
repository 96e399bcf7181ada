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

/* The RNTI of the class's UE number `index` if the file states it, and otherwise 0. */
static uint16_t stated_rnti(struct listing listing, uint32_t index)
{
	return listing.first_rnti ? (uint16_t)(listing.first_rnti + index) : 0;
}

/* Whether `ue add` attached this UE before the file listed it. */
static bool is_attached(const struct reload *reload, uint32_t class_index, uint16_t rnti)
{
	struct mac_ue_id ue;

	return rnti && mac_find_ue(reload->mac, rnti, &ue) && ue.ue_class == class_index;
}

static bool has_room(const struct reload *reload, const struct revision *revision,
		     struct config_error *error)
{
	uint32_t wanted = 0, free_indices = mac_free_ue_indices(reload->mac);

	for (uint32_t class_index = 0; class_index < revision->config->cell.ue_class_count;
	     class_index++) {
		for (uint32_t i = reload->listed[class_index];
		     i < revision->listings[class_index].count; i++) {
			uint16_t rnti = stated_rnti(revision->listings[class_index], i);
			enum mac_verdict verdict =
				rnti ? mac_check_rnti(reload->mac, rnti) : MAC_DONE;

			if (is_attached(reload, class_index, rnti))
				continue;
			wanted++;
			if (verdict == MAC_DONE)
				continue;
			snprintf(error->text, sizeof(error->text), "ues: 0x%04x of \"%s\": %s",
				 rnti, revision->config->cell.ue_classes[class_index].name,
				 mac_verdict_text(verdict));
			return false;
		}
	}
	snprintf(error->text, sizeof(error->text),
		 "ues: %u more need seats, and %u are free; remove others in a reload before, or "
		 "restart the daemon and the PHY",
		 wanted, free_indices);
	return wanted <= free_indices;
}

/*
 * Removes a class's surplus UEs: the highest RNTIs or, if they are stated, those no longer listed.
 */
static uint32_t shrink(const struct reload *reload, uint32_t class_index, struct listing listing)
{
	uint32_t listed = reload->listed[class_index], removed = 0;
	uint32_t top = listing.first_rnti ? listing.first_rnti + listed : LAST_C_RNTI + 1U;
	uint32_t bottom = stated_rnti(listing, listing.count);
	struct mac_ue_id ue;

	for (uint32_t rnti = top; rnti-- > bottom && listing.count + removed < listed;) {
		if (!mac_find_ue(reload->mac, (uint16_t)rnti, &ue) || ue.ue_class != class_index)
			continue;
		mac_remove_ue(reload->mac, ue.rnti);
		reload->listener->removed(reload->listener, ue);
		removed++;
	}
	return removed;
}

static uint32_t grow(const struct reload *reload, uint32_t class_index, struct listing listing)
{
	uint32_t added = 0;

	for (uint32_t i = reload->listed[class_index]; i < listing.count; i++) {
		struct mac_ue_id ue = {.rnti = stated_rnti(listing, i)};
		enum mac_verdict verdict;

		if (is_attached(reload, class_index, ue.rnti))
			continue;
		verdict = mac_add_ue(reload->mac, class_index, &ue.rnti);
		if (verdict != MAC_DONE) {
			log_error("cannot add a UE of \"%s\": %s",
				  reload->config->cell.ue_classes[class_index].name,
				  mac_verdict_text(verdict));
			break;
		}
		mac_find_ue(reload->mac, ue.rnti, &ue);
		reload->listener->added(reload->listener, ue);
		added++;
	}
	return added;
}

/* Classes with stated RNTIs grow first, so that no other class uses one of those. */
static struct reload_outcome resize(struct reload *reload, const struct listing *listings)
{
	struct reload_outcome outcome = {0};
	uint32_t class_count = reload->config->cell.ue_class_count;

	for (uint32_t class_index = 0; class_index < class_count; class_index++)
		outcome.removed += shrink(reload, class_index, listings[class_index]);
	for (uint32_t class_index = 0; class_index < class_count; class_index++)
		outcome.added += listings[class_index].first_rnti
					 ? grow(reload, class_index, listings[class_index])
					 : 0;
	for (uint32_t class_index = 0; class_index < class_count; class_index++) {
		outcome.added += listings[class_index].first_rnti
					 ? 0
					 : grow(reload, class_index, listings[class_index]);
		reload->listed[class_index] = listings[class_index].count;
	}
	return outcome;
}

bool reload_apply(struct reload *reload, const struct revision *revision,
		  struct reload_outcome *outcome, struct config_error *error)
{
	const struct prb_set *barred = &revision->config->cell.scheduler.barred_prbs;
	bool has_new_barring =
		memcmp(barred, &reload->config->cell.scheduler.barred_prbs, sizeof(*barred)) != 0;

	if (!has_room(reload, revision, error))
		return false;
	revision_commit(revision, reload->config);
	mac_follow_config(reload->mac);
	reload->listener->revised(reload->listener);
	if (has_new_barring)
		reload->listener->barred(reload->listener, barred);
	*outcome = resize(reload, revision->listings);
	return true;
}
