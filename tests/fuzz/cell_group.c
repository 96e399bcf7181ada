/* CellGroupConfig, as a simulated UE reads it. The input is a series of messages. */
#include "rrc/cell_group/cell_group.h"

#include <stdlib.h>

#include "fuzz/fuzz.h"
#include "rrm/rrm.h"

static const char cell[] =
	"cell: {prbs: 106, layers: {dl: 2}}\n"
	"services:\n"
	"  data: {mcs_table: qam256}\n"
	"  urgent: {mcs_table: qam64lowse, mini_slot: 2, priority: 1}\n"
	"  drive: {grant_free: true, grant_type: 1, mcs: 9, priority: 2}\n"
	"ues:\n"
	"  - {bearers: [{service: data}]}\n"
	"  - {features: none, drx: {cycle_ms: 40}, bearers: [{service: data}]}\n"
	"  - {processing: 2, bearers: [{service: urgent}]}\n"
	"  - bearers:\n"
	"      - {service: drive, dl: &t {kind: periodic, bytes: 40, per_second: 200}, ul: *t}\n";

static const struct cell_config *planned(void)
{
	static struct config *config;

	if (!config)
		config = fuzz_load(cell);
	return &config->cell;
}

/* What the UE's other parts index by. */
static void require_bounds(const struct rrc_cell_group *group)
{
	const struct dedicated_config *dedicated = &group->dedicated;

	FUZZ_REQUIRE(group->bearer_count <= RRC_MAX_RLC_BEARERS);
	FUZZ_REQUIRE(dedicated->search_space_count <= MAX_SEARCH_SPACES);
	for (size_t i = 0; i < dedicated->search_space_count; i++)
		FUZZ_REQUIRE(dedicated->search_spaces[i].coreset < dedicated->coreset_count);
	for (size_t i = 0; i < dedicated->coreset_count; i++)
		FUZZ_REQUIRE(prb_run_end(dedicated->coresets[i].prbs) <= dedicated->prbs);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		for (size_t i = 0; i < dedicated->pxsch[direction].tdra_count; i++)
			FUZZ_REQUIRE(tdra_end(&dedicated->pxsch[direction].tdras[i]) <=
				     SLOT_SYMBOLS);
}

static void run(struct wire input)
{
	struct carrier carrier = planned()->rrm->carrier;
	struct rrc_cell_group group = {0};
	struct fuzz_record record = {0};

	while (fuzz_next_record(&input, &record)) {
		struct rrc_bearer_changes changes;
		const char *fault =
			rrc_read_cell_group(record.bytes, record.size, &carrier, &group, &changes);

		FUZZ_REQUIRE(!fault || fuzz_is_message(fault));
		require_bounds(&group);
	}
}

static struct rrc_cell_group group_of(uint8_t class_index)
{
	struct rrc_cell_group group = {
		planned()->rrm->dedicated[class_index],
		rrm_ue_resources(planned(), class_index, class_index, 0),
		{{1, true, 1, {RLC_AM, 12, 35, 45, .max_retx = 8}, {1, .bucket_ms = 5}},
		 {4 + class_index, false, 1, {RLC_UM, .sn_bits = 6}, {9, .bucket_ms = 5}}},
		.bearer_count = 2};

	group.dedicated.search_spaces[0].id = 9; /* in place of SIB1's */
	return group;
}

static void draft_change(struct fuzz_draft *draft, const struct rrc_cell_group *old,
			 const struct rrc_cell_group *next)
{
	uint8_t bytes[RRC_CELL_GROUP_MAX_BYTES];
	size_t size;

	FUZZ_REQUIRE(!rrc_write_cell_group(&planned()->rrm->carrier, old, next, bytes, &size));
	fuzz_draft_record(draft, bytes, size);
}

static void make_seeds(struct fuzz_seeds *seeds)
{
	uint8_t count = (uint8_t)planned()->ue_class_count;

	for (uint8_t i = 0; i < count; i++) {
		struct rrc_cell_group first = group_of(i), second = group_of((i + 1) % count);
		struct fuzz_draft draft;

		fuzz_draft_begin(&draft);
		draft_change(&draft, NULL, &first);
		draft_change(&draft, &first, &second);
		fuzz_draft_finish(&draft, seeds);
	}
}

const struct fuzz_target fuzz_cell_group = {"cell-group", run, make_seeds};
