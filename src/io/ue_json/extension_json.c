#include "io/ue_json/extension_json.h"

#include "io/ue_json/ue_json.h"
#include "method/extension.h"
#include "method/names.h"

static json_t *service_table_json(const struct service_table *service)
{
	const struct size_settings *sizes = &service->sizes;
	json_t *rows = json_array();

	for (size_t i = 0; i < service->table->count; i++)
		rows = ue_json_append(
			rows, json_pack("[if]", service->table->entry[i].qm,
					(double)service->table->entry[i].rate / MCS_RATE_ONE));
	return json_pack("{ss si so s{ss si sf si}}", "name", service->table->name, "id",
			 service->table->id, "qm_and_rate", rows, "tbs", "rule",
			 names_of_size_rules[sizes->rule], "size_set", sizes->set, "limit",
			 sizes->limit, "quantum", sizes->quantum);
}

static json_t *layout_table_json(const struct layout_table *table)
{
	json_t *rows = json_array();

	for (size_t i = 0; i < table->row_count; i++)
		rows = ue_json_append(
			rows, json_pack("{so so}", "blocks",
					ue_json_bits(table->rows[i].cbgs, table->cbgs), "units",
					ue_json_bits(table->rows[i].units, table->units)));
	return json_pack("{so}", "rows", rows);
}

static json_t *retransmission_json(const struct extension *extension,
				   const struct pxsch_config *pxsch)
{
	bool has_table = extension->layout >= LAYOUT_TABLE;
	json_t *tables;

	if (!pxsch->cbgs)
		return json_null();
	tables = json_array();
	for (size_t i = 0; i < extension->layout_table_count; i++)
		tables = ue_json_append(tables, layout_table_json(&extension->layout_tables[i]));
	return json_pack("{ss ss ss sb si ss so so}", "mapping",
			 names_of_mapping_forms[extension->mapping], "resent_blocks",
			 names_of_resent_forms[extension->resent], "split",
			 names_of_splits[extension->split], "version_per_block",
			 pxsch->extended.per_cbg, "unit_symbols", extension->unit_symbols, "layout",
			 has_table ? "table" : names_of_layouts[extension->layout], "layout_table",
			 has_table ? json_integer(extension->layout - LAYOUT_TABLE) : json_null(),
			 "layout_tables", tables);
}

static json_t *dch_json(const struct dch_layout *layout)
{
	const struct dch_settings *settings = &layout->settings;

	if (!dch_channel_count(layout))
		return json_null();
	return json_pack("{si ss ss ss si si si si}", "parts", settings->parts, "gap",
			 names_of_dch_gaps[settings->gap], "order",
			 names_of_dch_orders[settings->order], "cut",
			 names_of_dch_cuts[settings->cut], "first_prb", layout->first_prb,
			 "width_prbs", layout->width_prbs, "gap_prbs", layout->gap_prbs, "channels",
			 dch_channel_count(layout));
}

static double ratio_of(uint32_t thousandths)
{
	return (double)thousandths / UCI_CW_ONE;
}

static json_t *uci_json(const struct uci_cw_settings *uci)
{
	return json_pack("{ss ss si sf sf s[ff]}", "method", names_of_uci_methods[uci->method],
			 "counting", names_of_uci_countings[uci->counting], "ports", uci->ports,
			 "gamma", ratio_of(uci->gamma), "margin", ratio_of(uci->margin),
			 "codeword_margins", ratio_of(uci->codeword_margins[0]),
			 ratio_of(uci->codeword_margins[1]));
}

static json_t *uplink_and_word_json(const struct dedicated_config *dedicated)
{
	const struct extension *extension = dedicated->extension;

	return json_pack("{si so ss si si}", "ul_codewords", extension->codewords, "uci",
			 dedicated->uci.enabled ? uci_json(&extension->uci) : json_null(),
			 "rv_word", extension->rv.remaps ? "joint" : "versions-only", "self_words",
			 extension->rv.self_words, "soft_buffer_bits", extension->soft_buffer_bits);
}

json_t *extension_json(const struct dedicated_config *dedicated)
{
	const struct extension *extension = dedicated->extension;
	json_t *tables, *object;

	if (!extension)
		return json_null();
	tables = json_array();
	for (size_t i = 0; i < extension->table_count; i++)
		tables = ue_json_append(tables, service_table_json(&extension->tables[i]));
	object = json_pack(
		"{ss so so s{so so}}", "table_signal", names_of_table_ways[extension->table_way],
		"tables", tables, "retransmission",
		retransmission_json(extension, &dedicated->pxsch[DOWNLINK]), "dch", "dl",
		dch_json(&extension->dch[DOWNLINK]), "ul", dch_json(&extension->dch[UPLINK]));
	return ue_json_merge(object, uplink_and_word_json(dedicated));
}
