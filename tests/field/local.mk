check_PROGRAMS += \
	tests/field/timing \
	tests/field/ues
