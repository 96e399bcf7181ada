libtests_a_SOURCES += tests/field/courier.c tests/field/courier.h

check_PROGRAMS += \
	tests/field/soak \
	tests/field/timing \
	tests/field/ues
EXTRA_DIST += scripts/soak tests/field/soak.yaml
