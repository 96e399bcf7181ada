nrsched_sim_SOURCES += src/apps/nrsched-sim/report/output.c src/apps/nrsched-sim/report/output.h

# Tests link these too.
libnrsched_a_SOURCES += \
	src/apps/nrsched-sim/report/chart.c src/apps/nrsched-sim/report/chart.h \
	src/apps/nrsched-sim/report/comparison.c src/apps/nrsched-sim/report/comparison.h \
	src/apps/nrsched-sim/report/curve.c src/apps/nrsched-sim/report/curve.h \
	src/apps/nrsched-sim/report/figure.c src/apps/nrsched-sim/report/figure.h \
	src/apps/nrsched-sim/report/flows.c src/apps/nrsched-sim/report/flows.h \
	src/apps/nrsched-sim/report/markup.c src/apps/nrsched-sim/report/markup.h \
	src/apps/nrsched-sim/report/outcome.c src/apps/nrsched-sim/report/outcome.h \
	src/apps/nrsched-sim/report/page.c src/apps/nrsched-sim/report/page.h \
	src/apps/nrsched-sim/report/progress.c src/apps/nrsched-sim/report/progress.h \
	src/apps/nrsched-sim/report/study.c src/apps/nrsched-sim/report/study.h \
	src/apps/nrsched-sim/report/style.c src/apps/nrsched-sim/report/style.h \
	src/apps/nrsched-sim/report/sweep.c src/apps/nrsched-sim/report/sweep.h \
	src/apps/nrsched-sim/report/ues.c src/apps/nrsched-sim/report/ues.h

check_PROGRAMS += \
	tests/apps/nrsched-sim/report/outcome \
	tests/apps/nrsched-sim/report/sweep
dist_check_SCRIPTS += tests/apps/nrsched-sim/report/page.py
