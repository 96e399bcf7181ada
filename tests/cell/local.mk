libtests_a_SOURCES += tests/support/scenario.c tests/support/scenario.h

check_PROGRAMS += \
	tests/cell/arrivals \
	tests/cell/events \
	tests/cell/malformed \
	tests/cell/mixed \
	tests/cell/policies \
	tests/cell/shapes \
	tests/cell/uplink
dist_check_SCRIPTS += tests/install.sh
