#include "apps/nrschedd/explain.h"

#include <math.h>

#include "apps/nrschedd/server.h"
#include "util/options.h"

struct question {
	struct cell_query query;
	uint16_t rnti;
	bool is_known, has_phy;
	struct explanation answers[DIRECTIONS];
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

static bool look(struct cell_query *query, struct slot_path *path)
{
	struct question *question = CONTAINER_OF(query, struct question, query);
	struct mac_ue_id ue;

	question->has_phy = slot_path_latest(path) != NULL;
	question->is_known = mac_find_ue(slot_path_mac(path), question->rnti, &ue);
	for (enum direction direction = 0; question->is_known && direction < DIRECTIONS;
	     direction++)
		question->answers[direction] =
			mac_explain(slot_path_mac(path), ue.ue_index, direction);
	return true;
}

static json_t *reason_json(const char *name, const char *text)
{
	return json_pack("{ss ss}", "reason", name, "text", text);
}

static json_t *direction_json(const struct explanation *answer, bool has_phy)
{
	json_t *list = json_array();

	if (!has_phy)
		json_array_append_new(list, reason_json("no-phy", "no PHY is asking for slots"));
	FOR_EACH_BIT(i, has_phy ? answer->causes : 0)
		json_array_append_new(list, reason_json(reasons[i].name, reasons[i].text));
	return json_pack("{so sI si sf si si}", "reasons", list, "waiting_bytes",
			 (json_int_t)answer->waiting_bytes, "other_ues_waiting", answer->rivals,
			 "sinr_db", round(10.0 * answer->sinr_db) / 10, "mcs", answer->mcs,
			 "harq_busy", answer->harq_busy);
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
