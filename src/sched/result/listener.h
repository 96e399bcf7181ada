/* What the scheduler tells the MAC outside a slot's result. */
#pragma once

#include "util/base.h"

/* The MAC embeds this in its own struct. Its calls may set backlogs. */
struct cell_listener {
	/* A downlink TB was acknowledged, or given up. Its HARQ process is free again. */
	void (*delivered)(struct cell_listener *listener, uint32_t ue_index, uint32_t harq,
			  int64_t decoded_ns);
	void (*lost)(struct cell_listener *listener, uint32_t ue_index, uint32_t harq);

	/* Random access: a TC-RNTI that nobody has, and the news that its UE has acknowledged Msg4.
	 */
	uint16_t (*new_rnti)(struct cell_listener *listener);
	void (*admitted)(struct cell_listener *listener, uint16_t rnti);
};
