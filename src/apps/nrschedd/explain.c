#include "apps/nrschedd/explain.h"

#include <math.h>

#include "apps/nrschedd/server.h"
#include "config/phrase.h"
#include "util/options.h"

/* One direction's explanation, with copies of its names, since a reload may change them. */
struct answer {
	struct explanation facts;
	struct phrase keys[LIMITING_CAUSES]; /* that would help; empty for none */
	struct phrase holder, bottleneck_key;
};

struct question {
	struct cell_query query;
	uint16_t rnti;
	bool is_known, has_phy;
	struct answer answers[DIRECTIONS];
};

static const struct {
	const char *name, *text;
} reasons[LIMITING_CAUSES] = {
	[CAUSE_NO_DATA] = {"no-data", "nothing waits, as far as the cell knows"},
	[CAUSE_ASLEEP] = {"asleep", "data has waited while DRX had the UE asleep"},
	[CAUSE_NO_HARQ] = {"no-harq-process",
			   "all 16 processes were busy; feedback is late or lost"},
	[CAUSE_MAXIMUM_RATE] = {"maximum-rate", "a bearer is at its service's maximum_mbps"},
	[CAUSE_SLICE_LIMIT] = {"slice-limit", "its slice is at its max_share"},
	[CAUSE_NO_PDCCH] = {"no-pdcch-room", "a DCI for it found no free CCEs"},
	[CAUSE_NO_PUCCH] = {"no-pucch-room", "no PUCCH was free for its HARQ-ACK"},
	[CAUSE_POOR_CHANNEL] = {"poor-cqi", "its channel is weak, or its blocks do not arrive"},
	[CAUSE_OTHERS] = {"others-wait", "it shares the cell with other UEs, by the policy"},
};

static const struct {
	const char *name, *title;
} resources[SHARED_RESOURCES] = {
	[RESOURCE_PRBS] = {"prbs", "PRBs"},
	[RESOURCE_PDCCH] = {"pdcch", "PDCCH's CCEs"},
	[RESOURCE_PUCCH] = {"pucch", "PUCCHs for HARQ-ACK"},
};

/* The key that gives the whole cell more of a resource. */
static struct phrase supply_key(const struct cell_config *config, enum shared_resource resource,
				enum direction direction)
{
	bool is_uplink = resource == RESOURCE_PUCCH || direction == UPLINK;

	if (resource == RESOURCE_PDCCH)
		return phrase_of("cell.pdcch_symbols");
	if (is_uplink && config->carrier.duplex == DUPLEX_TDD)
		return phrase_of("cell.tdd.pattern");
	return phrase_of("cell.bandwidth_mhz");
}

/* A guarantee takes PRBs from another service under every policy, but not from its own. */
static struct phrase bottleneck_key(const struct cell_config *config,
				    const struct explanation *facts, enum direction direction)
{
	const struct bottleneck *bottleneck = &facts->bottleneck;

	if (bottleneck->resource == RESOURCE_PRBS && bottleneck->service != facts->service)
		return phrase_of("services.%s.guaranteed_mbps",
				 config->services[facts->service].name);
	return supply_key(config, bottleneck->resource, direction);
}

static void add_names(struct answer *answer, const struct cell_config *config,
		      enum direction direction)
{
	const struct explanation *facts = &answer->facts;

	answer->keys[CAUSE_ASLEEP] =
		phrase_of("%s.drx.cycle_ms", config->f1.enabled ? "f1" : "ues.N");
	answer->keys[CAUSE_NO_HARQ] = phrase_of("phy.lead_symbols");
	answer->keys[CAUSE_MAXIMUM_RATE] =
		phrase_of("services.%s.maximum_mbps", config->services[facts->capped_service].name);
	if (facts->capped_slice)
		answer->keys[CAUSE_SLICE_LIMIT] = phrase_of(
			"slices.%s.max_share", config->slices[facts->capped_slice - 1].name);
	answer->keys[CAUSE_NO_PDCCH] = supply_key(config, RESOURCE_PDCCH, direction);
	answer->keys[CAUSE_NO_PUCCH] = supply_key(config, RESOURCE_PUCCH, direction);
	if (!facts->bottleneck.exists)
		return;
	answer->holder = phrase_of("%s", config->services[facts->bottleneck.service].name);
	answer->bottleneck_key = bottleneck_key(config, facts, direction);
}

static bool look(struct cell_query *query, struct slot_path *path)
{
	struct question *question = CONTAINER_OF(query, struct question, query);
	struct mac_ue_id ue;

	question->has_phy = slot_path_has_slot_within(path, CAUSE_MEMORY_MS * NS_PER_MS);
	question->is_known = mac_find_ue(slot_path_mac(path), question->rnti, &ue);
	for (enum direction direction = 0; question->is_known && direction < DIRECTIONS;
	     direction++) {
		struct answer *answer = &question->answers[direction];

		answer->facts = mac_explain(slot_path_mac(path), ue.ue_index, direction);
		add_names(answer, &slot_path_config(path)->cell, direction);
	}
	return true;
}

static json_t *reason_json(const char *name, const char *text, const char *key)
{
	return json_pack("{ss ss ss?}", "reason", name, "text", text, "key", *key ? key : NULL);
}

static double rounded(float share)
{
	return round(1000.0 * share) / 1000;
}

static json_t *bottleneck_json(const struct answer *answer)
{
	const struct bottleneck *found = &answer->facts.bottleneck;
	struct phrase text = phrase_of(
		"the %s ran out: service %s has %.0f%%, UE 0x%04x %.0f%%, this UE %.0f%%",
		resources[found->resource].title, answer->holder.text, 100.0 * found->service_share,
		found->rnti, 100.0 * found->ue_share, 100.0 * found->own_share);

	return json_pack("{ss ss sf si sf sf ss ss}", "resource", resources[found->resource].name,
			 "service", answer->holder.text, "service_share",
			 rounded(found->service_share), "rnti", found->rnti, "ue_share",
			 rounded(found->ue_share), "own_share", rounded(found->own_share), "key",
			 answer->bottleneck_key.text, "text", text.text);
}

static json_t *direction_json(const struct answer *answer, bool has_phy)
{
	const struct explanation *facts = &answer->facts;
	json_t *list = json_array();

	if (!has_phy)
		json_array_append_new(list,
				      reason_json("no-phy", "no PHY is asking for slots", ""));
	FOR_EACH_BIT(i, has_phy ? facts->causes : 0)
		json_array_append_new(
			list, reason_json(reasons[i].name, reasons[i].text, answer->keys[i].text));
	return json_pack("{so so? sf sI si sf si si}", "reasons", list, "bottleneck",
			 has_phy && facts->bottleneck.exists ? bottleneck_json(answer) : NULL,
			 "prb_load", has_phy ? rounded(facts->prb_load) : 0, "waiting_bytes",
			 (json_int_t)facts->waiting_bytes, "other_ues_waiting", facts->rivals,
			 "sinr_db", round(10.0 * facts->sinr_db) / 10, "mcs", facts->mcs,
			 "harq_busy", facts->harq_busy);
}

json_t *explain_json(struct query_runner *runner, const char *arguments)
{
	struct question question = {.query = {look}};
	uint64_t rnti;

	if (!options_read_integer(arguments, &rnti) || rnti > UINT16_MAX)
		return server_refusal("an RNTI is a number up to 65535, as in 17921 or 0x4601");
	question.rnti = (uint16_t)rnti;
	if (!query_runner_run(runner, &question.query))
		return server_refusal("the daemon is stopping");
	if (!question.is_known)
		return server_refusal(mac_verdict_text(MAC_UNKNOWN_UE));
	return json_pack("{si so so}", "rnti", question.rnti, "dl",
			 direction_json(&question.answers[DOWNLINK], question.has_phy), "ul",
			 direction_json(&question.answers[UPLINK], question.has_phy));
}
