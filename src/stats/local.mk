libnrsched_a_SOURCES += \
	src/stats/counters.c src/stats/counters.h \
	src/stats/histogram.c src/stats/histogram.h \
	src/stats/metrics.c src/stats/metrics.h \
	src/stats/report.c src/stats/report.h \
	src/stats/stats.c src/stats/stats.h \
	src/stats/tables.c src/stats/tables.h

check_PROGRAMS += tests/stats/histogram tests/stats/report

monitoringdir = $(examplesdir)/monitoring
dist_monitoring_DATA = conf/monitoring/alerts.yaml conf/monitoring/grafana.json
EXTRA_DIST += tests/stats/alerts.yaml
