/* The calculations of the scheduling methods. */
#include "apps/nrschedctl/kind.h"
#include "method/dch.h"
#include "method/layout.h"
#include "method/names.h"
#include "method/service.h"

enum service_input {
	SERVICE_TABLE,
	SERVICE_MCS,
	SERVICE_RES,
	SERVICE_LAYERS,
	SERVICE_QUANTUM,
	SERVICE_SET,
	SERVICE_RULE,
	SERVICE_LIMIT,
};

static const char *rule_name(uint32_t rule)
{
	return names_of_size_rules[rule];
}

static bool check_service(const uint32_t *value, struct kind_fault *fault)
{
	const struct mcs_table *table = &mcs_tables[value[SERVICE_TABLE]];
	uint32_t rule = value[SERVICE_RULE], limit = value[SERVICE_LIMIT];
	uint32_t top = service_set_top(value[SERVICE_SET]);

	if (value[SERVICE_MCS] >= table->count)
		return kind_refuse(fault, SERVICE_MCS, "is beyond table %s; use 0 to %d",
				   table->name, table->count - 1);
	if (rule == SIZE_RULE_WITHIN_SHARE)
		return limit < KIND_ONE ||
		       kind_refuse(fault, SERVICE_LIMIT, "is not a share; use one such as 0.05");
	if (rule != SIZE_RULE_NONE && limit % KIND_ONE)
		return kind_refuse(fault, SERVICE_LIMIT,
				   "does not suit the rule; use a whole number of bits");
	if (service_rule_has_threshold(rule) && limit / KIND_ONE > top)
		return kind_refuse(fault, SERVICE_LIMIT,
				   "is above the largest size of set %u; use at most %u",
				   value[SERVICE_SET], top);
	return true;
}

static void print_service(const uint32_t *value, FILE *file)
{
	const struct service_table service = {
		&mcs_tables[value[SERVICE_TABLE]],
		{value[SERVICE_RULE], (uint8_t)value[SERVICE_SET], (uint16_t)value[SERVICE_QUANTUM],
		 (double)value[SERVICE_LIMIT] / KIND_ONE},
	};
	uint32_t mcs = value[SERVICE_MCS], res = value[SERVICE_RES], layers = value[SERVICE_LAYERS];

	fprintf(file, "%u,%u",
		service_raw_bits(service.table->entry[mcs], res, layers, service.sizes.quantum),
		service_tbs_bits(&service, mcs, res, layers));
}

const struct kind kind_service_tbs = {
	.name = "service-tbs",
	.inputs[SERVICE_TABLE] = {.name = "mcs_table", 0, MCS_TABLES - 1, kind_mcs_table_name},
	.inputs[SERVICE_MCS] = {.name = "mcs", 0, MCS_MAX - 1},
	.inputs[SERVICE_RES] = {.name = "res", 0, KIND_MOST_RES},
	.inputs[SERVICE_LAYERS] = {.name = "layers", 1, 4},
	.inputs[SERVICE_QUANTUM] = {.name = "quantum", 1, 1024},
	.inputs[SERVICE_SET] = {.name = "size_set", 1, SERVICE_SIZE_SETS},
	.inputs[SERVICE_RULE] = {.name = "rule", 0, SIZE_RULE_WITHIN_SHARE, rule_name},
	.inputs[SERVICE_LIMIT] = {.name = "limit", 0, 10000 * KIND_ONE, .form = KIND_THOUSANDTHS},
	.outputs = {"raw_bits", "tbs"},
	.check = check_service,
	.print = print_service,
};

enum layout_input {
	RESEND_UNITS,
	RESEND_FAILED,
	RESEND_LAYOUT,
};

static const char *layout_name(uint32_t layout)
{
	return names_of_layouts[layout];
}

static bool check_layout(const uint32_t *value, struct kind_fault *fault)
{
	uint32_t cbgs = highest_bit(value[RESEND_FAILED]);

	if (count_bits(value[RESEND_FAILED]) == 1)
		return kind_refuse(fault, RESEND_FAILED, "has no failed block; mark one with a 1");
	if (value[RESEND_UNITS] % cbgs)
		return kind_refuse(fault, RESEND_FAILED,
				   "has %u blocks, which do not divide %u units; keep its leading "
				   "zeros, or change the units",
				   cbgs, value[RESEND_UNITS]);
	return true;
}

static void print_layout(const uint32_t *value, FILE *file)
{
	uint32_t units = value[RESEND_UNITS], cbgs = highest_bit(value[RESEND_FAILED]);
	uint32_t waiting = value[RESEND_FAILED] & bit_run(0, cbgs), filled = 0;
	uint32_t used = layout_units(value[RESEND_LAYOUT], units, cbgs, waiting);

	for (uint32_t unit = 0; unit < units; unit++) {
		fputs(unit ? " " : "", file);
		if (!(used >> unit & 1)) {
			fputc('-', file);
			continue;
		}
		fprintf(file, "%u", lowest_bit(waiting) + 1);
		if (++filled % (units / cbgs) == 0)
			waiting &= waiting - 1;
	}
}

const struct kind kind_layout = {
	.name = "layout",
	.inputs[RESEND_UNITS] = {.name = "units", 1, LAYOUT_MAX_UNITS},
	.inputs[RESEND_FAILED] = {.name = "failed",
				  1U << 1,
				  (2U << LAYOUT_MAX_UNITS) - 1,
				  .form = KIND_BITMAP},
	.inputs[RESEND_LAYOUT] = {.name = "layout", LAYOUT_FRONT, LAYOUT_SCATTER, layout_name},
	.outputs = {"blocks"},
	.check = check_layout,
	.print = print_layout,
};

enum dch_input {
	SPREAD_PRBS,
	SPREAD_RBG,
	SPREAD_PARTS,
	SPREAD_GAP,
	SPREAD_ORDER,
	SPREAD_CHANNEL,
};

static const char *gap_name(uint32_t gap)
{
	return names_of_dch_gaps[gap];
}

static const char *order_name(uint32_t order)
{
	return names_of_dch_orders[order];
}

static struct dch_layout layout_of(const uint32_t *value)
{
	return dch_layout_of((struct prb_run){0, (uint16_t)value[SPREAD_PRBS]}, value[SPREAD_RBG],
			     (struct dch_settings){(uint8_t)value[SPREAD_PARTS], value[SPREAD_GAP],
						   value[SPREAD_ORDER], DCH_CUT_TIME});
}

static bool check_dch(const uint32_t *value, struct kind_fault *fault)
{
	struct dch_layout layout = layout_of(value);

	if (count_bits(value[SPREAD_RBG]) != 1)
		return kind_refuse(fault, SPREAD_RBG, "is not an RBG size; use 2, 4, 8 or 16");
	if (!layout.width_prbs)
		return kind_refuse(fault, SPREAD_PRBS,
				   "is too narrow for %u parts in RBGs of %u; use at least %u",
				   value[SPREAD_PARTS], value[SPREAD_RBG],
				   value[SPREAD_PARTS] * value[SPREAD_RBG]);
	if (value[SPREAD_CHANNEL] > dch_channel_count(&layout))
		return kind_refuse(fault, SPREAD_CHANNEL,
				   "is beyond the band's channels; use 1 to %u",
				   dch_channel_count(&layout));
	return true;
}

/* Channels and PRBs count from 1 here. */
static void print_dch(const uint32_t *value, FILE *file)
{
	struct dch_layout layout = layout_of(value);

	fprintf(file, "%u,%u", layout.gap_prbs, dch_channel_count(&layout));
	for (uint32_t part = 0; part < value[SPREAD_PARTS]; part++)
		fprintf(file, "%c%u", part ? ' ' : ',',
			dch_prb(&layout, value[SPREAD_CHANNEL] - 1, part) + 1);
}

const struct kind kind_dch = {
	.name = "dch",
	.inputs[SPREAD_PRBS] = {.name = "prbs", 1, KIND_WIDEST_BWP_PRBS},
	.inputs[SPREAD_RBG] = {.name = "rbg", 2, 16},
	.inputs[SPREAD_PARTS] = {.name = "parts", 2, DCH_MAX_PARTS},
	.inputs[SPREAD_GAP] = {.name = "gap", 0, DCH_GAP_WIDEST, gap_name},
	.inputs[SPREAD_ORDER] = {.name = "order", 0, DCH_ORDER_SPREAD, order_name},
	.inputs[SPREAD_CHANNEL] = {.name = "channel", 1, KIND_WIDEST_BWP_PRBS},
	.outputs = {"gap_rbs", "channels", "rbs"},
	.check = check_dch,
	.print = print_dch,
};
