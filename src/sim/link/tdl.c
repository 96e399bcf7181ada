#include "sim/link/tdl.h"

#include <math.h>

/* Table 7.7.2-1 */
static const struct tdl tdl_a = {
	.taps = 23,
	.delay = {0.0F,	   0.3819F, 0.4025F, 0.5868F, 0.4610F, 0.5375F, 0.6708F, 0.5750F,
		  0.7618F, 1.5375F, 1.8978F, 2.2242F, 2.1718F, 2.4942F, 2.5119F, 3.0582F,
		  4.0810F, 4.4579F, 4.5695F, 4.7966F, 5.0066F, 5.3043F, 9.6586F},
	.power_db = {-13.4F, 0.0F,   -2.2F,  -4.0F,  -6.0F,  -8.2F,  -9.9F,  -10.5F,
		     -7.5F,  -15.9F, -6.6F,  -16.7F, -12.4F, -15.2F, -10.8F, -11.3F,
		     -12.7F, -16.2F, -18.3F, -18.9F, -16.6F, -19.9F, -29.7F},
};

/* Table 7.7.2-2 */
static const struct tdl tdl_b = {
	.taps = 23,
	.delay = {0.0F,	   0.1072F, 0.2155F, 0.2095F, 0.2870F, 0.2986F, 0.3752F, 0.5055F,
		  0.3681F, 0.3697F, 0.5700F, 0.5283F, 1.1021F, 1.2756F, 1.5474F, 1.7842F,
		  2.0169F, 2.8294F, 3.0219F, 3.6187F, 4.1067F, 4.2790F, 4.7834F},
	.power_db = {0.0F,  -2.2F,  -4.0F, -3.2F,  -9.8F,  -1.2F, -3.4F, -5.2F,
		     -7.6F, -3.0F,  -8.9F, -9.0F,  -4.8F,  -5.7F, -7.5F, -1.9F,
		     -7.6F, -12.2F, -9.8F, -11.4F, -14.9F, -9.2F, -11.3F},
};

/* Table 7.7.2-3 */
static const struct tdl tdl_c = {
	.taps = 24,
	.delay = {0.0F,	   0.2099F, 0.2219F, 0.2329F, 0.2176F, 0.6366F, 0.6448F, 0.6560F,
		  0.6584F, 0.7935F, 0.8213F, 0.9336F, 1.2285F, 1.3083F, 2.1704F, 2.7105F,
		  4.2589F, 4.6003F, 5.4902F, 5.6077F, 6.3065F, 6.6374F, 7.0427F, 8.6523F},
	.power_db = {-4.4F,  -1.2F,  -3.5F,  -5.2F,  -2.5F,  0.0F,   -2.2F,  -3.9F,
		     -7.4F,  -7.1F,  -10.7F, -11.1F, -5.1F,  -6.8F,  -8.7F,  -13.2F,
		     -13.9F, -13.9F, -15.8F, -17.1F, -16.0F, -15.7F, -21.6F, -22.8F},
};

const struct tdl *tdl_of(enum channel_model model)
{
	static const struct tdl *const models[] = {
		[CHANNEL_TDL_A] = &tdl_a,
		[CHANNEL_TDL_B] = &tdl_b,
		[CHANNEL_TDL_C] = &tdl_c,
	};

	return models[model];
}

double tdl_share(const struct tdl *tdl, uint32_t tap)
{
	double total = 0;

	for (uint32_t i = 0; i < tdl->taps; i++)
		total += pow(10, tdl->power_db[i] / 10.0);
	return pow(10, tdl->power_db[tap] / 10.0) / total;
}
