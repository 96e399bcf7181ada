#include "support/recording.h"

#include <endian.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <zlib.h>

#include "support/test.h"

enum {
	FILE_HEADER_BYTES = 24,
	ETHERNET_BYTES = 14,
	UDP_BYTES = 8,
	SCTP_BYTES = 12,
	DATA_CHUNK_BYTES = 16,
	VNF_P5_PORT = 50001,
	VNF_P7_PORT = 50011,
};

struct recording {
	gzFile file;
	uint8_t frame[1 << 17];
};

struct recording *recording_open(void)
{
	return recording_open_file("nfapi/oai-session.pcap.gz");
}

struct recording *recording_open_file(const char *name)
{
	const char *path = test_shared_path(name);
	struct recording *recording = calloc(1, sizeof(*recording));

	ck_assert_ptr_nonnull(recording);
	recording->file = gzopen(path, "rb");
	ck_assert_int_eq(gzread(recording->file, recording->frame, FILE_HEADER_BYTES),
			 FILE_HEADER_BYTES);
	return recording;
}

void recording_close(struct recording *recording)
{
	gzclose(recording->file);
	free(recording);
}

static struct recorded chunk_payload(uint8_t *chunk)
{
	return (struct recorded){.ppid = (uint32_t)(chunk[14] << 8 | chunk[15]),
				 .bytes = chunk + DATA_CHUNK_BYTES,
				 .size = (size_t)(chunk[2] << 8 | chunk[3]) - DATA_CHUNK_BYTES};
}

static struct recorded payload_of(uint8_t *frame, size_t size)
{
	uint8_t *ip = frame + ETHERNET_BYTES, *transport = ip + 4 * (ip[0] & 15);
	bool is_udp = ip[9] == IPPROTO_UDP;
	uint8_t *payload = transport + (is_udp ? UDP_BYTES : 4 * (transport[12] >> 4));
	int port = transport[0] << 8 | transport[1];

	if (ip[9] == IPPROTO_SCTP)
		return chunk_payload(transport + SCTP_BYTES);
	return (struct recorded){is_udp, port == VNF_P5_PORT || port == VNF_P7_PORT, 0, payload,
				 size - (size_t)(payload - frame)};
}

bool recording_next(struct recording *recording, struct recorded *packet)
{
	uint32_t record[4]; /* seconds, microseconds, bytes kept, bytes seen */

	while (gzread(recording->file, record, sizeof(record)) == sizeof(record)) {
		uint32_t size = le32toh(record[2]);

		if (size > sizeof(recording->frame) ||
		    gzread(recording->file, recording->frame, size) != (int)size)
			ck_abort_msg("the recording is damaged");
		*packet = payload_of(recording->frame, size);
		if (packet->size > 0)
			return true;
	}
	return false;
}
