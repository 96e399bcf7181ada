libtests_a_SOURCES += tests/field/packet_probe.c tests/field/packet_probe.h
libtests_a_SOURCES += tests/field/soaking.c tests/field/soaking.h

check_PROGRAMS += \
	tests/field/attaches \
	tests/field/recovery \
	tests/field/soak \
	tests/field/timing \
	tests/field/ues
EXTRA_DIST += scripts/soak tests/field/soak.yaml
