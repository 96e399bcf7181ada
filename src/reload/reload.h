/* Brings a running MAC in line with a revision of its configuration, wholly or not at all. */
#pragma once

#include "mac/mac.h"
#include "reload/revision.h"

/* Hears of a reload's effects, in this order, between two slots. Its owner embeds it. */
struct reload_listener {
	void (*revised)(struct reload_listener *listener); /* the configuration has changed */
	void (*barred)(struct reload_listener *listener,
		       const struct prb_set *prbs); /* the owner must bar these */
	void (*removed)(struct reload_listener *listener, struct mac_ue_id ue);
	void (*added)(struct reload_listener *listener, struct mac_ue_id ue);
};

struct reload {
	struct config *config;
	struct mac *mac;
	struct reload_listener *listener;
	uint16_t listed[CONFIG_MAX_UE_CLASSES]; /* each class's count in the latest file */
};

struct reload_outcome {
	uint32_t added, removed; /* UEs */
};

/* `config` is the one that the MAC runs, as it was loaded. */
void reload_init(struct reload *reload, struct config *config, struct mac *mac,
		 struct reload_listener *listener);

/*
 * Applies a revision. A class gains or loses as many UEs as its count has changed by since the last
 * file, so UEs that attached in another way stay. False, with the reason, if nothing was changed.
 */
bool reload_apply(struct reload *reload, const struct revision *revision,
		  struct reload_outcome *outcome, struct config_error *error);
