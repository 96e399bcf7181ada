#include "reload/signalled.h"

#include <string.h>

#include "io/ue_json/ue_json.h"
#include "rrm/rrm.h"

static bool pools_differ(const struct pucch_pool *a, const struct pucch_pool *b)
{
	return memcmp(a, b, offsetof(struct pucch_pool, per_slot) + sizeof(a->per_slot)) != 0;
}

static const char *changed_part(const struct rrm_config *a, const struct rrm_config *b)
{
	if (pools_differ(&a->urgent_sr, &b->urgent_sr) || pools_differ(&a->sr, &b->sr))
		return "the plan of scheduling requests, which follows the deadlines";
	if (pools_differ(&a->csi, &b->csi) ||
	    pools_differ(&a->short_csi.pool, &b->short_csi.pool) || pools_differ(&a->srs, &b->srs))
		return "the plan of CSI reports and sounding";
	if (a->mini_slot != b->mini_slot)
		return "the length of mini-slots";
	if (a->sps_ues != b->sps_ues || a->first_mcs_rnti != b->first_mcs_rnti)
		return "the plan of RNTIs and grant-free resources";
	return NULL;
}

/*
 * Compares a UE's settings as an RRC layer reads them, except for the bearers: their priority is
 * only informative.
 */
static bool ue_settings_differ(const struct config *old, const struct config *new,
			       struct mac_ue_id ue, struct phrase *what)
{
	json_t *before = ue_json_settings(old, ue), *after = ue_json_settings(new, ue), *value;
	const char *key, *changed = before && after ? NULL : "the settings";

	json_object_foreach(before, key, value)
		if (!changed && strcmp(key, "bearers") != 0 &&
		    !json_equal(value, json_object_get(after, key)))
			changed = key;
	if (changed)
		*what = phrase_of("%s of the group \"%s\"", changed,
				  old->cell.ue_classes[ue.ue_class].name);
	json_decref(before);
	json_decref(after);
	return changed != NULL;
}

/*
 * Two UEs of each class are enough, its first and the last spare one: the others differ only by
 * their place in the pools.
 */
bool signalled_differs(const struct config *old, const struct config *new, struct phrase *what)
{
	const char *part = changed_part(old->cell.rrm, new->cell.rrm);
	uint16_t first = 0, last = old->cell.rrm->ue_capacity - 1;

	if (part) {
		*what = phrase_of("%s", part);
		return true;
	}
	if (old->cell.f1.enabled)
		return false; /* its profiles stay as they were configured */
	for (uint32_t class_index = 0; class_index < old->cell.ue_class_count; class_index++) {
		struct mac_ue_id ue = {old->cell.ue_classes[class_index].rnti, MIN(first, last),
				       (uint8_t)class_index};
		struct mac_ue_id spare = {ue.rnti, last, ue.ue_class};

		if (ue_settings_differ(old, new, ue, what) ||
		    ue_settings_differ(old, new, spare, what))
			return true;
		first = (uint16_t)(first + old->cell.ue_classes[class_index].count);
	}
	return false;
}
