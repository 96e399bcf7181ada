/* The MAC and the simulated PHY in one process, in virtual time, joined by encoded datagrams. */
#pragma once

#include "fapi/p7.h"
#include "io/picture/picture.h"
#include "mac/mac.h"
#include "sim/local_f1.h"
#include "sim/phy/phy.h"

struct run;

/* Sees each decoded message on its way in either direction. Its owner embeds it. */
struct run_tap {
	/* Optional. False drops the message. The slot of a dropped request stays silent. */
	bool (*see)(struct run_tap *tap, const struct p7_message *message);

	/* Optional: the work passes to the MAC's side (its endpoint and recorder too), or back. */
	void (*turn)(struct run_tap *tap, bool is_macs);

	/* Optional: may change a message, before `see` has it. */
	void (*alter)(struct run_tap *tap, struct p7_message *message);

	/* Optional: may change each datagram as it is sent, before any fault strikes it. */
	void (*relay)(struct run_tap *tap, uint8_t *datagram, size_t size);

	/* Optional: a packet of mac_offer() or phy_offer() has reached the other end. */
	void (*deliver)(struct run_tap *tap, enum direction direction, uint16_t rnti,
			uint32_t bearer, struct p7_bytes packet);
};

/* The same seed gives the same run. `config` must outlive it. NULL if memory is short. */
struct run *run_create(const struct config *config, uint64_t seed);
void run_destroy(struct run *run);

/* NULL removes the tap. */
void run_set_tap(struct run *run, struct run_tap *tap);

/* From now on MAC PDUs and F1 go there too. It must outlive the run. */
void run_set_capture(struct run *run, struct capture *capture);

/* Both run on until that much more has been on air, in whole slots, and apply the events. */
void run_slots(struct run *run, uint64_t slots);
void run_seconds(struct run *run, double seconds);

/* Reloads as the daemon does. `running` is the run's own, which this changes. False if refused. */
bool run_reload(struct run *run, struct config *running, const struct config *file,
		struct config_error *error);

/* The receivers' counts, with the scheduler's own. They last until the next call. */
const struct stats *run_stats(struct run *run);

/* A picture of that many recent slots. NULL if memory is short. */
struct picture *run_picture(const struct run *run, uint32_t slots);

/* The file's class of a UE, or NULL if the cell does not have it. */
const struct ue_class_config *run_ue_class(const struct run *run, uint16_t rnti);

/* NULL unless the cell is a DU. */
struct local_f1 *run_f1(struct run *run);

struct mac *run_mac(struct run *run);
struct phy *run_phy(struct run *run);
