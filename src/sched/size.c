#include "sched/size.h"

#include <math.h>

#include "sched/harq.h"

enum {
	HIGHEST_RATE_X100 = 95, /* a UE may skip a first transmission above it, TS 38.214 5.1.3 */
	SMALLEST_BYTES = 3,	/* as in NR */
	FEWEST_RES = 24,	/* which hold that and its CRC in QPSK */
	MOST_RES = PRB_MAX * PRB_SUBCARRIERS * SLOT_SYMBOLS,
};

/* How much UCI may raise the code rate that an MCS has by itself. */
static const double uci_tolerance = 1.03;

static bool adapts(const struct route *route)
{
	return route->service->mcs == CONFIG_AUTO;
}

uint32_t size_bytes(const struct route *route, uint32_t mcs_index, uint32_t res, uint32_t layers)
{
	if (route->dedicated->extension)
		return service_tbs_bits(&route->table, mcs_index, res, layers) / 8;
	return tbs_bits(route->table.table->entry[mcs_index], res, layers) / 8;
}

uint32_t size_least_res(const struct route *route)
{
	uint32_t top =
		adapts(route) ? route->table.table->count - 1U : (uint32_t)route->service->mcs;
	uint32_t res = FEWEST_RES;

	while (res < MOST_RES && size_bytes(route, top, res, 1) < SMALLEST_BYTES)
		res++;
	return res;
}

uint8_t size_highest_mcs(const struct route *route, float sinr_db)
{
	return adapts(route) ? link_ladder_climb(&route->ladder, sinr_db)
			     : (uint8_t)route->service->mcs;
}

/* Rounding and the CRC can lift a small block's real code rate well above its MCS's. */
static bool is_decodable(struct mcs mcs, uint32_t bytes, uint32_t res, uint32_t layers)
{
	uint32_t room_x100 = HIGHEST_RATE_X100 * res * layers * mcs.qm;
	struct code_blocks blocks;

	if (100 * tbs_most_coded_bits(8 * bytes) <= room_x100)
		return true;
	blocks = tbs_code_blocks(8 * bytes, mcs);
	return 100U * blocks.count * blocks.bits <= room_x100;
}

/* Each kind of UCI rounds its elements up. */
static bool is_decodable_beside_uci(const struct route *route, const struct extent *extent,
				    struct block_size size)
{
	uint32_t res = extent_res(extent, route), bits = 8 * size.bytes;
	uint64_t uci_res = bits ? (uint64_t)res * extent->uci_bits / bits + UCI_KINDS : res;

	return uci_res < res && is_decodable(route->table.table->entry[size.mcs_index], size.bytes,
					     res - (uint32_t)uci_res, extent->layers);
}

static double capacity_bits(const struct route *route, const struct extent *extent, float sinr_db)
{
	return (double)link_efficiency(sinr_db) * extent_res(extent, route) * extent->layers;
}

/* `room_bits` is what the channel can carry on the whole extent. */
static bool bears_uci(const struct route *route, const struct extent *extent, double room_bits,
		      struct block_size size)
{
	double bits = 8.0 * size.bytes;

	return bits * bits <= room_bits * (bits - extent->uci_bits) &&
	       is_decodable_beside_uci(route, extent, size);
}

/*
 * UCI takes the share uci / block of the elements, so the data of a small block can be left with
 * too high a code rate at any MCS. Such an extent carries nothing, and has to grow.
 */
static struct block_size allow_for_uci(const struct route *route, const struct extent *extent,
				       float sinr_db, struct block_size size)
{
	uint32_t res = extent_res(extent, route);
	double room_bits =
		fmax(capacity_bits(route, extent, sinr_db), 8.0 * size.bytes * uci_tolerance);

	while (!bears_uci(route, extent, room_bits, size)) {
		if (!adapts(route) || size.mcs_index == 0)
			return (struct block_size){0};
		size.bytes = size_bytes(route, --size.mcs_index, res, extent->layers);
	}
	return size;
}

struct block_size size_largest(const struct route *route, const struct extent *extent,
			       float sinr_db)
{
	const struct mcs_table *table = route->table.table;
	uint32_t res = extent_res(extent, route), layers = extent->layers;
	uint8_t index = size_highest_mcs(route, sinr_db);
	struct block_size size = {index, 0, size_bytes(route, index, res, layers)};

	while (size.mcs_index &&
	       !is_decodable(table->entry[size.mcs_index], size.bytes, res, layers))
		size.bytes = size_bytes(route, --size.mcs_index, res, layers);
	if (adapts(route) && index + 1 < table->count)
		size.lessons |= LESSON_RAISE;
	if (adapts(route) && index > 0)
		size.lessons |= LESSON_LOWER;
	return extent->uci_bits ? allow_for_uci(route, extent, sinr_db, size) : size;
}

struct block_size size_for(const struct route *route, const struct extent *extent, float sinr_db,
			   uint32_t bytes)
{
	struct block_size size = size_largest(route, extent, sinr_db);
	uint32_t res;

	if (size.bytes >= SMALLEST_BYTES && size.bytes <= bytes)
		return size;
	res = extent_res(extent, route);
	bytes = MAX(bytes, (uint32_t)SMALLEST_BYTES);
	while (adapts(route) && size.mcs_index && size.bytes > bytes) {
		struct block_size lower = {
			size.mcs_index - 1, size.lessons & LESSON_LOWER,
			size_bytes(route, size.mcs_index - 1U, res, extent->layers)};

		if (lower.bytes < bytes ||
		    (extent->uci_bits &&
		     !bears_uci(route, extent, capacity_bits(route, extent, sinr_db), lower)))
			break;
		size = lower;
	}
	/* The extended profile's lowest rates give few resources no block at all. */
	while (!extent->uci_bits && size.bytes < SMALLEST_BYTES &&
	       size.mcs_index + 1 < route->table.table->count)
		size.bytes = size_bytes(route, ++size.mcs_index, res, extent->layers);
	return size;
}
