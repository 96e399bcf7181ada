#include "sim/ue/link_monitor.h"

enum {
	PREAMBLE_TRANS_MAX = 10, /* as in every SIB1 that rrc_read_sib1_message() accepts */

	/*
	 * A cell can drop a UE without a word, which the UE learns only when it next sends. This
	 * stands for the applications that make a phone do so.
	 */
	KEEP_ALIVE_MS = 2000,
};

/* Whether an SR is pending that has no resource, or has been sent sr-TransMax times. */
static bool sr_has_failed(struct link_monitor *monitor, struct sim_ue *ue, struct slot slot)
{
	const struct dedicated_config *dedicated = ue->rrc->dedicated;
	struct periodic when = ue->rrc->resources.sr.when;
	int64_t now_ns = slot_symbol_ns(slot, 0, dedicated->mu);

	if (when.period &&
	    (!slot_is_due(slot, when) || slot_before(slot, monitor->sr_allowed_from)))
		return false;
	sim_ue_catch_up(ue, now_ns);
	if (!ul_buffer_wants_grant(ue->ul_buffer, now_ns)) {
		monitor->sr_count = 0;
		return false;
	}
	monitor->sr_allowed_from = slot_add(slot, dedicated->mac.sr_prohibit_ms << dedicated->mu);
	return !when.period || monitor->sr_count++ >= dedicated->mac.sr_trans_max;
}

static bool is_neglected(const struct link_monitor *monitor, const struct sim_ue *ue,
			 struct slot slot)
{
	return slot.count - MAX(monitor->connected.count, ue->last_heard.count) >
	       KEEP_ALIVE_MS << ue->rrc->dedicated->mu;
}

/* A grant for new data resolves the contention (TS 38.321 5.1.5), or makes it needless (5.4.4). */
enum link_verdict link_monitor_run(struct link_monitor *monitor, struct sim_ue *ue,
				   struct ra_ue *ra_ue, struct slot slot)
{
	bool lacks_grant;

	if (monitor->serial != ue->serial) {
		ra_ue->settings.counters->rrc.c_rnti_accesses += ra_ue->state == RA_UE_CONTENDS;
		monitor->serial = ue->serial;
		monitor->sr_count = 0;
		ra_ue_stop(ra_ue);
	}
	if (ra_ue->state != RA_UE_IDLE)
		return ra_ue_has_failed(ra_ue, slot, PREAMBLE_TRANS_MAX) ? LINK_FAILED : LINK_HOLDS;
	lacks_grant = sr_has_failed(monitor, ue, slot);
	if (lacks_grant || is_neglected(monitor, ue, slot))
		ra_ue_start(ra_ue, slot, ue->rrc->resources.rnti);
	return lacks_grant && ue->rrc->resources.sr.when.period ? LINK_SR_FAILED : LINK_HOLDS;
}
