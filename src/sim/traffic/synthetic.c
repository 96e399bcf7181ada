#include "sim/traffic/synthetic.h"

#include <endian.h>
#include <string.h>

#include "config/scenario.h"
#include "nr/slot.h"

#define CYCLE_NS (SLOT_FRAME_NUMBERS * 10 * NS_PER_MS)

enum {
	PATTERN_PERIOD = 2039, /* a prime, so that a piece out of place is unlikely to match */
};

/* As it is sent: both numbers are big-endian. */
struct header {
	uint32_t number, ticks;
};

_Static_assert(sizeof(struct header) == TRAFFIC_MIN_BYTES, "the least packet is just a header");

#define SCRAMBLE(i) (uint8_t)(UINT32_C(2654435761) * (i) * (i) >> 24)
#define NOISE(i) SCRAMBLE((i) % PATTERN_PERIOD + 1)
#define NOISE_4(i) NOISE(i), NOISE((i) + 1), NOISE((i) + 2), NOISE((i) + 3)
#define NOISE_16(i) NOISE_4(i), NOISE_4((i) + 4), NOISE_4((i) + 8), NOISE_4((i) + 12)
#define NOISE_64(i) NOISE_16(i), NOISE_16((i) + 16), NOISE_16((i) + 32), NOISE_16((i) + 48)
#define NOISE_256(i) NOISE_64(i), NOISE_64((i) + 64), NOISE_64((i) + 128), NOISE_64((i) + 192)
#define NOISE_1024(i) NOISE_256(i), NOISE_256((i) + 256), NOISE_256((i) + 512), NOISE_256((i) + 768)

/* Two periods, so that a packet of a usual size is one run from wherever it starts. */
static const uint8_t pattern[] = {NOISE_1024(0), NOISE_1024(1024), NOISE_1024(2048),
				  NOISE_1024(3072)};

/* Told that a run is short, GCC copies it with "rep movs", which is slower than the C library. */
static void *(*const volatile copy)(void *to, const void *from, size_t size) = memcpy;

static int64_t within_cycle(int64_t ns)
{
	int64_t rest = ns % CYCLE_NS;

	return rest < 0 ? rest + CYCLE_NS : rest;
}

/* Both fields move the pattern, so that it vouches for them. */
static size_t pattern_index(struct header header, size_t offset)
{
	return ((uint64_t)be32toh(header.number) + be32toh(header.ticks) + offset) % PATTERN_PERIOD;
}

void synthetic_write(struct synthetic packet, uint32_t offset, uint32_t length, uint8_t *out)
{
	uint32_t ticks = (uint32_t)(within_cycle(packet.arrival_ns) / SYNTHETIC_TICK_NS);
	struct header header = {htobe32(packet.number), htobe32(ticks)};
	size_t done = 0;

	if (offset == 0 && length >= sizeof(header)) {
		done = sizeof(header);
		memcpy(out, &header, sizeof(header));
	} else if (offset < sizeof(header)) {
		done = MIN(length, sizeof(header) - offset);
		memcpy(out, (const uint8_t *)&header + offset, done);
	}
	while (done < length) {
		size_t index = pattern_index(header, offset + done);
		size_t run = MIN(length - done, sizeof(pattern) - index);

		copy(out + done, pattern + index, run);
		done += run;
	}
}

void synthetic_write_payload(uint64_t number, int64_t arrival_ns, uint32_t offset, uint32_t length,
			     uint8_t *out)
{
	synthetic_write((struct synthetic){(uint32_t)number, arrival_ns}, offset, length, out);
}

bool synthetic_read(const uint8_t *bytes, size_t length, int64_t now_ns, struct synthetic *packet)
{
	struct header header;
	int64_t phase_ns;

	if (length < sizeof(header))
		return false;
	memcpy(&header, bytes, sizeof(header));
	phase_ns = (int64_t)be32toh(header.ticks) * SYNTHETIC_TICK_NS;
	packet->number = be32toh(header.number);
	packet->arrival_ns = now_ns - within_cycle(now_ns - phase_ns);

	for (size_t done = sizeof(header); done < length;) {
		size_t index = pattern_index(header, done);
		size_t run = MIN(length - done, sizeof(pattern) - index);

		if (memcmp(bytes + done, pattern + index, run) != 0)
			return false;
		done += run;
	}
	return phase_ns < CYCLE_NS;
}
