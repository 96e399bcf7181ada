nrsched_sim_SOURCES += \
	src/apps/nrsched-sim/bench/bench.c src/apps/nrsched-sim/bench/bench.h \
	src/apps/nrsched-sim/bench/child_daemon.c src/apps/nrsched-sim/bench/child_daemon.h \
	src/apps/nrsched-sim/bench/f1.c src/apps/nrsched-sim/bench/f1.h \
	src/apps/nrsched-sim/bench/f1_rig.c src/apps/nrsched-sim/bench/f1_rig.h \
	src/apps/nrsched-sim/bench/stats_clients.c src/apps/nrsched-sim/bench/stats_clients.h \
	src/apps/nrsched-sim/bench/watched.c src/apps/nrsched-sim/bench/watched.h

# Tests link these too.
libnrsched_a_SOURCES += \
	src/apps/nrsched-sim/bench/audit.c src/apps/nrsched-sim/bench/audit.h \
	src/apps/nrsched-sim/bench/decide.c src/apps/nrsched-sim/bench/decide.h \
	src/apps/nrsched-sim/bench/fake_feedback.c src/apps/nrsched-sim/bench/fake_feedback.h \
	src/apps/nrsched-sim/bench/ideal_phy.c src/apps/nrsched-sim/bench/ideal_phy.h \
	src/apps/nrsched-sim/bench/result.c src/apps/nrsched-sim/bench/result.h \
	src/apps/nrsched-sim/bench/wire.c src/apps/nrsched-sim/bench/wire.h \
	src/apps/nrsched-sim/bench/wire_bare.c src/apps/nrsched-sim/bench/wire_bare.h \
	src/apps/nrsched-sim/bench/workload.c src/apps/nrsched-sim/bench/workload.h

check_PROGRAMS += \
	tests/apps/nrsched-sim/bench/schedule \
	tests/apps/nrsched-sim/bench/wire
dist_check_SCRIPTS += \
	tests/apps/nrsched-sim/bench/compare.py \
	tests/apps/nrsched-sim/bench/program.py
