/* MAC-CellGroupConfig and PhysicalCellGroupConfig. */
#include "rrc/cell_group/coder.h"

static void code_ms_as_slots(struct per *per, uint16_t *slots, uint32_t mu,
			     const uint32_t *values_ms, size_t count)
{
	*slots = (uint16_t)(per_enumerated(per, *slots >> mu, values_ms, count, 32) << mu);
}

/* DRX-Config, with a long cycle alone. */
static void code_drx(struct per *per, struct drx_params *drx, uint16_t *offset_slots, uint32_t mu)
{
	static const uint32_t on[] = {1,  2,  3,   4,	5,   6,	  8,   10,  20,	 30,   40,   50,
				      60, 80, 100, 200, 300, 400, 500, 600, 800, 1000, 1200, 1600};
	static const uint32_t inactivity[] = {0,   1,	2,   3,	  4,	5,    6,   8,
					      10,  20,	30,  40,  50,	60,   80,  100,
					      200, 300, 500, 750, 1280, 1920, 2560};
	static const uint32_t cycles[] = {10,  20,  32,	 40,  60,   64,	  70,	80,   128,  160,
					  256, 320, 512, 640, 1024, 1280, 2048, 2560, 5120, 10240};
	struct periodic ms = {(uint16_t)(drx->cycle_slots >> mu), (uint16_t)(*offset_slots >> mu)};

	rrc_preamble(per, "0");
	rrc_fixed_index(per, 1, 2); /* milliSeconds */
	code_ms_as_slots(per, &drx->on_slots, mu, on, COUNT_OF(on));
	code_ms_as_slots(per, &drx->inactivity_slots, mu, inactivity, COUNT_OF(inactivity));
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		rrc_fixed_index(per, 0, 57); /* drx-HARQ-RTT-Timer */
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		rrc_fixed_index(per, 0, 32); /* drx-RetransmissionTimer */
	rrc_code_periodic(per, &ms, cycles, COUNT_OF(cycles));
	rrc_fixed_index(per, 0, 32); /* drx-SlotOffset */
	drx->cycle_slots = (uint16_t)(ms.period << mu);
	*offset_slots = (uint16_t)(ms.offset << mu);
}

static void code_sr(struct per *per, struct mac_cell_group_config *mac)
{
	static const uint32_t prohibits[] = {1, 2, 4, 8, 16, 32, 64, 128};
	static const uint32_t attempts[] = {4, 8, 16, 32, 64};
	bool prohibits_sr;

	rrc_preamble(per, "10");
	rrc_fixed_index(per, 0, SR_IDS); /* one in the list */
	prohibits_sr = per_flag(per, mac->sr_prohibit_ms);
	rrc_fixed_index(per, 0, SR_IDS);
	if (prohibits_sr)
		RRC_VALUE(per, mac->sr_prohibit_ms, prohibits, 8);
	RRC_VALUE(per, mac->sr_trans_max, attempts, 8);
}

static void code_bsr(struct per *per, struct mac_cell_group_config *mac)
{
	static const uint32_t periods[] = {1,  5,   10,	 16,  20,  32,	 40,   64,
					   80, 128, 160, 320, 640, 1280, 2560, MAC_INFINITY};
	static const uint32_t retx[] = {10, 20, 40, 80, 160, 320, 640, 1280, 2560, 5120, 10240};

	rrc_preamble(per, ".0");
	RRC_VALUE(per, mac->periodic_bsr_ms, periods, 16);
	RRC_VALUE(per, mac->retx_bsr_ms, retx, 16);
}

static void code_tag(struct per *per, struct mac_cell_group_config *mac)
{
	static const uint32_t timers[] = {500, 750, 1280, 1920, 2560, 5120, 10240, MAC_INFINITY};

	rrc_preamble(per, "01");
	rrc_fixed_index(per, 0, TAG_IDS); /* one in the list */
	rrc_preamble(per, ".");
	rrc_fixed_index(per, 0, TAG_IDS);
	RRC_VALUE(per, mac->time_alignment_ms, timers, 8);
}

static void code_phr(struct per *per, struct mac_cell_group_config *mac)
{
	static const uint32_t periods[] = {10, 20, 50, 100, 200, 500, 1000, MAC_INFINITY};
	static const uint32_t prohibits[] = {0, 10, 20, 50, 100, 200, 500, 1000};
	static const uint32_t changes[] = {1, 3, 6, MAC_INFINITY};

	rrc_setup(per);
	rrc_preamble(per, ".");
	RRC_VALUE(per, mac->periodic_phr_ms, periods, 8);
	RRC_VALUE(per, mac->phr_prohibit_ms, prohibits, 8);
	RRC_VALUE(per, mac->phr_power_change_db, changes, 4);
	rrc_fixed_bits(per, 0, 4); /* a single entry, with nothing of other cells */
}

void rrc_code_mac(struct coder *coder)
{
	struct per *per = &coder->per;
	struct dedicated_config *dedicated = &coder->now.dedicated;
	struct drx_params *drx = &dedicated->drx;
	const struct drx_params *old = &coder->old.dedicated.drx;
	bool names_mask = per_flag(per, old->csi_mask || drx->csi_mask);
	bool names_drx = per_flag(per, old->cycle_slots || drx->cycle_slots);

	rrc_preamble(per, "1111");
	if (rrc_code_setup_release(per, names_drx, old->cycle_slots, drx->cycle_slots))
		code_drx(per, drx, &coder->now.resources.drx_offset, dedicated->mu);
	code_sr(per, &dedicated->mac);
	code_bsr(per, &dedicated->mac);
	code_tag(per, &dedicated->mac);
	code_phr(per, &dedicated->mac);
	rrc_fixed_bits(per, false, 1); /* skipUplinkTxDynamic */
	if (names_mask) {
		struct per_open addition = rrc_open_first_addition(per);

		rrc_preamble(per, "10");
		drx->csi_mask = per_flag(per, drx->csi_mask);
		per_close(per, addition);
	} else {
		drx->csi_mask = old->csi_mask;
	}
}

void rrc_code_physical(struct coder *coder)
{
	struct per *per = &coder->per;
	struct ue_resources *resources = &coder->now.resources;
	bool had_cs_rnti = coder->old.resources.cs_rnti, names_cs_rnti;

	coder->now.dedicated.has_mcs_rnti = per_flag(per, resources->mcs_rnti);
	rrc_preamble(per, "0000000");
	names_cs_rnti = per_flag(per, had_cs_rnti || resources->cs_rnti);
	rrc_fixed_index(per, 1, 2); /* pdsch-HARQ-ACK-Codebook: dynamic */
	if (rrc_code_setup_release(per, names_cs_rnti, had_cs_rnti, resources->cs_rnti))
		RRC_NUMBER(per, resources->cs_rnti, 0, UINT16_MAX);
	if (coder->now.dedicated.has_mcs_rnti) {
		struct per_open addition = rrc_open_first_addition(per);

		rrc_preamble(per, "10");
		RRC_NUMBER(per, resources->mcs_rnti, 0, UINT16_MAX);
		per_close(per, addition);
	}
}
