#include "io/stats/f1_counters.h"

#include <string.h>

#define OF(member) offsetof(struct f1_stats, member)
#define NAMED(member) #member, OF(member)

const struct f1_counter f1_counters[] = {
	{NAMED(setups), "F1 setups that the CU accepted."},
	{NAMED(losses), "Associations with the CU that ended."},
	{NAMED(resets), "F1 resets by the CU."},
	{NAMED(timeouts), "Procedures that the CU or a UE did not finish in time."},
	{NAMED(received_messages), "F1AP messages from the CU."},
	{NAMED(sent_messages), "F1AP messages to the CU."},
	{NAMED(bad_messages), "F1AP messages and RRC containers that could not be used."},
	{NAMED(received_errors), "Error indications from the CU."},
	{NAMED(sent_errors), "Error indications to the CU."},
	{NAMED(attaches), "UEs that were given a context."},
	{NAMED(rejections), "UEs that were refused a context."},
	{NAMED(releases), "UE contexts that ended."},
	{NAMED(reconfigurations), "Reconfigurations that a UE completed."},
	{NAMED(radio_link_failures), "UEs that fell silent or reached RLC's retransmission limit."},
	{NAMED(drb_setups), "DRBs that were set up."},
	{NAMED(drb_refusals), "DRBs that were refused."},
	{NAMED(dropped_pages), "Paging requests for which there was no room."},
	{"dl_packets", OF(packets[DOWNLINK]), "F1-U packets that were queued for a UE."},
	{"ul_packets", OF(packets[UPLINK]), "F1-U packets to the CU."},
	{NAMED(status_reports), "Downlink data delivery status frames."},
	{NAMED(bad_packets), "GTP-U messages that could not be read."},
	{NAMED(unknown_teids), "F1-U packets for no bearer."},
	{NAMED(foreign_packets), "F1-U packets from another address than their tunnel's."},
	{NAMED(dropped_packets), "F1-U packets that a queue had no room for."},
	{NAMED(missing_packets), "Gaps in the NR-U sequence numbers, in packets."},
	{0},
};

uint64_t f1_counter_value(const struct f1_counter *counter, const struct f1_stats *stats)
{
	uint64_t value;

	memcpy(&value, (const char *)stats + counter->offset, sizeof(value));
	return value;
}
