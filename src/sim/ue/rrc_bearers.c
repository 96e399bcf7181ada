#include "sim/ue/rrc_bearers.h"

enum {
	DRB_PDCP_SN_BITS = 18 /* see struct rrc_radio_bearers */
};

static struct ue_bearer_settings settings_of(const struct sim_ue *ue,
					     const struct rlc_bearer_config *bearer,
					     struct ue_bearer_listener *listener)
{
	const struct config *config = ue->context->config;
	uint32_t class_index = ue->rrc->ue_class, index = bearer->id - 1U;
	struct ue_bearer_settings settings = {0};

	if (!bearer->is_srb && index < config->cell.ue_classes[class_index].bearer_count)
		settings = ue_bearer_of_class(config, class_index, index);
	settings.config = *bearer;
	settings.listener = listener;
	settings.pdcp_sn_bits = bearer->is_srb ? 0 : DRB_PDCP_SN_BITS;
	return settings;
}

bool ue_rrc_change_bearers(struct sim_ue *ue, const struct rrc_cell_group *group,
			   struct rrc_bearer_changes changes, struct ue_bearer_listener *listener,
			   int64_t now_ns)
{
	for (uint32_t lcid = LCID_SRB1; lcid <= LCID_LAST_DRB; lcid++)
		if (changes.released_lcids >> lcid & 1)
			ul_buffer_remove_bearer(ue->ul_buffer, lcid, now_ns);
	for (size_t i = 0; i < group->bearer_count; i++) {
		const struct rlc_bearer_config *bearer = &group->bearers[i];
		struct ue_bearer_settings settings = settings_of(ue, bearer, listener);

		if (changes.added_lcids >> bearer->lcid & 1) {
			if (!ul_buffer_add_bearer(ue->ul_buffer, &settings, now_ns))
				return false;
		} else if (group->reestablished_lcids >> bearer->lcid & 1) {
			ul_buffer_reestablish_bearer(ue->ul_buffer, bearer->lcid, now_ns);
		}
		ul_buffer_configure_channel(ue->ul_buffer, bearer);
	}
	return true;
}
