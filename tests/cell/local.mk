libtests_a_SOURCES += tests/support/scenario.c tests/support/scenario.h

check_PROGRAMS += \
	tests/cell/arrivals \
	tests/cell/buffers \
	tests/cell/channels tests/cell/control \
	tests/cell/du \
	tests/cell/events tests/cell/explain \
	tests/cell/features \
	tests/cell/layers \
	tests/cell/layouts \
	tests/cell/malformed \
	tests/cell/memory \
	tests/cell/mixed \
	tests/cell/ordinary \
	tests/cell/policies \
	tests/cell/qos \
	tests/cell/random_cells \
	tests/cell/shapes \
	tests/cell/uplink tests/cell/uplink_grants \
	tests/cell/urgent
dist_check_SCRIPTS += tests/install.sh
EXTRA_DIST += tests/cells
