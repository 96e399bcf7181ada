#include "reload/revision.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "config/compare.h"
#include "reload/signalled.h"
#include "rrm/profiles.h"

/* The file's keys on their way into a copy of the running configuration. */
struct merger {
	const struct config *running, *file;
	struct config *merged;
	uint8_t slices[CONFIG_MAX_SLICES + 1],
		services[CONFIG_MAX_SERVICES]; /* the merged indices, by the file's */
	struct config_error *error;
};

static bool refuse(const struct merger *merger, struct phrase key, const char *cause)
{
	struct phrase text = phrase_of("%s: %s", key.text, cause);

	memcpy(merger->error->text, text.text, sizeof(text.text));
	return false;
}

static bool refuse_change(const struct merger *merger, struct phrase key)
{
	return refuse(merger, key,
		      "this cannot change while the cell runs; undo it, or restart the daemon and "
		      "the PHY");
}

static bool refuse_excess(const struct merger *merger, const char *key)
{
	return refuse(merger, phrase_of("%s", key),
		      "with those that were removed since the start, there are too many; reuse an "
		      "old name, or restart");
}

static bool is_unchanged(const struct merger *merger, struct comparison comparison,
			 struct phrase path)
{
	return !compare_differ(comparison, &path) || refuse_change(merger, path);
}

static bool has_same_tables(const struct cell_config *a, const struct cell_config *b)
{
	for (size_t i = 0; i < a->mcs_table_count; i++) {
		const struct mcs_table *x = &a->mcs_tables[i].table, *y = &b->mcs_tables[i].table;

		if (i == b->mcs_table_count || strcmp(x->name, y->name) != 0 ||
		    x->count != y->count)
			return false;
		for (size_t index = 0; index < x->count; index++)
			if (x->entry[index].qm != y->entry[index].qm ||
			    x->entry[index].rate != y->entry[index].rate)
				return false;
	}
	return a->mcs_table_count == b->mcs_table_count;
}

/*
 * Merges the keys outside the lists. `faults` and `events` are ignored: the daemon never acts on
 * them.
 */
static bool merge_cell(const struct merger *merger)
{
	merger->merged->cell.scheduler = merger->file->cell.scheduler;
	merger->merged->process.log = merger->file->process.log;
	merger->merged->process.metrics.ues = merger->file->process.metrics.ues;
	if (merger->running->cell.f1.enabled != merger->file->cell.f1.enabled)
		return refuse_change(merger, phrase_of("f1"));
	if (merger->running->cell.f1.enabled &&
	    merger->running->cell.scheduler.frequency != merger->file->cell.scheduler.frequency)
		return refuse_change(merger, phrase_of("scheduler.frequency"));
	if (!has_same_tables(&merger->running->cell, &merger->file->cell))
		return refuse_change(merger, phrase_of("mcs_tables"));
	return is_unchanged(merger,
			    COMPARISON("", merger->running, merger->file, "slices", "services",
				       "ues", "mcs_tables", "faults", "events", "log",
				       "metrics.ues", "scheduler.policy", "scheduler.frequency",
				       "scheduler.layout", "scheduler.free_symbols",
				       "scheduler.wait_units", "scheduler.blocked_prbs",
				       "scheduler.stale_csi_ms", "scheduler.harq_rounds",
				       "scheduler.ul_snr_target_db"),
			    (struct phrase){""});
}

/* The index of the item with this name, or `count`. Each item starts with its name. */
static uint8_t find_named(const char *first, size_t item_size, uint8_t count, const char *name)
{
	uint8_t index = 0;

	while (index < count && strcasecmp(first + index * item_size, name) != 0)
		index++;
	return index;
}

#define FIND_NAMED(items, count, wanted) find_named((items)->name, sizeof(*(items)), count, wanted)

/* The CU has been told the S-NSSAIs. */
static bool keeps_snssai(const struct cell_config *cell, uint8_t index, struct snssai snssai)
{
	struct snssai old = cell->slices[index].snssai;

	return index == cell->slice_count ? !snssai.sst
					  : old.sst == snssai.sst && old.sd == snssai.sd;
}

static bool merge_slices(struct merger *merger)
{
	struct config *merged = merger->merged;

	for (size_t i = 0; i < merged->cell.slice_count; i++) {
		merged->cell.slices[i].min_share = 0;
		merged->cell.slices[i].max_share = 1;
	}
	for (size_t i = 0; i < merger->file->cell.slice_count; i++) {
		const struct slice_config *slice = &merger->file->cell.slices[i];
		uint8_t index =
			FIND_NAMED(merged->cell.slices, merged->cell.slice_count, slice->name);

		if (index == CONFIG_MAX_SLICES)
			return refuse_excess(merger, "slices");
		if (merged->cell.f1.enabled && !keeps_snssai(&merged->cell, index, slice->snssai))
			return refuse_change(merger, phrase_of("slices.%s.sst", slice->name));
		merged->cell.slice_count = MAX(merged->cell.slice_count, (uint8_t)(index + 1));
		merged->cell.slices[index] = *slice;
		merger->slices[i + 1] = index + 1;
	}
	return true;
}

static bool is_in_use(const struct config *config, uint32_t service)
{
	if (config->cell.f1.enabled)
		return service < config->cell.service_count;
	for (size_t class_index = 0; class_index < config->cell.ue_class_count; class_index++)
		for (size_t i = 0; i < config->cell.ue_classes[class_index].bearer_count; i++)
			if (config->cell.ue_classes[class_index].bearers[i].service == service)
				return true;
	return false;
}

static bool can_become(const struct merger *merger, const struct service_config *old,
		       const struct service_config *new)
{
	if (old->mcs_table != new->mcs_table)
		return refuse_change(merger, phrase_of("services.%s.mcs_table", new->name));
	return is_unchanged(merger,
			    COMPARISON("services", old, new, "mcs", "bler_target", "priority",
				       "deadline_ms", "slice", "guaranteed_mbps", "maximum_mbps",
				       "queue_kib", "5qi"),
			    phrase_of("services.%s", new->name));
}

static bool merge_services(struct merger *merger)
{
	struct config *merged = merger->merged;

	for (size_t i = 0; i < merged->cell.service_count; i++)
		merged->cell.services[i].five_qi_count = 0; /* a removed one gets no new bearers */
	for (size_t i = 0; i < merger->file->cell.service_count; i++) {
		struct service_config service = merger->file->cell.services[i];
		uint8_t index =
			FIND_NAMED(merged->cell.services, merged->cell.service_count, service.name);

		if (index == CONFIG_MAX_SERVICES)
			return refuse_excess(merger, "services");
		service.slice = merger->slices[service.slice];
		service.mcs_table = config_mcs_table(&merger->running->cell, service.mcs_table->id);
		if (is_in_use(merger->running, index) &&
		    !can_become(merger, &merged->cell.services[index], &service))
			return false;
		merged->cell.service_count = MAX(merged->cell.service_count, (uint8_t)(index + 1));
		merged->cell.services[index] = service;
		merger->services[i] = index;
	}
	return true;
}

/*
 * Merges a class that is already running. `channel` is ignored: only the simulated PHY acts on it.
 */
static bool merge_class(const struct merger *merger, size_t index,
			const struct ue_class_config *new, size_t file_index)
{
	struct ue_class_config *old = &merger->merged->cell.ue_classes[index];
	struct ue_class_scenario *scenario = &merger->merged->scenario.ue_classes[index];
	struct phrase path = phrase_of("ues.%zu", file_index);
	struct comparison comparison = COMPARISON("ues", old, new, "name", "count", "rnti",
						  "silence_ms", "channel", "bearers.dl");

	comparison.scenario_a = (const uint8_t *)scenario;
	comparison.scenario_b = (const uint8_t *)&merger->file->scenario.ue_classes[file_index];
	if (new->states_rnti &&new->rnti != old->rnti)
		return refuse_change(merger, phrase_of("%s.rnti", path.text));
	if (new->attach == ATTACH_RANDOM_ACCESS &&new->count != old->count)
		return refuse_change(merger, phrase_of("%s.count", path.text));
	if (!is_unchanged(merger, comparison, path))
		return false;
	old->silence_ms = new->silence_ms;
	for (size_t i = 0; i < old->bearer_count; i++) {
		old->bearers[i].expected[DOWNLINK] = new->bearers[i].expected[DOWNLINK];
		scenario->bearers[i].traffic[DOWNLINK] =
			*config_traffic(merger->file, file_index, i, DOWNLINK);
	}
	return true;
}

/*
 * Refuses to add or remove a class that attaches by random access: the file does not own its UEs.
 */
static bool keeps_random_access_classes(const struct merger *merger)
{
	const struct config *file = merger->file;

	for (size_t i = 0; i < merger->merged->cell.ue_class_count; i++) {
		const struct ue_class_config *ue_class = &merger->merged->cell.ue_classes[i];

		if (ue_class->attach == ATTACH_RANDOM_ACCESS &&
		    (i >= merger->running->cell.ue_class_count ||
		     FIND_NAMED(file->cell.ue_classes, file->cell.ue_class_count, ue_class->name) ==
			     file->cell.ue_class_count))
			return refuse(
				merger, phrase_of("ues"),
				phrase_of("\"%s\" attaches by random access, and such a group "
					  "comes and goes only with a restart",
					  ue_class->name)
					.text);
	}
	return true;
}

static bool merge_classes(const struct merger *merger, struct listing *listings)
{
	struct config *merged = merger->merged;

	for (size_t i = 0; i < merger->file->cell.ue_class_count; i++) {
		struct ue_class_config ue_class = merger->file->cell.ue_classes[i];
		uint8_t index = FIND_NAMED(merged->cell.ue_classes, merged->cell.ue_class_count,
					   ue_class.name);

		if (index == CONFIG_MAX_UE_CLASSES)
			return refuse_excess(merger, "ues");
		for (size_t bearer = 0; bearer < ue_class.bearer_count; bearer++)
			ue_class.bearers[bearer].service =
				merger->services[ue_class.bearers[bearer].service];
		listings[index] =
			(struct listing){ue_class.count, ue_class.states_rnti ? ue_class.rnti : 0};
		if (index < merged->cell.ue_class_count &&
		    !merge_class(merger, index, &ue_class, i))
			return false;
		ue_class.count = 0; /* its UEs get spare UE indices */
		ue_class.is_late = true;
		if (index == merged->cell.ue_class_count) {
			merged->cell.ue_classes[merged->cell.ue_class_count++] = ue_class;
			merged->scenario.ue_classes[index] = merger->file->scenario.ue_classes[i];
		}
	}
	return keeps_random_access_classes(merger);
}

static bool keeps_signalled(const struct merger *merger)
{
	struct rrm_error error;
	struct phrase change;

	if (!rrm_configure_cell(merger->merged->cell.rrm, &merger->merged->cell, &error))
		return refuse(merger, phrase_of("%s", error.key), error.text);
	if (!signalled_differs(merger->running, merger->merged, &change))
		return true;
	return refuse(merger, change,
		      "the change would alter this, which the PHY and the UEs have been told; undo "
		      "it, or restart the daemon and the PHY");
}

/* CORESET 0 stays where it is, so new barred PRBs must leave it room. */
static bool keeps_common_channels(const struct merger *merger)
{
	const struct cell_config *cell = &merger->merged->cell;
	const struct prb_set *barred = &cell->scheduler.barred_prbs;
	const char *fault = rrm_check_barred_common(cell, cell->rrm, barred);

	if (!fault ||
	    memcmp(barred, &merger->running->cell.scheduler.barred_prbs, sizeof(*barred)) == 0)
		return true;
	return refuse(merger, phrase_of("scheduler.blocked_prbs"), fault);
}

bool revision_init(struct revision *revision, const struct config *running,
		   const struct config *file, struct config_error *error)
{
	struct merger merger = {running, file, malloc(sizeof(*running)), .error = error};

	*revision = (struct revision){.config = merger.merged};
	if (merger.merged) {
		*merger.merged = *running;
		merger.merged->cell.rrm = calloc(1, sizeof(*running->cell.rrm));
	}
	if (!merger.merged || !merger.merged->cell.rrm) {
		snprintf(error->text, sizeof(error->text), "out of memory");
		return false;
	}
	return merge_cell(&merger) && merge_slices(&merger) && merge_services(&merger) &&
	       merge_classes(&merger, revision->listings) && keeps_signalled(&merger) &&
	       keeps_common_channels(&merger);
}

bool revision_load(struct revision *revision, const struct config *running,
		   struct config_source source, struct config_error *error)
{
	struct config *file;
	struct stat status;
	bool is_good;

	*revision = (struct revision){0};
	if (stat(source.path, &status) == 0 && !S_ISREG(status.st_mode)) {
		snprintf(error->text, sizeof(error->text),
			 "%s: only a regular file can be read again", source.path);
		return false;
	}
	file = config_load(source.path, source.overrides, error);
	is_good = file && revision_init(revision, running, file, error);
	config_free(file);
	return is_good;
}

void revision_free(struct revision *revision)
{
	config_free(revision->config);
	revision->config = NULL;
}

void revision_commit(const struct revision *revision, struct config *running)
{
	const struct config *merged = revision->config;
	bool has_new_classes = merged->cell.ue_class_count > running->cell.ue_class_count;
	struct rrm_error error;

	running->cell.scheduler = merged->cell.scheduler;
	running->process.log = merged->process.log;
	running->process.metrics = merged->process.metrics;
	running->cell.slice_count = merged->cell.slice_count;
	running->cell.service_count = merged->cell.service_count;
	running->cell.ue_class_count = merged->cell.ue_class_count;
	memcpy(running->cell.slices, merged->cell.slices, sizeof(running->cell.slices));
	memcpy(running->cell.services, merged->cell.services, sizeof(running->cell.services));
	memcpy(running->cell.ue_classes, merged->cell.ue_classes,
	       merged->cell.ue_class_count * sizeof(*merged->cell.ue_classes));
	memcpy(running->scenario.ue_classes, merged->scenario.ue_classes,
	       merged->cell.ue_class_count * sizeof(*merged->scenario.ue_classes));
	/* RRM runs again, with the same result: the revision's copy has pointers into itself. */
	if (has_new_classes)
		rrm_configure_cell(running->cell.rrm, &running->cell, &error);
	profile_follow_services(&running->cell);
}
