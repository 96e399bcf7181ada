#include "nr/pucch.h"

enum {
	FORMAT_2_DATA_SUBCARRIERS = 8,
	QPSK_BITS = 2,
};

struct pucch_hop pucch_hop(const struct pucch_resource *resource, uint32_t hop)
{
	uint32_t first_symbols = resource->hopping ? resource->symbols / 2U : resource->symbols;

	if (hop == 0)
		return (struct pucch_hop){symbol_run(resource->start_symbol, first_symbols),
					  resource->prbs};
	return (struct pucch_hop){symbol_run(resource->start_symbol + first_symbols,
					     resource->symbols - first_symbols),
				  {resource->second_hop_prb, resource->prbs.count}};
}

uint32_t pucch_long_pris(const struct pucch_config *config)
{
	uint32_t pris = 0;

	for (uint32_t i = 0; i < config->count; i++)
		pris |= (uint32_t)(config->set[0][i].format == 1) << i;
	return pris;
}

bool pucch_overlaps(const struct pucch_resource *a, const struct pucch_resource *b)
{
	for (uint32_t i = 0; i < 4; i++) {
		struct pucch_hop x = pucch_hop(a, i / 2), y = pucch_hop(b, i % 2);

		if (x.symbols & y.symbols && prb_runs_overlap(x.prbs, y.prbs))
			return true;
	}
	return false;
}

/* Coded bits: TS 38.212 table 6.3.1.4-1, with format 3's DMRS of TS 38.211 table 6.4.1.3.3.2-1. */
static uint32_t coded_bits_per_prb(const struct pucch_resource *resource)
{
	uint32_t dmrs_symbols = resource->symbols == 4 && !resource->hopping ? 1 : 2;

	if (resource->format == 2)
		return QPSK_BITS * FORMAT_2_DATA_SUBCARRIERS * (uint32_t)resource->symbols;
	return QPSK_BITS * PRB_SUBCARRIERS * (resource->symbols - dmrs_symbols);
}

uint32_t pucch_coded_bits(const struct pucch_resource *resource)
{
	return coded_bits_per_prb(resource) * resource->prbs.count;
}

uint32_t uci_crc_bits(uint32_t payload_bits)
{
	return payload_bits <= 11 ? 0 : payload_bits <= 19 ? 6 : 11;
}

uint32_t pucch_capacity_bits(const struct pucch_resource *resource, uint32_t rate_x100)
{
	uint32_t room = pucch_coded_bits(resource) * rate_x100 / 100, bits = room;

	while (bits + uci_crc_bits(bits) > room)
		bits--;
	return bits;
}

/* A PRI's PUCCH has the fewest PRBs that keep maxCodeRate: TS 38.213 9.2.3 and 9.2.5. */
static void cut_to_payload(struct pucch *pucch, uint32_t rate_x100)
{
	struct pucch_resource *resource = &pucch->resource;
	uint32_t bits = (uint32_t)pucch->ack_bits + pucch->sr + pucch->csi_bits, prbs;

	if (resource->format < 2 || !pucch->ack_bits || resource->prbs.count == 1)
		return;
	prbs = div_ceil(100 * (bits + uci_crc_bits(bits)),
			coded_bits_per_prb(resource) * rate_x100);
	while (resource->format == 3 && !pucch_can_precode(prbs))
		prbs++;
	resource->prbs.count = (uint16_t)MIN(resource->prbs.count, prbs);
}

static bool share_symbols(const struct pucch_resource *a, const struct pucch_resource *b)
{
	return pucch_symbols(a) & pucch_symbols(b);
}

/* In place, since a wide copy of a struct that has just had a narrow write stalls the processor. */
static void place_ack_resource(struct pucch_resource *placed,
			       const struct dedicated_config *dedicated,
			       const struct ue_resources *resources, uint32_t set,
			       uint32_t resource, uint32_t subslot)
{
	const struct pucch_resource *configured =
		resource == PUCCH_SPS_RESOURCE
			? &resources->sps_ack
			: &dedicated->pucch_configs[resources->pucch_config].set[set][resource];

	*placed = *configured;
	if (subslot)
		placed->start_symbol += (uint8_t)(subslot * dedicated->subslot_symbols);
}

struct pucch_resource pucch_ack_resource(const struct dedicated_config *dedicated,
					 const struct ue_resources *resources, uint32_t set,
					 uint32_t resource, uint32_t subslot)
{
	struct pucch_resource placed;

	place_ack_resource(&placed, dedicated, resources, set, resource, subslot);
	return placed;
}

static void add_csi(struct pucch *pucch, const struct dedicated_config *dedicated,
		    const struct uci_due *due)
{
	pucch->csi_bits = (uint16_t)csi_bits(dedicated_pucch_csi(dedicated, due->semi_persistent));
	pucch->semi_persistent = due->semi_persistent;
}

/*
 * The PUCCH of a HARQ-ACK. A CSI report that overlaps it joins it: on the PRI's resource, or on the
 * report's own if no DCI gave a PRI (TS 38.213 9.2.5.2). Returns whether the report joined.
 */
static bool start_ack_pucch(struct pucch *pucch, const struct dedicated_config *dedicated,
			    const struct ue_resources *resources, const struct uci_due *due,
			    uint8_t subslot, bool has_csi)
{
	const struct ack_due *ack = &due->acks[subslot];

	*pucch = (struct pucch){.ack_bits = ack->bits, .subslot = subslot};
	place_ack_resource(&pucch->resource, dedicated, resources, ack->bits > 2, ack->resource,
			   subslot);
	if (!has_csi || !share_symbols(&pucch->resource, &resources->csi.resource))
		return false;
	if (ack->resource == PUCCH_SPS_RESOURCE)
		pucch->resource = resources->csi.resource;
	else
		place_ack_resource(&pucch->resource, dedicated, resources, 1, ack->resource,
				   subslot);
	add_csi(pucch, dedicated, due);
	return true;
}

size_t pucch_resolve(const struct dedicated_config *dedicated, const struct ue_resources *resources,
		     const struct uci_due *due, struct pucch pucchs[PUCCH_MAX_PER_SLOT])
{
	uint32_t subslots = dedicated_subslots(dedicated);
	bool csi_is_left = due->csi, sr_is_left = due->sr;
	size_t count = 0;

	for (uint32_t subslot = 0; subslot < subslots; subslot++)
		if (due->acks[subslot].bits &&
		    start_ack_pucch(&pucchs[count++], dedicated, resources, due, (uint8_t)subslot,
				    csi_is_left))
			csi_is_left = false;
	if (csi_is_left) {
		pucchs[count] = (struct pucch){.resource = resources->csi.resource};
		add_csi(&pucchs[count++], dedicated, due);
	}
	for (size_t i = 0; i < count; i++) {
		if (sr_is_left && share_symbols(&pucchs[i].resource, &resources->sr.resource)) {
			pucchs[i].sr = true;
			sr_is_left = false;
		}
		if (due->acks[pucchs[i].subslot].resource != PUCCH_SPS_RESOURCE)
			cut_to_payload(&pucchs[i], dedicated->pucch_rate_x100);
	}
	if (sr_is_left)
		pucchs[count++] = (struct pucch){resources->sr.resource, .sr = true};
	return count;
}
