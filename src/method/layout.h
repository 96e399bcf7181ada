/* Partial retransmission: where in the slot the resent code blocks go. */
#pragma once

enum layout {
	LAYOUT_AUTO,
	LAYOUT_FRONT,	/* next to the first DMRS */
	LAYOUT_END,	/* leaves the early symbols to traffic that waits already */
	LAYOUT_SAME,	/* the units of the first transmission */
	LAYOUT_SCATTER, /* the shortest wait for a free unit */
};
