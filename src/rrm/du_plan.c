/*
 * A DU knows no UE at its start. What all UEs share is planned for templates: each service, on the
 * most able UE, and on the least able while the table of profiles has room.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rrm/builder.h"
#include "rrm/drb.h"
#include "rrm/profile_draft.h"

_Static_assert(1 + CONFIG_MAX_SERVICES <= CONFIG_MAX_UE_CLASSES, "each service has a template");

static void add_template(const struct cell_config *config, const struct ue_capability *capability,
			 uint8_t index)
{
	const struct service_config *service = &config->services[index];
	struct rrm_profile draft;

	draft_begin(&draft, config, capability);
	draft_add_srb(&draft, config, LCID_SRB2);
	draft_add_bearer(&draft,
			 (struct bearer_config){.service = index,
						.lcid = LCID_FIRST_DRB,
						.lcg = drb_lcg(config, index, service)},
			 service);
	draft_fit(&draft, config, capability, config->f1.grant_free_ues > 0);
	draft_install(&draft, config->rrm, config->rrm->du.count++);
}

void rrm_draft_templates(const struct cell_config *config)
{
	const struct ue_capability least = rrc_least_capability();
	const struct ue_capability most = {.features = config->f1.ue_features,
					   .processing = 1,
					   .max_layers = {UINT8_MAX, UINT8_MAX},
					   .has_dl_qam256 = true};
	struct rrm_profile setup;

	draft_begin_interim(&setup, config);
	draft_install(&setup, config->rrm, config->rrm->du.count++);
	profile_hold(config, PROFILE_OF_SETUP);
	for (uint8_t service = 0; service < config->service_count; service++) {
		if (service == config->f1.signalling_service)
			continue;
		add_template(config, &most, service);
		if (config->rrm->du.count + config->service_count - service <=
		    CONFIG_MAX_UE_CLASSES)
			add_template(config, &least, service);
	}
}

static bool check_broadcast(struct rrm_builder *builder)
{
	const struct cell_config *config = builder->config;
	const struct carrier *carrier = &builder->rrm->carrier;
	struct rrc_sib1 sib1 = {config->f1.identity, config->f1.power, {0}};
	uint8_t bytes[RRC_SIB1_MAX_BYTES];

	for (size_t i = 0; i < config->common.si_count; i++) {
		const struct opaque *message = &config->common.si[i].message;
		char key[64];

		sib1.sib_types[i] = rrc_first_sib_type(message->bytes, message->size);
		snprintf(key, sizeof(key), "common.system_information.%zu", i);
		if (!sib1.sib_types[i])
			return rrm_refuse(builder, key,
					  "SIB1 must name its first SIB, and it has none; give a "
					  "BCCH-DL-SCH message of TS 38.331");
	}
	if (!rrc_write_sib1_message(&sib1, carrier, bytes))
		return rrm_refuse(
			builder, "cell",
			"SIB1 cannot describe this carrier; state a band, a bandwidth and "
			"a TDD pattern of TS 38.331");
	return rrm_common_messages_fit(config, carrier, carrier->common.coreset.prbs.count) ||
	       rrm_refuse(builder, "cell.tdd.pattern",
			  "no slot holds an RRCSetup of %u bytes in CORESET 0; add a D slot, or "
			  "widen the band",
			  config->common.setup.size);
}

/* Real UEs attach to a DU, so what no standard UE could use is refused. */
bool rrm_finish_du(struct rrm_builder *builder)
{
	struct rrm_config *rrm = builder->rrm;

	if (rrm->warning_count) {
		*builder->error = rrm->warnings[0];
		return false;
	}
	if (rrm_sr_edge_prbs(rrm) + rrm_sps_edge_prbs(rrm) >= COMMON_ACK_EDGE_PRBS)
		return rrm_refuse(builder, rrm->sps_ues ? "f1.grant_free_ues" : "f1.max_ues",
				  "the PUCCH resources of SR and SPS cover those of Msg4's "
				  "HARQ-ACK; use fewer UEs, or a longer cell.sr_period_slots");
	return check_broadcast(builder);
}

void rrm_blame_template(const struct cell_config *config, struct rrm_error *error)
{
	static const char prefix[] = "ues.";
	const struct ue_class_config *template;
	uint8_t service;
	char *rest;

	if (strncmp(error->key, prefix, strlen(prefix)) != 0)
		return;
	template = rrm_class(config, strtoul(error->key + strlen(prefix), &rest, 10));
	service = template->bearers[template->bearer_count - 1].service;
	if (strcmp(rest, ".drx.on_ms") == 0)
		snprintf(error->key, sizeof(error->key), "f1.drx.on_ms");
	else if (service >= config->f1.signalling_service)
		snprintf(error->key, sizeof(error->key), "cell");
	else
		snprintf(error->key, sizeof(error->key), "services.%s",
			 config->services[service].name);
}
