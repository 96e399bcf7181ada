#include "du/served_cell.h"

#include <string.h>

#include "nr/band.h"
#include "util/log.h"

/* eMBB, TS 23.501 5.15.2.2: that of the bearers outside every slice. */
static const struct f1ap_snssai default_slice = {1, F1AP_NO_SD};

static bool is_same_slice(struct f1ap_snssai a, struct f1ap_snssai b)
{
	return a.sst == b.sst && a.sd == b.sd;
}

static void list_slices(const struct cell_config *config, struct cell_description *description)
{
	description->slices[description->slice_count++] = default_slice;
	for (size_t i = 0; i < config->slice_count; i++) {
		struct f1ap_snssai slice = {config->slices[i].snssai.sst,
					    config->slices[i].snssai.sd};

		if (slice.sst && !is_same_slice(slice, default_slice))
			description->slices[description->slice_count++] = slice;
	}
}

static struct rrc_sib1 sib1_of(const struct cell_config *config)
{
	struct rrc_sib1 sib1 = {.identity = config->f1.identity, .power = config->f1.power};

	for (size_t i = 0; i < config->common.si_count; i++)
		sib1.sib_types[i] = rrc_first_sib_type(config->common.si[i].message.bytes,
						       config->common.si[i].message.size);
	return sib1;
}

static void broadcast(struct du *du, const struct rrc_sib1 *sib1)
{
	struct opaque message = {0};
	const char *fault;

	message.size =
		(uint16_t)rrc_write_sib1_message(sib1, &du->config->rrm->carrier, message.bytes);
	fault = message.size ? mac_set_system_information(du->mac, 0, &message)
			     : "it cannot describe the carrier";
	if (fault)
		log_error("F1: the cell has no SIB1: %s", fault);
}

/* The MIB and the SSB cannot change while the cell runs. */
static bool is_same(const struct cell_description *a, const struct cell_description *b)
{
	for (size_t i = 0; i < COUNT_OF(a->slices); i++)
		if (!is_same_slice(a->slices[i], b->slices[i]))
			return false;
	return memcmp(a->sib1, b->sib1, sizeof(a->sib1)) == 0;
}

bool served_cell_update(struct du *du)
{
	const struct carrier *carrier = &du->config->rrm->carrier;
	struct rrc_sib1 sib1 = sib1_of(du->config);
	struct cell_description description = {0};
	bool has_changed;

	rrc_write_mib(carrier, description.mib);
	description.sib1_size = rrc_write_sib1(&sib1, carrier, description.sib1);
	description.timing_size = rrc_write_measurement_timing(carrier, description.timing);
	list_slices(du->config, &description);
	broadcast(du, &sib1);
	has_changed = !is_same(&description, &du->description);
	du->description = description;
	return has_changed;
}

static struct f1ap_carrier carrier_of(const struct carrier *carrier, enum direction direction)
{
	return (struct f1ap_carrier){.arfcn = band_arfcn(carrier_point_a_khz(carrier, direction)),
				     .band = carrier->band,
				     .prbs = carrier->grid_prbs,
				     .numerology = carrier->mu};
}

void served_cell_describe(const struct du *du, struct f1ap_message *message)
{
	const struct cell_description *description = &du->description;
	const struct carrier *carrier = &du->config->rrm->carrier;

	message->has_served_cell = true;
	message->served_cell = (struct f1ap_served_cell){
		.identity = du->config->f1.identity,
		.pci = carrier->pci,
		.slice_count = description->slice_count,
		.is_fdd = !carrier->is_tdd,
		.dl = carrier_of(carrier, DOWNLINK),
		.ul = carrier_of(carrier, UPLINK),
		.measurement_timing = {description->timing, description->timing_size},
		.mib = {description->mib, sizeof(description->mib)},
		.sib1 = {description->sib1, description->sib1_size},
	};
	memcpy(message->served_cell.slices, description->slices, sizeof(description->slices));
}

struct f1ap_cgi served_cell_cgi(const struct du *du)
{
	return (struct f1ap_cgi){du->config->f1.identity.plmn, du->config->f1.identity.cell_id};
}

const struct f1ap_cell *served_cell_find(const struct du *du, const struct f1ap_cells *cells)
{
	for (size_t i = 0; i < cells->count; i++)
		if (f1ap_cgi_equal(cells->items[i].cgi, served_cell_cgi(du)))
			return &cells->items[i];
	return NULL;
}
