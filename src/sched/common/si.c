#include "sched/common/si.h"

void si_init(struct si_scheduler *si, const struct common_sender *sender)
{
	const struct common_config *config = &sender->params->config->common;

	si->sender = sender;
	si->sent.count = -SLOT_FRAME_NUMBERS;
	si->messages[0] = config->sib1;
	for (size_t i = 0; i < config->si_count; i++)
		si->messages[i + 1] = config->si[i].message;
}

const char *si_set_message(struct si_scheduler *si, uint32_t index, const struct opaque *message)
{
	const struct cell_params *params = si->sender->params;
	const struct common_config *config = &params->config->common;

	if (!params->carrier->common.enabled || index > config->si_count)
		return "the configuration has no such message";
	if (message->size > (index ? config->si[index - 1].message.size : config->sib1.size))
		return "it is longer than the configured one, for which there is known to be room";
	si->messages[index] = *message;
	return NULL;
}

bool si_schedule_sib1(const struct si_scheduler *si)
{
	if (!slot_is_due(si->sender->clock->now, si->sender->params->carrier->common.sib1))
		return false;
	common_broadcast(si->sender, COMMON_SIB1, COMMON_SI_RNTI, &si->messages[0]);
	return true;
}

void si_schedule_others(struct si_scheduler *si)
{
	const struct common_channels *common = &si->sender->params->carrier->common;
	struct slot now = si->sender->clock->now;
	uint32_t window = common_si_window(common, now);

	if (window < common->si_count &&
	    slot_since(now, si->sent) > slot_in_period(now, common->si_window_slots) &&
	    common_broadcast(si->sender, COMMON_SI, COMMON_SI_RNTI, &si->messages[window + 1]))
		si->sent = now;
}
