#include "nr/riv_grid.h"

static struct prb_run prbs_of(struct riv_grid grid, uint32_t first_unit, uint32_t units)
{
	return (struct prb_run){(uint16_t)(grid.first + first_unit * grid.scale),
				(uint16_t)(units * grid.scale)};
}

struct prb_run riv_grid_trim(struct riv_grid grid, struct prb_run run)
{
	uint32_t from = CLAMP((uint32_t)run.first, (uint32_t)grid.first, riv_grid_end(grid));
	uint32_t to = CLAMP(prb_run_end(run), (uint32_t)grid.first, riv_grid_end(grid));
	uint32_t first = div_ceil(from - grid.first, grid.scale);
	uint32_t end = (to - grid.first) / grid.scale;

	return prbs_of(grid, first, MAX(end, first) - first);
}

struct prb_set riv_grid_whole(struct riv_grid grid, const struct prb_set *prbs)
{
	struct prb_set whole = {0};

	FOR_EACH_RUN(run, prbs) {
		struct prb_run trimmed = riv_grid_trim(grid, run);

		if (trimmed.count)
			prb_set_put_run(&whole, trimmed);
	}
	return whole;
}

uint32_t riv_grid_encode(struct riv_grid grid, struct prb_run run)
{
	return riv_encode(grid.units,
			  (struct prb_run){(uint16_t)((run.first - grid.first) / grid.scale),
					   run.count / grid.scale});
}

bool riv_grid_decode(struct riv_grid grid, uint32_t riv, struct prb_run *run)
{
	struct prb_run units;

	if (!riv_decode(grid.units, riv, &units))
		return false;
	*run = prbs_of(grid, units.first, units.count);
	return true;
}
