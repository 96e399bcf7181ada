libnrsched_a_SOURCES += \
	src/sched/cell.c src/sched/cell.h \
	src/sched/cell_ues.c \
	src/sched/class_change.c src/sched/class_change.h \
	src/sched/explain.c src/sched/explain.h \
	src/sched/feedback.c src/sched/feedback.h \
	src/sched/slot.c \
	src/sched/state.h \
	src/sched/backlog/backlog.c src/sched/backlog/backlog.h \
	src/sched/backlog/buffer_status.c src/sched/backlog/buffer_status.h \
	src/sched/backlog/forecast.c src/sched/backlog/forecast.h \
	src/sched/backlog/rate_limit.c src/sched/backlog/rate_limit.h \
	src/sched/common/paging.c src/sched/common/paging.h \
	src/sched/common/ra.c src/sched/common/ra.h \
	src/sched/common/ra_context.c src/sched/common/ra_context.h \
	src/sched/common/sender.c src/sched/common/sender.h \
	src/sched/common/si.c src/sched/common/si.h \
	src/sched/grant/grant.c src/sched/grant/grant.h \
	src/sched/grant/transmission.c src/sched/grant/transmission.h \
	src/sched/grid/dch_pool.c src/sched/grid/dch_pool.h \
	src/sched/grid/dl_grid.c src/sched/grid/dl_grid.h \
	src/sched/grid/grid.c src/sched/grid/grid.h \
	src/sched/grid/run.c src/sched/grid/run.h \
	src/sched/grid/ul_grid.c src/sched/grid/ul_grid.h \
	src/sched/harq/harq.c src/sched/harq/harq.h \
	src/sched/harq/retx_queue.c src/sched/harq/retx_queue.h \
	src/sched/link_adaptation/average.h \
	src/sched/link_adaptation/dl_channel.c src/sched/link_adaptation/dl_channel.h \
	src/sched/link_adaptation/estimate.c src/sched/link_adaptation/estimate.h \
	src/sched/link_adaptation/link.c src/sched/link_adaptation/link.h \
	src/sched/link_adaptation/olla.c src/sched/link_adaptation/olla.h \
	src/sched/link_adaptation/power.c src/sched/link_adaptation/power.h \
	src/sched/link_adaptation/probe.c src/sched/link_adaptation/probe.h \
	src/sched/link_adaptation/small_tb.c src/sched/link_adaptation/small_tb.h \
	src/sched/link_adaptation/state.h \
	src/sched/link_adaptation/tb_size.c src/sched/link_adaptation/tb_size.h \
	src/sched/link_adaptation/ul_channel.c src/sched/link_adaptation/ul_channel.h \
	src/sched/params/allocation.c src/sched/params/allocation.h \
	src/sched/params/bearer.c src/sched/params/bearer.h \
	src/sched/params/cell_params.c src/sched/params/cell_params.h \
	src/sched/params/pusch_timing.c src/sched/params/pusch_timing.h \
	src/sched/params/sinr.c src/sched/params/sinr.h \
	src/sched/params/ue_class.c src/sched/params/ue_class.h \
	src/sched/pdcch/aggregation.c src/sched/pdcch/aggregation.h \
	src/sched/pdcch/allocator.c src/sched/pdcch/allocator.h \
	src/sched/pdcch/dci_builder.c src/sched/pdcch/dci_builder.h \
	src/sched/pdsch/candidate.c src/sched/pdsch/candidate.h \
	src/sched/pdsch/lch.c src/sched/pdsch/lch.h \
	src/sched/pdsch/mu_mimo.c src/sched/pdsch/mu_mimo.h \
	src/sched/pdsch/new_data.c src/sched/pdsch/new_data.h \
	src/sched/pdsch/prbs.c src/sched/pdsch/prbs.h \
	src/sched/pdsch/retx.c src/sched/pdsch/retx.h \
	src/sched/pdsch/retx_allocation.c src/sched/pdsch/retx_allocation.h \
	src/sched/pdsch/scheduler.h \
	src/sched/pdsch/sharing.c src/sched/pdsch/sharing.h \
	src/sched/pdsch/width.c src/sched/pdsch/width.h \
	src/sched/policy/batching.c src/sched/policy/batching.h \
	src/sched/policy/policy.c src/sched/policy/policy.h \
	src/sched/policy/shortlist.c src/sched/policy/shortlist.h \
	src/sched/policy/slices.c src/sched/policy/slices.h \
	src/sched/policy/usage.c src/sched/policy/usage.h \
	src/sched/policy/waiting.c src/sched/policy/waiting.h \
	src/sched/pucch/allocator.c src/sched/pucch/allocator.h \
	src/sched/pucch/codebook.c src/sched/pucch/codebook.h \
	src/sched/pucch/harq_ack.c src/sched/pucch/harq_ack.h \
	src/sched/pucch/listing.c src/sched/pucch/listing.h \
	src/sched/pucch/pri.c src/sched/pucch/pri.h \
	src/sched/pucch/sp_csi.c src/sched/pucch/sp_csi.h \
	src/sched/pucch/uci_on_pusch.c src/sched/pucch/uci_on_pusch.h \
	src/sched/pusch/allocation.c src/sched/pusch/allocation.h \
	src/sched/pusch/request.c src/sched/pusch/request.h \
	src/sched/pusch/scheduler.c src/sched/pusch/scheduler.h \
	src/sched/pusch/symbols.c src/sched/pusch/symbols.h \
	src/sched/result/awaited.c src/sched/result/awaited.h \
	src/sched/result/listener.h \
	src/sched/result/result.h \
	src/sched/result/writer.c src/sched/result/writer.h \
	src/sched/sps/configured_grant.c src/sched/sps/configured_grant.h \
	src/sched/sps/grant_free.c src/sched/sps/grant_free.h \
	src/sched/sps/occasions.c src/sched/sps/occasions.h \
	src/sched/sps/sps.c src/sched/sps/sps.h \
	src/sched/time/calendar.c src/sched/time/calendar.h \
	src/sched/time/clock.h \
	src/sched/time/ring.h \
	src/sched/ue/cause.h \
	src/sched/ue/drx.c src/sched/ue/drx.h \
	src/sched/ue/ue.h \
	src/sched/urllc/mini_slot.c src/sched/urllc/mini_slot.h \
	src/sched/urllc/placement.c src/sched/urllc/placement.h \
	src/sched/urllc/preemption.c src/sched/urllc/preemption.h

check_PROGRAMS += \
	tests/sched/backlog/buffer_status \
	tests/sched/backlog/rate_limit \
	tests/sched/cell \
	tests/sched/class_change \
	tests/sched/common/ra \
	tests/sched/grid/grid \
	tests/sched/harq/harq \
	tests/sched/harq/retx_queue \
	tests/sched/link_adaptation/channel \
	tests/sched/link_adaptation/olla \
	tests/sched/link_adaptation/power \
	tests/sched/link_adaptation/probe \
	tests/sched/pdcch/aggregation \
	tests/sched/pdcch/allocator \
	tests/sched/pdcch/dci_builder \
	tests/sched/policy/waiting \
	tests/sched/pucch/codebook \
	tests/sched/pucch/harq_ack \
	tests/sched/pucch/sp_csi \
	tests/sched/result/awaited \
	tests/sched/result/writer \
	tests/sched/ue/drx

EXTRA_DIST += tests/sched/fixture.h

dist_man_MANS += man/nrsched.7
