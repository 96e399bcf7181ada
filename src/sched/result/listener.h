/* What the scheduler tells the MAC outside a slot's result. */
#pragma once

#include "util/base.h"

enum access_outcome {
	ACCESS_ACKNOWLEDGED,
	ACCESS_UNCONFIRMED, /* its CCCH message has been sent, and no ACK was heard */
	ACCESS_FAILED,
};

/* The MAC embeds this in its own struct. Its calls may set backlogs. */
struct cell_listener {
	/* A downlink TB was acknowledged, or given up. Its HARQ process is free again. */
	void (*delivered)(struct cell_listener *listener, uint32_t ue_index, uint32_t harq,
			  int64_t decoded_ns);
	void (*lost)(struct cell_listener *listener, uint32_t ue_index, uint32_t harq);

	/* Random access: a TC-RNTI that nobody has, and the end of what Msg3 has begun. */
	uint16_t (*new_rnti)(struct cell_listener *listener);
	void (*accessed)(struct cell_listener *listener, uint16_t rnti,
			 enum access_outcome outcome);

	/* The UE has the class that cell_change_class() named, and no TB. */
	void (*changed_class)(struct cell_listener *listener, uint32_t ue_index);
};
