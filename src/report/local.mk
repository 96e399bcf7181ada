libnrsched_a_SOURCES += \
	src/report/chart.c src/report/chart.h \
	src/report/comparison.c src/report/comparison.h \
	src/report/curve.c src/report/curve.h \
	src/report/figure.c src/report/figure.h \
	src/report/flows.c src/report/flows.h \
	src/report/markup.c src/report/markup.h \
	src/report/outcome.c src/report/outcome.h \
	src/report/output.c src/report/output.h \
	src/report/page.c src/report/page.h \
	src/report/progress.c src/report/progress.h \
	src/report/study.c src/report/study.h \
	src/report/style.c src/report/style.h \
	src/report/sweep.c src/report/sweep.h \
	src/report/ues.c src/report/ues.h

check_PROGRAMS += tests/report/outcome tests/report/sweep
dist_check_SCRIPTS += tests/report/page.py
