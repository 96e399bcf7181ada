#include "sched/pdcch/dci_builder.h"
#include "../fixture.h"

/* TS 38.212 7.3.1.2.2: the first bit is CBG 0. TS 38.214 5.1.7.2: a CBGFI of 0 flushes. */
TEST_EACH(a_retransmission_names_its_process_cbgs_and_flush, 2)
{
	struct fixture f;
	struct harq_tb tb;
	struct bearer bearer;
	struct dci dci = {0};
	struct transmission sent = {.mcs_index = 29, .rv = 2, .cbgs = 0x3};

	fixture_start(&f, FIXTURE_CELL("{count: 1}"), 1);
	fixture_send(&f);
	tb = fixture_send(&f);
	bearer = *tb.bearer;
	bearer.cbgs = 4;
	tb.bearer = &bearer;
	sent.ports = allocation_ports(&tb.process->first, &bearer);
	harq_puncture(&tb, (uint32_t)run);
	harq_prepare_retx(&tb, HARQ_NACK);
	dci_build_grant(&dci, &tb, &sent, &tb.process->first);
	ck_assert_int_eq(dci.harq, 1);
	ck_assert_int_eq(dci.ndi, 1);
	ck_assert_int_eq(dci.mcs, 29);
	ck_assert_int_eq(dci.rv, 2);
	ck_assert_int_eq(dci.cbgs, 0xc);
	ck_assert_int_eq(dci.flush, !run);
	fixture_stop(&f);
}
