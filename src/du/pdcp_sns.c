#include "du/pdcp_sns.h"

enum {
	DATA_PDU = 0x80 /* the D/C bit, TS 38.323 6.3.7 */
};

static uint64_t oldest_run(const struct pdcp_sns *sns)
{
	return sns->run_count - MIN(sns->run_count, PDCP_SN_RUNS);
}

static bool extend_latest_run(struct pdcp_sns *sns, uint64_t sdu, uint32_t sn)
{
	struct pdcp_sn_run *run = &sns->runs[(sns->run_count - 1) % PDCP_SN_RUNS];

	if (!sns->run_count || run->first_sdu + run->count != sdu ||
	    pdcp_sns_wrap(sns, run->first_sn + run->count) != sn)
		return false;
	/* A run is no longer than the window, so that it has no SN twice. */
	if (run->count < pdcp_sns_window(sns)) {
		run->count++;
	} else {
		run->first_sdu++;
		run->first_sn = pdcp_sns_wrap(sns, run->first_sn + 1);
	}
	return true;
}

void pdcp_sns_note(struct pdcp_sns *sns, uint64_t sdu, const uint8_t *pdu, size_t size)
{
	size_t header_bytes = div_ceil(sns->bits, 8);
	uint32_t sn = 0;

	if (size < header_bytes || !(pdu[0] & DATA_PDU))
		return;
	for (size_t i = 0; i < header_bytes; i++)
		sn = sn << 8 | pdu[i];
	sn = pdcp_sns_wrap(sns, sn);
	if (!extend_latest_run(sns, sdu, sn))
		sns->runs[sns->run_count++ % PDCP_SN_RUNS] = (struct pdcp_sn_run){sdu, sn, 1};
}

bool pdcp_sns_before(const struct pdcp_sns *sns, uint64_t end, uint32_t *sn)
{
	for (uint64_t i = sns->run_count; i-- > oldest_run(sns);) {
		const struct pdcp_sn_run *run = &sns->runs[i % PDCP_SN_RUNS];

		if (run->first_sdu < end) {
			uint32_t count = (uint32_t)MIN(end - run->first_sdu, run->count);

			*sn = pdcp_sns_wrap(sns, run->first_sn + count - 1);
			return true;
		}
	}
	return false;
}

/* Neither the run nor the SNs exceed the window, so they meet in one range at most. */
static struct sdu_range overlap(const struct pdcp_sns *sns, const struct pdcp_sn_run *run,
				uint32_t first_sn, uint32_t count)
{
	int64_t offset = pdcp_sns_wrap(sns, first_sn - run->first_sn);

	if (offset >= pdcp_sns_window(sns))
		offset -= 2 * (int64_t)pdcp_sns_window(sns);
	return (struct sdu_range){run->first_sdu + (uint64_t)CLAMP(offset, 0, run->count),
				  run->first_sdu + (uint64_t)CLAMP(offset + count, 0, run->count)};
}

size_t pdcp_sns_find(const struct pdcp_sns *sns, uint32_t first_sn, uint32_t count,
		     struct sdu_range ranges[PDCP_SN_RUNS])
{
	size_t found = 0;

	for (uint64_t i = oldest_run(sns); i < sns->run_count; i++) {
		struct sdu_range range = overlap(sns, &sns->runs[i % PDCP_SN_RUNS], first_sn,
						 MIN(count, pdcp_sns_window(sns)));

		if (range.first < range.end)
			ranges[found++] = range;
	}
	return found;
}
