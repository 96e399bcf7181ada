#include "f1/nr_u.h"

#include "f1/octets.h"

/* The first two octets of a frame: its PDU type, and its flags. */
enum {
	TYPE_MASK = 0xf000,
	FLAG_BYTES = 2,
	SN_BYTES = 3,

	USER_DATA = 0x0000, /* figure 5.5.2.1-1 */
	HAS_DISCARD_BLOCKS = 0x0400,
	FLUSHES = 0x0200,
	POLLS = 0x0100,
	WANTS_REPORT = 0x0008,
	IS_RETRANSMISSION = 0x0001,

	DELIVERY_STATUS = 0x1000, /* figure 5.5.2.2-1 */
	HAS_TRANSMITTED = 0x0800,
	HAS_DELIVERED = 0x0400,
	IS_FINAL = 0x0200,
	HAS_LOST = 0x0100,
	HAS_DATA_RATE = 0x0008,
	HAS_CAUSE = 0x0001,
};

static uint32_t read_if(struct octet_reader *reader, bool is_present, size_t size)
{
	return is_present ? octets_read(reader, size) : 0;
}

static uint8_t *write_if(uint8_t *at, bool is_present, uint32_t value, size_t size)
{
	return is_present ? octets_write(at, value, size) : at;
}

static uint32_t flag(bool is_set, uint32_t mask)
{
	return is_set ? mask : 0;
}

/* 5.5.1 */
static size_t pad(const uint8_t *frame, uint8_t *end)
{
	while ((end - frame) % 4 != 2)
		*end++ = 0;
	return (size_t)(end - frame);
}

bool nr_u_read_user_data(const uint8_t *frame, size_t size, struct nr_u_user_data *data)
{
	struct octet_reader reader = {.at = frame, .left = size};
	uint32_t flags = octets_read(&reader, FLAG_BYTES), blocks;

	data->polls = flags & POLLS;
	data->is_retransmission = flags & IS_RETRANSMISSION;
	data->flushes = flags & FLUSHES;
	data->wants_report = flags & WANTS_REPORT;
	data->sn = octets_read(&reader, SN_BYTES);
	data->flush_pdcp_sn = read_if(&reader, data->flushes, SN_BYTES);
	blocks = read_if(&reader, flags & HAS_DISCARD_BLOCKS, 1);
	data->discard_count = MIN(blocks, NR_U_MAX_DISCARD_BLOCKS);
	for (uint32_t i = 0; i < data->discard_count; i++) {
		data->discards[i].first_pdcp_sn = octets_read(&reader, SN_BYTES);
		data->discards[i].count = (uint8_t)octets_read(&reader, 1);
	}
	octets_take(&reader, (size_t)(blocks - data->discard_count) * (SN_BYTES + 1));
	data->report_pdcp_sn = read_if(&reader, data->wants_report, SN_BYTES);
	return (flags & TYPE_MASK) == USER_DATA && !reader.has_run_out;
}

size_t nr_u_write_user_data(uint8_t frame[NR_U_MAX_FRAME_BYTES], const struct nr_u_user_data *data)
{
	uint32_t flags = USER_DATA | flag(data->discard_count, HAS_DISCARD_BLOCKS) |
			 flag(data->flushes, FLUSHES) | flag(data->polls, POLLS) |
			 flag(data->wants_report, WANTS_REPORT) |
			 flag(data->is_retransmission, IS_RETRANSMISSION);
	uint8_t *at = octets_write(frame, flags, FLAG_BYTES);

	at = octets_write(at, data->sn, SN_BYTES);
	at = write_if(at, data->flushes, data->flush_pdcp_sn, SN_BYTES);
	at = write_if(at, data->discard_count, data->discard_count, 1);
	for (uint32_t i = 0; i < data->discard_count; i++) {
		at = octets_write(at, data->discards[i].first_pdcp_sn, SN_BYTES);
		at = octets_write(at, data->discards[i].count, 1);
	}
	return pad(frame, write_if(at, data->wants_report, data->report_pdcp_sn, SN_BYTES));
}

bool nr_u_read_delivery_status(const uint8_t *frame, size_t size,
			       struct nr_u_delivery_status *status)
{
	struct octet_reader reader = {.at = frame, .left = size};
	uint32_t flags = octets_read(&reader, FLAG_BYTES), ranges;

	status->is_final = flags & IS_FINAL;
	status->has_delivered = flags & HAS_DELIVERED;
	status->has_transmitted = flags & HAS_TRANSMITTED;
	status->desired_buffer_bytes = octets_read(&reader, 4);
	read_if(&reader, flags & HAS_DATA_RATE, 4);
	ranges = read_if(&reader, flags & HAS_LOST, 1);
	status->lost_count = MIN(ranges, NR_U_MAX_LOST_RANGES);
	for (uint32_t i = 0; i < status->lost_count; i++) {
		status->lost[i].first = octets_read(&reader, SN_BYTES);
		status->lost[i].last = octets_read(&reader, SN_BYTES);
	}
	octets_take(&reader, (size_t)(ranges - status->lost_count) * 2 * SN_BYTES);
	status->highest_delivered_pdcp_sn = read_if(&reader, status->has_delivered, SN_BYTES);
	status->highest_transmitted_pdcp_sn = read_if(&reader, status->has_transmitted, SN_BYTES);
	status->cause = read_if(&reader, flags & HAS_CAUSE, 1);
	return (flags & TYPE_MASK) == DELIVERY_STATUS && !reader.has_run_out;
}

size_t nr_u_write_delivery_status(uint8_t frame[NR_U_MAX_FRAME_BYTES],
				  const struct nr_u_delivery_status *status)
{
	uint32_t flags = DELIVERY_STATUS | flag(status->has_transmitted, HAS_TRANSMITTED) |
			 flag(status->has_delivered, HAS_DELIVERED) |
			 flag(status->is_final, IS_FINAL) | flag(status->lost_count, HAS_LOST) |
			 flag(status->cause, HAS_CAUSE);
	uint8_t *at = octets_write(frame, flags, FLAG_BYTES);

	at = octets_write(at, status->desired_buffer_bytes, 4);
	at = write_if(at, status->lost_count, status->lost_count, 1);
	for (uint32_t i = 0; i < status->lost_count; i++) {
		at = octets_write(at, status->lost[i].first, SN_BYTES);
		at = octets_write(at, status->lost[i].last, SN_BYTES);
	}
	at = write_if(at, status->has_delivered, status->highest_delivered_pdcp_sn, SN_BYTES);
	at = write_if(at, status->has_transmitted, status->highest_transmitted_pdcp_sn, SN_BYTES);
	return pad(frame, write_if(at, status->cause, status->cause, 1));
}
