libnrsched_a_SOURCES += \
	src/io/stats/counters.c src/io/stats/counters.h \
	src/io/stats/f1_counters.c src/io/stats/f1_counters.h \
	src/io/stats/metrics.c src/io/stats/metrics.h \
	src/io/stats/report.c src/io/stats/report.h \
	src/io/stats/tables.c src/io/stats/tables.h

monitoringdir = $(examplesdir)/monitoring
dist_monitoring_DATA = conf/monitoring/alerts.yaml conf/monitoring/grafana.json
EXTRA_DIST += tests/io/stats/alerts.yaml

check_PROGRAMS += tests/io/stats/report
