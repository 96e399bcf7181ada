#include "apps/nrsched-sim/bench/workload.h"

#include <stdio.h>
#include <string.h>

enum {
	TEXT_BYTES = sizeof(struct workload_text),
	CAR_SHARE = 4, /* one UE in this many */
	ROBOT_SHARE = 16,
	URGENT_PER_SECOND = 1000, /* in the whole cell */
	F1_PER_SECOND = 126000,	  /* likewise: of 1400 bytes, just over 1.4 Gbit/s */
	F1_QUEUES_KIB = 16384,	  /* likewise: about 100 ms of those */
};

#define CARRIER \
	"cell:\n" \
	"  prbs: 273\n" \
	"  tdd: {pattern: DDDDDDDSUU, special: {dl: 8, ul: 0}}\n" \
	"  layers: {dl: 4}\n" \
	"  spare_ues: 0\n"

static int write_plain(char text[TEXT_BYTES], uint32_t ues)
{
	return snprintf(
		text, TEXT_BYTES,
		CARRIER
		"  csi: wideband\n"
		"phy: {p5: '127.0.0.1:0', p7: '127.0.0.1:0'}\n"
		"services: {embb: {mcs_table: qam256}}\n"
		"ues:\n"
		"  - count: %u\n"
		"    features: [rbg-bitmap, interleaving, cbg, two-pucchs, csi-without-pmi]\n"
		"    bearers: [{service: embb, dl: {kind: full-buffer}}]\n"
		"    channel: {snr_db: 40, antennas: 4}\n",
		ues);
}

static int write_mixed(char text[TEXT_BYTES], uint32_t ues)
{
	uint32_t robots = div_ceil(ues, ROBOT_SHARE), cars = ues / CAR_SHARE;

	return snprintf(
		text, TEXT_BYTES,
		CARRIER
		"  csi_period_slots: 320\n" /* so that thousands can report subbands */
		"services:\n"
		"  embb: {mcs_table: qam256}\n"
		"  urllc: {mcs_table: qam64lowse, mini_slot: 2, bler_target: 1e-5, priority: 1,"
		" deadline_ms: 5}\n"
		"ues:\n"
		"  - name: robots\n"
		"    count: %u\n"
		"    processing: 2\n"
		"    bearers: [{service: urllc, dl: {kind: poisson, bytes: 32, per_second: %g}}]\n"
		"  - name: walkers\n"
		"    count: %u\n"
		"    bearers: &both [{service: embb, dl: {kind: full-buffer}, ul: {kind: "
		"full-buffer}}]\n"
		"    channel: {model: tdl-b, speed_kmh: 3, antennas: 4}\n"
		"  - name: cars\n"
		"    count: %u\n"
		"    bearers: *both\n"
		"    channel: {model: tdl-b, speed_kmh: 120, antennas: 4}\n",
		robots, (double)URGENT_PER_SECOND / robots, ues - robots - cars, cars);
}

/* Packets arrive evenly: a full buffer's bursts would leave the median slot without any. */
static int write_f1(char text[TEXT_BYTES], uint32_t ues)
{
	return snprintf(
		text, TEXT_BYTES,
		CARRIER
		"  csi: wideband\n"
		"phy: {p5: '127.0.0.1:0', p7: '127.0.0.1:0'}\n"
		"f1: {max_ues: %u}\n"
		"services: {embb: {5qi: 9, rlc: am, mcs_table: qam256, queue_kib: %u}}\n"
		"ues:\n"
		"  - count: %u\n"
		"    attach: random-access\n"
		"    features: [rbg-bitmap, interleaving, cbg, two-pucchs, csi-without-pmi]\n"
		"    bearers: [{service: embb, dl: {kind: poisson, bytes: 1400, per_second: %g}}]\n"
		"    channel: {snr_db: 40, antennas: 4}\n",
		ues, div_ceil(F1_QUEUES_KIB, ues), ues, (double)F1_PER_SECOND / ues);
}

const char *workload_name(enum workload workload)
{
	static const char *const names[] = {"plain", "mixed", "wire", "watched", "f1"};

	return names[workload];
}

struct workload_text workload_text(enum workload workload, uint32_t ues)
{
	struct workload_text cell;

	if (workload == WORKLOAD_F1)
		write_f1(cell.text, ues);
	else
		(workload == WORKLOAD_MIXED ? write_mixed : write_plain)(cell.text, ues);
	return cell;
}

struct config *workload_config(enum workload workload, uint32_t ues, struct config_error *error)
{
	struct workload_text cell = workload_text(workload, ues);

	return config_parse(workload_name(workload), cell.text, strlen(cell.text),
			    (struct config_overrides){0}, error);
}
