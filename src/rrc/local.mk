libnrsched_a_SOURCES += \
	src/rrc/capability.c src/rrc/capability.h \
	src/rrc/capability_shape.c src/rrc/capability_shape.h \
	src/rrc/fields.h \
	src/rrc/message.c src/rrc/message.h \
	src/rrc/serving_cell.c src/rrc/serving_cell.h \
	src/rrc/shape.c src/rrc/shape.h \
	src/rrc/system_information.c src/rrc/system_information.h

check_PROGRAMS += tests/rrc/capability tests/rrc/message tests/rrc/system_information
UNFORKED += tests/rrc/capability tests/util/per
