/* The MAC's side of mac/upper.h: it notes what it is told, and asserts that the DU may say so. */
#include <string.h>

#include "du/bench.h"

static struct scripted_ue *ue_at(struct mac *mac, uint32_t ue_index)
{
	ck_assert(ue_index < BENCH_UES && mac->ues[ue_index].exists);
	return &mac->ues[ue_index];
}

struct stats *mac_stats(struct mac *mac)
{
	return &mac->stats;
}

const char *mac_verdict_text(enum mac_verdict verdict)
{
	return verdict == MAC_DONE ? "done" : "refused";
}

const char *mac_set_system_information(struct mac *mac, uint32_t index,
				       const struct opaque *message)
{
	ck_assert_uint_eq(index, 0);
	mac->sib1 = *message;
	return NULL;
}

const char *mac_page(struct mac *mac, uint32_t ue_id, const struct opaque *message)
{
	mac->paged_ue_id = ue_id;
	mac->page = *message;
	return NULL;
}

void upper_open(struct mac *mac, struct upper_listener *listener)
{
	mac->upper = listener;
}

void upper_set_active(struct mac *mac, bool is_active)
{
	mac->is_active = is_active;
}

int64_t upper_now_ns(const struct mac *mac)
{
	return mac->now_ns;
}

enum mac_verdict upper_reserve_ue(struct mac *mac, uint16_t rnti, uint32_t class_index,
				  uint32_t *ue_index)
{
	ck_assert_uint_ne(rnti, 0);
	for (*ue_index = 0; *ue_index < BENCH_UES; ++*ue_index) {
		if (!mac->ues[*ue_index].exists) {
			mac->ues[*ue_index] =
				(struct scripted_ue){.exists = true, .class_index = class_index};
			return MAC_DONE;
		}
	}
	return MAC_NO_UE_INDEX;
}

enum mac_verdict upper_send_ccch(struct mac *mac, uint16_t rnti, const uint8_t *message,
				 size_t size)
{
	if (!size || size > UPPER_MAX_CCCH_BYTES)
		return MAC_BAD_SIZE;
	mac->ccch_rnti = rnti;
	mac->ccch.size = (uint16_t)size;
	memcpy(mac->ccch.bytes, message, size);
	return MAC_DONE;
}

void upper_release_ue(struct mac *mac, uint32_t ue_index)
{
	mac->upper->release_class(mac->upper, ue_at(mac, ue_index)->class_index);
	mac->ues[ue_index].exists = false;
}

void upper_commit_reconfiguration(struct mac *mac, uint32_t ue_index, uint32_t class_index)
{
	struct scripted_ue *ue = ue_at(mac, ue_index);

	mac->upper->release_class(mac->upper, ue->class_index);
	ue->class_index = class_index;
	ue->is_interim = false;
}

void upper_begin_reconfiguration(struct mac *mac, uint32_t ue_index, uint32_t interim_class,
				 uint32_t target_class)
{
	ck_assert_uint_lt(target_class, CONFIG_MAX_UE_CLASSES);
	upper_commit_reconfiguration(mac, ue_index, interim_class);
	mac->ues[ue_index].is_interim = true;
}

enum mac_verdict upper_add_bearer(struct mac *mac, uint32_t ue_index,
				  const struct rlc_bearer_config *config, uint32_t service)
{
	struct scripted_bearer *bearer = &ue_at(mac, ue_index)->bearers[config->lcid];

	ck_assert(!bearer->exists);
	*bearer = (struct scripted_bearer){.exists = true,
					   .config = *config,
					   .service = service,
					   .queue.free_bytes = BENCH_QUEUE_BYTES};
	return MAC_DONE;
}

void upper_set_rates(struct mac *mac, uint32_t ue_index, uint8_t lcid,
		     const struct upper_rates *rates)
{
	ue_at(mac, ue_index)->bearers[lcid].rates = *rates;
}

void upper_remove_bearer(struct mac *mac, uint32_t ue_index, uint8_t lcid)
{
	ue_at(mac, ue_index)->bearers[lcid] = (struct scripted_bearer){0};
}

enum mac_verdict upper_offer(struct mac *mac, uint32_t ue_index, uint8_t lcid, const uint8_t *sdu,
			     size_t size)
{
	struct scripted_bearer *bearer = &ue_at(mac, ue_index)->bearers[lcid];

	ck_assert(bearer->exists);
	if (!sdu || !size)
		return MAC_BAD_SIZE;
	if (size > bearer->queue.free_bytes)
		return MAC_QUEUE_FULL;
	bearer->queue.accepted++;
	bearer->queue.free_bytes -= (uint32_t)size;
	bearer->queue.waiting_bytes += (uint32_t)size;
	return MAC_DONE;
}

void upper_discard(struct mac *mac, uint32_t ue_index, uint8_t lcid, uint64_t first, uint64_t end)
{
	struct scripted_bearer *bearer = &ue_at(mac, ue_index)->bearers[lcid];

	ck_assert(first <= end && end <= bearer->queue.accepted);
	bearer->discard_first = first;
	bearer->discard_end = end;
}

struct upper_queue upper_queue(const struct mac *mac, uint32_t ue_index, uint8_t lcid)
{
	ck_assert(mac->ues[ue_index].exists);
	return mac->ues[ue_index].bearers[lcid].queue;
}
