/* Lists what the PHY must listen for in the present slot: HARQ-ACK, SR, CSI and SRS. */
#pragma once

#include "sched/pucch/allocator.h"

void pucch_list_slot(struct pucch_allocator *allocator);

/* Adds the HARQ-ACK that an amendment has reserved in its own slot. */
void pucch_list_amendment(struct pucch_allocator *allocator);
