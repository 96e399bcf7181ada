#include "config/rules.h"

#include <stdio.h>
#include <strings.h>

#include "config/channel.h"
#include "config/f1.h"
#include "config/key.h"
#include "config/methods.h"
#include "config/phrase.h"
#include "config/qos.h"
#include "rrm/profiles.h"

enum {
	FIRST_DEFAULT_RNTI = 0x4601,
	DEFAULT_ANGLE_DEG = 45,
};

static bool check_traffic(struct document *document, const char *path,
			  const struct traffic *traffic, const struct service_config *service)
{
	const struct node *given = document_find(document, path);

	if (given && given->count && !document_entry(given, "kind"))
		return document_blame(document, path,
				      "has no kind, so it would send nothing; add kind: "
				      "full-buffer, poisson or periodic");
	if (traffic->kind != TRAFFIC_NONE && traffic->bytes > service->queue_kib * 1024)
		return document_blame(document, phrase_of("%s.bytes", path).text,
				      "a packet of %u bytes never fits the queue; raise "
				      "services.%s.queue_kib",
				      traffic->bytes, service->name);
	return true;
}

/* The UEs' angles are spread evenly, unless the file states them. */
static void settle_angles(const struct document *document, struct config *config, size_t index)
{
	double *angle_deg = config->scenario.ue_classes[index].channel.angle_deg;

	if (document_find(document, phrase_of("ues.%zu.channel.angle_deg", index).text))
		return;
	angle_deg[0] = -DEFAULT_ANGLE_DEG;
	angle_deg[1] = DEFAULT_ANGLE_DEG;
}

/* A bearer is expected to carry its source's packets, or else those that its service states. */
static struct expected_traffic expected_of(const struct traffic *source,
					   const struct service_config *service)
{
	struct expected_traffic expected = service->expected;

	if (source->kind != TRAFFIC_NONE)
		return (struct expected_traffic){
			source->kind == TRAFFIC_PERIODIC ? ARRIVALS_PERIODIC : ARRIVALS_APERIODIC,
			source->bytes, source->per_second, source->phase_ms};
	expected.arrivals =
		expected.bytes && expected.per_second > 0 ? ARRIVALS_PERIODIC : ARRIVALS_UNKNOWN;
	expected.phase_ms = -1;
	return expected;
}

/* Derives the UE capability and the expected traffic, so that RRM never reads the scenario. */
static void derive_from_scenario(struct config *config, size_t index)
{
	struct ue_class_config *ue_class = &config->cell.ue_classes[index];

	ue_class->max_ul_layers = config->scenario.ue_classes[index].channel.antennas;
	for (size_t i = 0; i < ue_class->bearer_count; i++) {
		struct bearer_config *bearer = &ue_class->bearers[i];

		bearer->lcid = (uint8_t)(CONFIG_FIRST_LCID + i);
		bearer->lcg = (uint8_t)(1 + i);
		for (enum direction direction = 0; direction < DIRECTIONS; direction++)
			bearer->expected[direction] =
				expected_of(config_traffic(config, index, i, direction),
					    &config->cell.services[bearer->service]);
	}
}

static bool check_bearers(struct document *document, const struct config *config, size_t index)
{
	const struct ue_class_config *ue_class = &config->cell.ue_classes[index];
	int most = config->cell.f1.enabled ? PROFILE_MAX_DRBS : CONFIG_MAX_STATIC_BEARERS;

	if (ue_class->bearer_count > most)
		return document_blame(document, phrase_of("ues.%zu.bearers", index).text,
				      "%u entries are too many; use at most %d",
				      ue_class->bearer_count, most);
	for (size_t i = 0; i < ue_class->bearer_count; i++) {
		const struct bearer_config *bearer = &ue_class->bearers[i];

		for (int direction = 0; direction < DIRECTIONS; direction++) {
			struct phrase path = phrase_of("ues.%zu.bearers.%zu.%s", index, i,
						       direction == DOWNLINK ? "dl" : "ul");

			if (!check_traffic(document, path.text,
					   config_traffic(config, index, i, direction),
					   &config->cell.services[bearer->service]))
				return false;
		}
	}
	return true;
}

/* An SR or a CSI report counts as stated only with a period, so a place alone is refused. */
static bool check_stated_period(struct document *document, size_t index, const char *kind)
{
	struct phrase path = phrase_of("ues.%zu.radio.%s", index, kind);
	const struct node *given = document_find(document, path.text);

	if (!given || document_entry(given, "period_slots") ||
	    !(document_entry(given, "offset") || document_entry(given, "resource")))
		return true;
	return document_blame(document, path.text,
			      "has a place but no period; add period_slots, or leave it all out");
}

static bool settle_name(struct document *document, struct config *config, size_t index)
{
	char *name = config->cell.ue_classes[index].name;

	if (!*name)
		snprintf(name, CONFIG_NAME_SIZE, "group%zu", index);
	for (size_t i = 0; i < index; i++) {
		if (strcasecmp(config->cell.ue_classes[i].name, name) == 0)
			return document_blame(document, phrase_of("ues.%zu.name", index).text,
					      "ues.%zu is named \"%s\" too; rename one of them", i,
					      name);
	}
	return true;
}

static uint32_t rnti_after(const struct ue_class_config *ue_class)
{
	return (uint32_t)ue_class->rnti + ue_class->count;
}

/* The first of `count` UE classes that has one of these RNTIs, or NULL. */
static const struct ue_class_config *find_owner(const struct ue_class_config *ue_classes,
						size_t count, uint32_t first_rnti, uint32_t rntis)
{
	for (const struct ue_class_config *ue_class = ue_classes; ue_class < ue_classes + count;
	     ue_class++) {
		if (ue_class->rnti &&
		    MAX(ue_class->rnti, first_rnti) < MIN(rnti_after(ue_class), first_rnti + rntis))
			return ue_class;
	}
	return NULL;
}

static bool settle_rntis(struct document *document, struct config *config, size_t index)
{
	struct ue_class_config *ue_class = &config->cell.ue_classes[index];
	struct phrase path = phrase_of("ues.%zu.rnti", index);
	uint32_t rnti = ue_class->rnti ? ue_class->rnti : FIRST_DEFAULT_RNTI;
	const struct ue_class_config *owner;

	ue_class->states_rnti = ue_class->rnti != 0;
	while (!ue_class->rnti &&
	       (owner = find_owner(config->cell.ue_classes, config->cell.ue_class_count, rnti,
				   ue_class->count)))
		rnti = rnti_after(owner);
	if (rnti + ue_class->count > LAST_C_RNTI + 1)
		return document_blame(document, path.text,
				      "%u UEs from 0x%04X pass the last RNTI, 0x%04X; start lower",
				      ue_class->count, rnti, LAST_C_RNTI);
	ue_class->rnti = (uint16_t)rnti;
	owner = find_owner(config->cell.ue_classes, index, rnti, ue_class->count);
	if (owner)
		return document_blame(document, path.text,
				      "0x%04X to 0x%04X overlap the RNTIs of \"%s\", 0x%04X to "
				      "0x%04X; move them, or leave rnti out",
				      rnti, rnti_after(ue_class) - 1, owner->name, owner->rnti,
				      rnti_after(owner) - 1);
	return true;
}

static bool settle_classes(struct document *document, struct config *config)
{
	uint32_t ues = 0;

	for (size_t i = 0; i < config->cell.ue_class_count; i++) {
		settle_angles(document, config, i);
		derive_from_scenario(config, i);
		ues += config->cell.ue_classes[i].count;
		if (ues > CONFIG_MAX_UES)
			return document_blame(document, phrase_of("ues.%zu.count", i).text,
					      "this makes %u UEs in the cell; use at most %d", ues,
					      CONFIG_MAX_UES);
		if (!settle_name(document, config, i) || !settle_rntis(document, config, i) ||
		    !check_bearers(document, config, i) ||
		    !check_stated_period(document, i, "sr") ||
		    !check_stated_period(document, i, "csi"))
			return false;
	}
	return true;
}

/* A packet with a deadline cannot wait for the next. In the uplink its BSR may need a grant too. */
static double expected_dcis_per_second(const struct cell_config *cell)
{
	double dcis = 0;

	for (size_t index = 0; !cell->f1.enabled && index < cell->ue_class_count; index++) {
		const struct ue_class_config *ue_class = &cell->ue_classes[index];

		for (size_t i = 0; i < ue_class->bearer_count; i++) {
			const struct bearer_config *bearer = &ue_class->bearers[i];
			const struct service_config *service = &cell->services[bearer->service];

			if (service->deadline_ms > 0 && !service->grant_free && !service->mini_slot)
				dcis += ue_class->count * (bearer->expected[DOWNLINK].per_second +
							   2 * bearer->expected[UPLINK].per_second);
		}
	}
	return dcis;
}

bool rules_apply(struct document *document, struct config *config)
{
	config->cell.carrier.started_auto = config->cell.scheduler.frequency == FREQUENCY_AUTO;
	config->cell.carrier.first_barred_prbs = config->cell.scheduler.barred_prbs;
	if (!f1_settle(document, config) || !channel_settle(document, &config->cell.carrier) ||
	    !methods_settle(document, &config->cell) || !qos_settle(document, &config->cell) ||
	    !settle_classes(document, config))
		return false;
	config->cell.carrier.first_dcis_per_second = expected_dcis_per_second(&config->cell);
	return true;
}
