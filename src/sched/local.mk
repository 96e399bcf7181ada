libnrsched_a_SOURCES += \
	src/sched/access.c src/sched/access.h \
	src/sched/ack.c src/sched/ack.h \
	src/sched/backlog.c src/sched/backlog.h \
	src/sched/calendar.c src/sched/calendar.h \
	src/sched/cell.c src/sched/cell.h \
	src/sched/channels.c src/sched/channels.h \
	src/sched/common.c src/sched/common.h \
	src/sched/control.c src/sched/control.h \
	src/sched/result/result.h \
	src/sched/downlink.c src/sched/downlink.h \
	src/sched/extent.c src/sched/extent.h \
	src/sched/feedback.c src/sched/feedback.h \
	src/sched/fit.c src/sched/fit.h \
	src/sched/grant.c src/sched/grant.h \
	src/sched/grid.c src/sched/grid.h \
	src/sched/group.c src/sched/group.h \
	src/sched/harq.h \
	src/sched/explain.c src/sched/explain.h \
	src/sched/lane.c src/sched/lane.h \
	src/sched/lch.c src/sched/lch.h \
	src/sched/link.c src/sched/link.h \
	src/sched/mini.c src/sched/mini.h \
	src/sched/mini_place.c src/sched/mini_place.h \
	src/sched/multiplex.c src/sched/multiplex.h \
	src/sched/offer.c src/sched/offer.h \
	src/sched/outcome.c src/sched/outcome.h \
	src/sched/pairing.c src/sched/pairing.h \
	src/sched/placement.c src/sched/placement.h \
	src/sched/policy.c src/sched/policy.h \
	src/sched/power.c src/sched/power.h \
	src/sched/puncture.c src/sched/puncture.h \
	src/sched/pusch.c src/sched/pusch.h \
	src/sched/pusch_place.c src/sched/pusch_place.h \
	src/sched/reach.c src/sched/reach.h \
	src/sched/refit.c src/sched/refit.h \
	src/sched/resend.c src/sched/resend.h \
	src/sched/shortlist.c src/sched/shortlist.h \
	src/sched/sight.c src/sched/sight.h \
	src/sched/signal.c src/sched/signal.h \
	src/sched/size.c src/sched/size.h \
	src/sched/slices.c src/sched/slices.h \
	src/sched/slot.c \
	src/sched/standing.c src/sched/standing.h \
	src/sched/standing_downlink.c \
	src/sched/standing_uplink.c \
	src/sched/state.h \
	src/sched/turns.c src/sched/turns.h \
	src/sched/uci.c src/sched/uci.h \
	src/sched/ue.h \
	src/sched/uplink.c src/sched/uplink.h \
	src/sched/waiting.c src/sched/waiting.h

check_PROGRAMS += \
	tests/sched/grid \
	tests/sched/harq \
	tests/sched/sight

dist_man_MANS += man/nrsched.7
