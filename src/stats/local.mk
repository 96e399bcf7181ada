libnrsched_a_SOURCES += \
	src/stats/f1_stats.h \
	src/stats/histogram.c src/stats/histogram.h \
	src/stats/refusal.h \
	src/stats/stats.c src/stats/stats.h

check_PROGRAMS += tests/stats/histogram
