#include "sched/common/paging.h"

const char *paging_add(struct paging_scheduler *paging, uint32_t ue_id,
		       const struct opaque *message)
{
	const struct common_channels *common = &paging->sender->params->carrier->common;

	if (!common->enabled)
		return "the cell has no common channels; configure common.sib1";
	if (message->size > common->paging_bytes)
		return "it does not fit a paging occasion";
	for (struct page *page = paging->pages; page < paging->pages + PAGING_MAX_WAITING; page++) {
		if (!page->when.period) {
			*page = (struct page){common_paging_occasion(common, ue_id),
					      paging->serial++, *message};
			return NULL;
		}
	}
	return "64 pages wait already";
}

/* An occasion has one message, so the oldest goes and the others wait a cycle. */
void paging_schedule(struct paging_scheduler *paging)
{
	const struct common_channels *common = &paging->sender->params->carrier->common;
	struct slot now = paging->sender->clock->now;
	uint32_t in_frame = slot_in_frame(now, common->mu);
	struct page *oldest = NULL;

	if (in_frame != common->paging_slots[0] && in_frame != common->paging_slots[1])
		return;
	for (struct page *page = paging->pages; page < paging->pages + PAGING_MAX_WAITING; page++)
		if (slot_is_due(now, page->when) && (!oldest || page->serial < oldest->serial))
			oldest = page;
	if (oldest &&
	    common_broadcast(paging->sender, COMMON_PAGING, COMMON_P_RNTI, &oldest->message)) {
		oldest->when.period = 0;
		paging->stats->pages++;
	}
}
