#include "config/methods.h"

#include <math.h>

#include "config/phrase.h"

#define NEEDS_EXTENDED "which the nr profile cannot signal; "

static bool has_corrections(const struct uci_config *uci)
{
	return uci->rate_ratio > 0 || uci->layer_alpha || uci->margin != 1 ||
	       uci->codeword_margins[0] != 1 || uci->codeword_margins[1] != 1 ||
	       uci->counting != UCI_COUNTING_LAYERS;
}

static bool check_nr_scheduler(struct document *document, const struct scheduler_config *scheduler)
{
	const struct {
		bool is_used;
		const char *key, *text;
	} limits[] = {
		{scheduler->layout > LAYOUT_END, "layout",
		 "this layout leaves gaps between symbols, " NEEDS_EXTENDED
		 "use auto, front or end"},
		{scheduler->mapping != MAPPING_FORM_AUTO, "mapping",
		 "this is a mapping indicator, " NEEDS_EXTENDED "use auto"},
		{scheduler->resent != RESENT_FORM_BITMAP, "resent_blocks",
		 "this resends blocks without naming them, " NEEDS_EXTENDED "use bitmap"},
		{scheduler->per_cbg, "version_per_block",
		 "this gives each block a version, " NEEDS_EXTENDED "use false"},
		{scheduler->code_block_groups != CONFIG_AUTO && scheduler->code_block_groups % 2,
		 "code_block_groups", "this is an odd number, " NEEDS_EXTENDED "use 2, 4, 6 or 8"},
		{scheduler->ul_codewords > 1, "ul_codewords",
		 "this is a second codeword, " NEEDS_EXTENDED "use 1"},
		{scheduler->uci.method != UCI_METHOD_LAYER_WEIGHTED, "uci_method",
		 "this sizes UCI on two codewords, " NEEDS_EXTENDED "leave it out"},
		{has_corrections(&scheduler->uci), "uci_corrections",
		 "these change the size of UCI, " NEEDS_EXTENDED "leave them out"},
		{scheduler->self_words == 1, "self_words",
		 "this divides a 3-bit word, " NEEDS_EXTENDED "leave it out"},
		{scheduler->soft_buffer_bits > 0, "soft_buffer_bits",
		 "this is a limit " NEEDS_EXTENDED "use 0"},
		{scheduler->dch.cut != DCH_CUT_TIME, "dch.cut",
		 "this shares a block's subcarriers, " NEEDS_EXTENDED "leave it out"},
	};

	for (size_t i = 0; i < COUNT_OF(limits); i++)
		if (limits[i].is_used)
			return document_blame(document,
					      phrase_of("scheduler.%s", limits[i].key).text,
					      "%s, or set profile: extended", limits[i].text);
	return true;
}

static bool settle_mapping(struct document *document, struct cell_config *config)
{
	struct scheduler_config *scheduler = &config->scheduler;
	bool has_table = scheduler->layout >= LAYOUT_TABLE;
	uint8_t cbgs = has_table ? config->layouts[scheduler->layout - LAYOUT_TABLE].table.cbgs : 0;

	if (scheduler->mapping == MAPPING_FORM_AUTO)
		scheduler->mapping =
			scheduler->layout == LAYOUT_AUTO ? MAPPING_FORM_INDEX : MAPPING_FORM_NONE;
	if (scheduler->mapping == MAPPING_FORM_NONE && scheduler->layout == LAYOUT_AUTO)
		return document_blame(
			document, "scheduler.mapping",
			"without an indicator the UE cannot follow layout: auto; name a "
			"layout, or use index or bitmap");
	if (scheduler->mapping == MAPPING_FORM_ROW &&
	    (!has_table || scheduler->resent != RESENT_FORM_BITMAP))
		return document_blame(
			document, "scheduler.mapping",
			"row lets a table's rows name the resent blocks; set layout to one "
			"under layouts, and leave resent_blocks out");
	if (has_table && scheduler->code_block_groups == CONFIG_AUTO)
		scheduler->code_block_groups = MAX(cbgs, 2);
	if (has_table && scheduler->code_block_groups < cbgs)
		return document_blame(document, "scheduler.code_block_groups",
				      "the layout's table names block %u; use at least that", cbgs);
	return true;
}

static bool settle_limit(struct document *document, struct service_config *service)
{
	struct size_settings *sizes = &service->sizes;
	struct phrase path = phrase_of("services.%s.tbs.limit", service->name);
	bool is_share = sizes->rule == SIZE_RULE_WITHIN_SHARE;
	double steps = sizes->limit * (is_share ? 1000 : 1);

	if (sizes->rule == SIZE_RULE_NONE)
		return true;
	if (sizes->limit == 0) {
		sizes->limit = is_share				      ? 0.05
			       : sizes->rule == SIZE_RULE_WITHIN_BITS ? 16
								      : service_set_top(sizes->set);
		return true;
	}
	if (fabs(steps - round(steps)) > 1e-9 || is_share != (sizes->limit < 1))
		return document_blame(document, path.text, "%g does not suit the rule; use %s",
				      sizes->limit,
				      is_share ? "a share in whole thousandths, as in 0.05"
					       : "a whole number of bits");
	if (service_rule_has_threshold(sizes->rule) && sizes->limit > service_set_top(sizes->set))
		return document_blame(document, path.text,
				      "%g is above the largest size of set %u; use at most %u",
				      sizes->limit, sizes->set, service_set_top(sizes->set));
	return true;
}

static bool settle_service(struct document *document, enum profile profile,
			   struct service_config *service)
{
	const struct mcs_table *table = service->mcs_table;
	struct phrase path = phrase_of("services.%s", service->name);

	if (!table)
		table = service->mcs_table =
			&mcs_tables[profile == PROFILE_NR ? MCS_QAM64 : MCS_EMBB4];
	if (profile == PROFILE_NR && table->id >= MCS_NR_TABLES)
		return document_blame(document, phrase_of("%s.mcs_table", path.text).text,
				      "%s is a table " NEEDS_EXTENDED
				      "use qam64, qam256 or qam64lowse, or set profile: extended",
				      table->name);
	if (profile == PROFILE_NR &&
	    (service->sizes.rule != SIZE_RULE_NONE || service->sizes.quantum > 1))
		return document_blame(document, phrase_of("%s.tbs", path.text).text,
				      "these are sizes " NEEDS_EXTENDED
				      "leave them out, or set profile: extended");
	if (service->mcs >= table->count)
		return document_blame(document, phrase_of("%s.mcs", path.text).text,
				      "%d is beyond table %s; use 0 to %d, or auto", service->mcs,
				      table->name, table->count - 1);
	return settle_limit(document, service);
}

static bool check_beta(struct document *document, enum uci_kind kind, double beta)
{
	uint32_t thousandths = (uint32_t)lround(beta * UCI_BETA_ONE),
		 next = uci_beta(kind, uci_beta_index(kind, thousandths));

	return beta == 0 || next == thousandths ||
	       document_blame(document,
			      kind == UCI_ACK ? "scheduler.uci_beta.ack" : "scheduler.uci_beta.csi",
			      "%g is not in the tables of TS 38.213 9.3; the next above is %g",
			      beta, (double)next / UCI_BETA_ONE);
}

static bool check_uci(struct document *document, const struct cell_config *config)
{
	const struct uci_config *uci = &config->scheduler.uci;

	if (!uci_is_alpha(uci->alpha_cap))
		return document_blame(document, "scheduler.uci_alpha",
				      "%g is not one of NR's; use 0.5, 0.65, 0.8 or 1",
				      uci->alpha_cap);
	if (config->scheduler.ul_codewords > config->carrier.layers[UPLINK] &&
	    config->profile == PROFILE_EXTENDED)
		return document_blame(document, "scheduler.ul_codewords",
				      "each codeword needs a layer; raise cell.layers.ul");
	return check_beta(document, UCI_ACK, uci->beta_ack) &&
	       check_beta(document, UCI_CSI_1, uci->beta_csi);
}

bool methods_settle(struct document *document, struct cell_config *config)
{
	uint8_t mini_slot = 0;

	for (size_t i = 0; i < config->service_count; i++) {
		struct service_config *service = &config->services[i];

		if (!settle_service(document, config->profile, service))
			return false;
		if (mini_slot && service->mini_slot && service->mini_slot != mini_slot)
			return document_blame(
				document, phrase_of("services.%s.mini_slot", service->name).text,
				"a cell has one length of mini-slot; use %u here too", mini_slot);
		mini_slot = MAX(mini_slot, service->mini_slot);
	}
	if (!check_uci(document, config))
		return false;
	return config->profile == PROFILE_NR ? check_nr_scheduler(document, &config->scheduler)
					     : settle_mapping(document, config);
}
