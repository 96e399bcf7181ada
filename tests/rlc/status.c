/* Headers and STATUS PDUs, against the figures of TS 38.322 6.2.2. */
#include "rlc/status.h"

#include "support/test.h"

static const struct rlc_config um6 = {.mode = RLC_UM, .sn_bits = 6},
			       am12 = {.mode = RLC_AM, .sn_bits = 12},
			       am18 = {.mode = RLC_AM, .sn_bits = 18};

static const struct {
	const struct rlc_config *config;
	struct rlc_header header;
	const char *bytes;
	size_t size;
} headers[] = {
	{&um6, {0, 0, true, false}, "\x00", 1},
	{&um6, {0x2a, 0, false, false}, "\x6a", 1},
	{&um6, {0x2a, 0x102, true, false}, "\xaa\x01\x02", 3},
	{&am12, {0xabc, 0, true, true}, "\xca\xbc", 2},
	{&am12, {0xabc, 0, false, false}, "\x9a\xbc", 2},
	{&am12, {0xabc, 0x102, false, false}, "\xba\xbc\x01\x02", 4},
	{&am18, {0x2abcd, 0, true, false}, "\x82\xab\xcd", 3},
	{&am18, {0x2abcd, 0x102, true, true}, "\xe2\xab\xcd\x01\x02", 5},
};

TEST_EACH(a_header_has_the_bytes_of_its_figure, COUNT_OF(headers))
{
	struct rlc_header header = headers[run].header, read;
	uint8_t pdu[RLC_MAX_HEADER_BYTES + 1] = {0};
	size_t size = (size_t)(rlc_write_header(headers[run].config, header, pdu) - pdu);

	ck_assert_uint_eq(size, headers[run].size);
	ck_assert_mem_eq(pdu, headers[run].bytes, size);
	ck_assert_ptr_nonnull(rlc_read_header(headers[run].config, pdu, size, &read));
	ck_assert_ptr_null(rlc_read_header(headers[run].config, pdu, size + 1, &read));
	ck_assert(read.sn == header.sn && read.offset == header.offset &&
		  read.last == header.last && read.polls == header.polls);
}

static const struct status_nack nacks[] = {
	{0x100, 1, 0, STATUS_TO_THE_END},
	{0x102, 1, 0x10, 0x2f},
	{0x110, 5, 0, STATUS_TO_THE_END},
};

static const struct {
	const struct rlc_config *config;
	const char *bytes;
	size_t size;
} reports[] = {
	{&am12, "\x01\x23\x80\x10\x08\x10\x2c\x00\x10\x00\x2f\x11\x02\x05", 14},
	{&am18, "\x00\x04\x8e\x00\x40\x20\x00\x40\xb0\x00\x10\x00\x2f\x00\x44\x08\x05", 17},
};

TEST_EACH(a_report_has_the_bytes_of_its_figure, COUNT_OF(reports))
{
	uint8_t pdu[32];
	struct status_writer writer = {reports[run].config, pdu, (uint32_t)reports[run].size,
				       STATUS_HEAD_BYTES, 0};
	struct status_reader reader;
	struct status_nack nack;

	for (size_t i = 0; i < COUNT_OF(nacks); i++)
		ck_assert(status_add_nack(&writer, nacks[i]));
	ck_assert(!status_add_nack(&writer, nacks[0]));
	ck_assert_uint_eq(status_finish(&writer, 0x123), reports[run].size);
	ck_assert_mem_eq(pdu, reports[run].bytes, reports[run].size);

	for (size_t size = 0; size < reports[run].size; size++)
		ck_assert_ptr_nonnull(status_read(reports[run].config, pdu, size, &reader));
	ck_assert_ptr_null(status_read(reports[run].config, pdu, reports[run].size, &reader));
	ck_assert_uint_eq(reader.ack_sn, 0x123);
	for (size_t i = 0; i < COUNT_OF(nacks); i++) {
		ck_assert(status_next_nack(&reader, &nack));
		ck_assert(nack.sn == nacks[i].sn && nack.range == nacks[i].range &&
			  nack.so_start == nacks[i].so_start && nack.so_end == nacks[i].so_end);
	}
	ck_assert(!status_next_nack(&reader, &nack));
}

static const struct {
	uint8_t bytes[9];
	size_t size;
} nonsense[] = {
	{{0x10, 0x05, 0x00}, 3},			 /* a reserved CPT */
	{{0x00, 0x05, 0x80, 0x00, 0x60}, 5},		 /* a NACK after ACK_SN */
	{{0x00, 0x05, 0x80, 0x00, 0x38, 0x00, 0x20}, 7}, /* NACKs in falling order */
	{{0x00, 0x05, 0x80, 0x00, 0x32, 0}, 6},		 /* a range of none */
	{{0x00, 0x05, 0x80, 0x00, 0x32, 9}, 6},		 /* a range beyond ACK_SN */
	{{0x00, 0x05, 0x80, 0x00, 0x34, 0, 9, 0, 8}, 9}, /* SOend before SOstart */
};

TEST_EACH(a_senseless_report_is_refused, COUNT_OF(nonsense))
{
	struct status_reader reader;

	ck_assert_ptr_nonnull(status_read(&am12, nonsense[run].bytes, nonsense[run].size, &reader));
}
