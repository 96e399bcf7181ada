#include "sched/link_adaptation/tb_size.h"

#include <math.h>

enum {
	HIGHEST_RATE_X100 = 95 /* a UE may skip a first transmission above it, TS 38.214 5.1.3 */
};

/* How much UCI may raise the code rate that an MCS has by itself. */
static const double uci_tolerance = 1.03;

uint8_t tb_size_highest_mcs(const struct bearer *bearer, float sinr_db)
{
	return bearer_adapts_mcs(bearer) ? sinr_highest_mcs(&bearer->thresholds, sinr_db)
					 : (uint8_t)bearer->service->mcs;
}

/* The effective code rate. Rounding and the CRC can lift a small TB's well above its MCS's. */
static bool is_decodable(const struct bearer *bearer, struct tb_size size, uint32_t res,
			 uint32_t layers)
{
	struct mcs mcs = bearer->table.table->entry[size.mcs_index];
	uint32_t room_x100 = HIGHEST_RATE_X100 * res * layers * mcs.qm;
	struct code_blocks blocks;

	if (100 * tbs_most_coded_bits(8 * size.bytes) <= room_x100)
		return true;
	blocks = tbs_code_blocks(8 * size.bytes, mcs);
	return 100U * blocks.count * blocks.bits <= room_x100;
}

/* Each kind of UCI rounds its resource elements up: TS 38.212 6.3.2.4. */
static bool is_decodable_beside_uci(const struct bearer *bearer,
				    const struct allocation *allocation, struct tb_size size)
{
	uint32_t res = allocation_res(allocation, bearer), bits = 8 * size.bytes;
	uint64_t uci_res = bits ? (uint64_t)res * allocation->uci_bits / bits + UCI_KINDS : res;

	return uci_res < res &&
	       is_decodable(bearer, size, res - (uint32_t)uci_res, allocation->layers);
}

static double capacity_bits(const struct bearer *bearer, const struct allocation *allocation,
			    float sinr_db)
{
	return (double)sinr_efficiency(sinr_db) * allocation_res(allocation, bearer) *
	       allocation->layers;
}

/* `room_bits` is what the channel can carry on the whole allocation. */
static bool has_room_for_uci(const struct bearer *bearer, const struct allocation *allocation,
			     double room_bits, struct tb_size size)
{
	double bits = 8.0 * size.bytes;

	return bits * bits <= room_bits * (bits - allocation->uci_bits) &&
	       is_decodable_beside_uci(bearer, allocation, size);
}

/*
 * UCI takes the share uci_bits / TBS of the resource elements, so a small TB can be left with too
 * high a code rate at any MCS. Such an allocation carries nothing, and has to grow.
 */
static struct tb_size allow_for_uci(const struct bearer *bearer,
				    const struct allocation *allocation, float sinr_db,
				    struct tb_size size)
{
	uint32_t res = allocation_res(allocation, bearer);
	double room_bits =
		fmax(capacity_bits(bearer, allocation, sinr_db), 8.0 * size.bytes * uci_tolerance);

	while (!has_room_for_uci(bearer, allocation, room_bits, size)) {
		if (!bearer_adapts_mcs(bearer) || size.mcs_index == 0)
			return (struct tb_size){0};
		size.bytes = bearer_tb_bytes(bearer, --size.mcs_index, res, allocation->layers);
	}
	return size;
}

struct tb_size tb_size_largest(const struct bearer *bearer, const struct allocation *allocation,
			       float sinr_db)
{
	uint32_t res = allocation_res(allocation, bearer), layers = allocation->layers;
	uint8_t index = tb_size_highest_mcs(bearer, sinr_db);
	struct tb_size size = {index, 0, bearer_tb_bytes(bearer, index, res, layers)};

	while (size.mcs_index && !is_decodable(bearer, size, res, layers))
		size.bytes = bearer_tb_bytes(bearer, --size.mcs_index, res, layers);
	if (bearer_adapts_mcs(bearer) && index + 1 < bearer->table.table->count)
		size.olla_steps |= OLLA_MAY_RAISE;
	if (bearer_adapts_mcs(bearer) && index > 0)
		size.olla_steps |= OLLA_MAY_LOWER;
	return allocation->uci_bits ? allow_for_uci(bearer, allocation, sinr_db, size) : size;
}

struct tb_size tb_size_for(const struct bearer *bearer, const struct allocation *allocation,
			   float sinr_db, uint32_t bytes)
{
	struct tb_size size = tb_size_largest(bearer, allocation, sinr_db);
	uint32_t res;

	if (size.bytes >= SMALLEST_TB_BYTES && size.bytes <= bytes)
		return size;
	res = allocation_res(allocation, bearer);
	bytes = MAX(bytes, (uint32_t)SMALLEST_TB_BYTES);
	while (bearer_adapts_mcs(bearer) && size.mcs_index && size.bytes > bytes) {
		struct tb_size lower = {
			size.mcs_index - 1, size.olla_steps & OLLA_MAY_LOWER,
			bearer_tb_bytes(bearer, size.mcs_index - 1U, res, allocation->layers)};

		if (lower.bytes < bytes ||
		    (allocation->uci_bits &&
		     !has_room_for_uci(bearer, allocation,
				       capacity_bits(bearer, allocation, sinr_db), lower)))
			break;
		size = lower;
	}

	/* The extended profile's lowest code rates give a small allocation no TB at all. */
	while (!allocation->uci_bits && size.bytes < SMALLEST_TB_BYTES &&
	       size.mcs_index + 1 < bearer->table.table->count)
		size.bytes = bearer_tb_bytes(bearer, ++size.mcs_index, res, allocation->layers);
	return size;
}
