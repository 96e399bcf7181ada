libnrsched_a_SOURCES += \
	src/stats/histogram.c src/stats/histogram.h \
	src/stats/refusal.h \
	src/stats/stats.c src/stats/stats.h

check_PROGRAMS += tests/stats/histogram
