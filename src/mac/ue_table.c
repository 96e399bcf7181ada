#include "mac/ue_table.h"

#include "mac/bearers.h"
#include "mac/upper_ue.h"

const char *mac_verdict_text(enum mac_verdict verdict)
{
	static const char *const texts[] = {
		[MAC_DONE] = "done",
		[MAC_UNKNOWN_UE] = "no UE has that RNTI",
		[MAC_UNKNOWN_BEARER] = "the UE has no such bearer; they count from 0",
		[MAC_BAD_SIZE] = "a packet has 1 to 9216 bytes",
		[MAC_QUEUE_FULL] = "the bearer's queue is full",
		[MAC_BAD_RNTI] =
			"that RNTI is reserved, by NR or for the cell's own use; use another",
		[MAC_RNTI_TAKEN] = "another UE has that RNTI",
		[MAC_RNTI_LEAVING] =
			"the UE that had that RNTI is still on air; try again in a moment",
		[MAC_UE_CLASS_FULL] =
			"the group states one UE's SR or CSI resource, and has that UE",
		[MAC_NO_UE_INDEX] = "all planned PUCCH resources are taken; raise cell.spare_ues",
		[MAC_NO_MEMORY] = "memory is short",
		[MAC_OWNED_BY_CU] = "in a cell with f1, UEs and their packets come from the CU",
	};

	_Static_assert(PACKET_MAX_BYTES == 9216, "the text above names it");
	return texts[verdict];
}

static bool attach(struct mac *mac, uint32_t ue_index, uint32_t class_index, uint16_t rnti)
{
	mac->ues[ue_index] = bearers_create(mac, ue_index, class_index, rnti);
	if (!mac->ues[ue_index])
		return false;
	mac->ue_index_plus_one[rnti] = (uint16_t)(ue_index + 1);
	mac->requests.class_of[ue_index] = (uint8_t)class_index;
	cell_attach(mac->cell, ue_index, class_index, rnti);
	if (mac->has_phy)
		bearers_restart(mac->ues[ue_index]);
	return true;
}

bool ue_table_attach_configured(struct mac *mac)
{
	const struct cell_config *config = mac->config;
	uint32_t ue_index = 0;

	for (uint32_t class_index = 0; class_index < config->ue_class_count; class_index++)
		for (uint16_t i = 0; i < config->ue_classes[class_index].count; i++, ue_index++)
			if (config->ue_classes[class_index].attach == ATTACH_STATIC &&
			    !attach(mac, ue_index, class_index,
				    config->ue_classes[class_index].rnti + i))
				return false;
	return true;
}

struct mac_ue *ue_table_find(const struct mac *mac, uint16_t rnti)
{
	return mac->ue_index_plus_one[rnti] ? mac->ues[mac->ue_index_plus_one[rnti] - 1] : NULL;
}

/*
 * Whether a removed UE still holds this RNTI. A new UE would mistake its transmissions for its own.
 */
static bool is_leaving(const struct mac *mac, uint16_t rnti)
{
	for (size_t i = 0; i < mac->leaving_ues.count; i++)
		if (mac->ues[mac->leaving_ues.entries[i].item]->rnti == rnti)
			return true;
	return false;
}

uint16_t ue_table_free_rnti(const struct mac *mac, uint16_t from)
{
	while (!rrm_is_c_rnti(mac->config->rrm, from) || ue_table_find(mac, from) ||
	       is_leaving(mac, from))
		from++;
	return from;
}

static bool class_is_full(const struct mac *mac, const struct ue_class_config *ue_class)
{
	for (size_t ue_index = 0;
	     rrm_class_is_single(ue_class) && ue_index < mac->config->rrm->ue_capacity; ue_index++)
		if (mac->ues[ue_index] && mac->ues[ue_index]->ue_class == ue_class)
			return true;
	return false;
}

enum mac_verdict mac_check_rnti(const struct mac *mac, uint16_t rnti)
{
	if (!rrm_is_c_rnti(mac->config->rrm, rnti))
		return MAC_BAD_RNTI;
	if (ue_table_find(mac, rnti))
		return MAC_RNTI_TAKEN;
	return is_leaving(mac, rnti) ? MAC_RNTI_LEAVING : MAC_DONE;
}

uint32_t mac_free_ue_indices(struct mac *mac)
{
	uint32_t count = 0;

	ue_table_release_indices(mac);
	for (size_t ue_index = 0; ue_index < mac->config->rrm->ue_capacity; ue_index++)
		count += !mac->ues[ue_index];
	return count;
}

/*
 * The first free UE index that suits the class, or else the first free one, or else `ue_capacity`.
 */
static uint32_t choose_ue_index(const struct mac *mac, uint32_t class_index)
{
	uint32_t ue_capacity = mac->config->rrm->ue_capacity, first = ue_capacity;

	for (uint32_t ue_index = 0; ue_index < ue_capacity; ue_index++) {
		if (mac->ues[ue_index])
			continue;
		if (rrm_ue_index_suits(mac->config, class_index, ue_index))
			return ue_index;
		first = MIN(first, ue_index);
	}
	return first;
}

enum mac_verdict ue_table_add(struct mac *mac, uint32_t class_index, uint16_t rnti)
{
	uint32_t ue_index;

	ue_table_release_indices(mac);
	if (mac_check_rnti(mac, rnti) != MAC_DONE)
		return mac_check_rnti(mac, rnti);
	if (class_is_full(mac, rrm_class(mac->config, class_index)))
		return MAC_UE_CLASS_FULL;
	ue_index = choose_ue_index(mac, class_index);
	if (ue_index == mac->config->rrm->ue_capacity)
		return MAC_NO_UE_INDEX;
	return attach(mac, ue_index, class_index, rnti) ? MAC_DONE : MAC_NO_MEMORY;
}

enum mac_verdict mac_add_ue(struct mac *mac, uint32_t class_index, uint16_t *rnti)
{
	if (mac->config->f1.enabled)
		return MAC_OWNED_BY_CU;
	ue_table_release_indices(mac);
	if (!*rnti)
		*rnti = ue_table_free_rnti(mac, mac->config->ue_classes[class_index].rnti);
	return ue_table_add(mac, class_index, *rnti);
}

void ue_table_remove(struct mac *mac, struct mac_ue *ue)
{
	ue->leaving = true;
	mac->ue_index_plus_one[ue->rnti] = 0;
	cell_detach(mac->cell, ue->ue_index);
	heap_put(&mac->leaving_ues, ue->ue_index, mac->now.count);
	ue_table_release_indices(mac);
}

enum mac_verdict mac_remove_ue(struct mac *mac, uint16_t rnti)
{
	struct mac_ue *ue = ue_table_find(mac, rnti);

	if (mac->config->f1.enabled)
		return MAC_OWNED_BY_CU;
	if (!ue)
		return MAC_UNKNOWN_UE;
	ue_table_remove(mac, ue);
	return MAC_DONE;
}

/* Whether the slots scheduled before a UE left are over: they still expect its SR and CSI. */
static bool has_been_on_air(const struct mac *mac, int64_t slot_count)
{
	return !mac->has_phy ||
	       mac->now.count - slot_count > div_ceil(mac->config->phy.lead_symbols, SLOT_SYMBOLS);
}

void ue_table_release_indices(struct mac *mac)
{
	const struct heap_entry *first;

	while ((first = heap_top(&mac->leaving_ues)) && has_been_on_air(mac, first->key) &&
	       cell_vacate(mac->cell, first->item)) {
		uint32_t ue_index = first->item;

		heap_remove(&mac->leaving_ues, ue_index);
		bearers_destroy(mac->ues[ue_index]);
		mac->ues[ue_index] = NULL;
		if (mac->upper)
			upper_vacate(mac, ue_index);
	}
}

bool mac_ue_at(const struct mac *mac, uint32_t ue_index, struct mac_ue_id *id)
{
	const struct mac_ue *ue = mac->ues[ue_index];

	if (!ue || ue->leaving)
		return false;
	*id = (struct mac_ue_id){ue->rnti, ue->ue_index, mac->requests.class_of[ue_index]};
	return true;
}

bool mac_find_ue(const struct mac *mac, uint16_t rnti, struct mac_ue_id *id)
{
	return ue_table_find(mac, rnti) && mac_ue_at(mac, ue_table_find(mac, rnti)->ue_index, id);
}

struct explanation mac_explain(const struct mac *mac, uint32_t ue_index, enum direction direction)
{
	return cell_explain(mac->cell, ue_index, direction);
}

enum mac_verdict ue_table_verdict_of(enum sender_verdict verdict)
{
	static const enum mac_verdict verdicts[] = {
		[SENDER_QUEUED] = MAC_DONE,
		[SENDER_FULL] = MAC_QUEUE_FULL,
		[SENDER_BAD_SIZE] = MAC_BAD_SIZE,
		[SENDER_NO_MEMORY] = MAC_NO_MEMORY,
	};

	return verdicts[verdict];
}

enum mac_verdict mac_offer(struct mac *mac, uint16_t rnti, uint32_t bearer, const uint8_t *packet,
			   size_t size, int64_t after_ns)
{
	struct mac_ue *ue = ue_table_find(mac, rnti);
	struct p7_bytes bytes = {packet, (uint32_t)MIN(size, (size_t)UINT32_MAX)};

	if (mac->config->f1.enabled)
		return MAC_OWNED_BY_CU;
	if (!ue)
		return MAC_UNKNOWN_UE;
	if (bearer >= ue->ue_class->bearer_count)
		return MAC_UNKNOWN_BEARER;
	/* The arrival is kept within the slot, because air time stops when the PHY does. */
	return ue_table_verdict_of(bearers_offer(
		ue, bearer, bytes, mac->indicated_ns + CLAMP(after_ns, 0, mac->stats->slot_ns)));
}
