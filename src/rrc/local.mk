libnrsched_a_SOURCES += \
	src/rrc/capability.h \
	src/rrc/fields.h \
	src/rrc/message.c src/rrc/message.h \
	src/rrc/serving_cell.c src/rrc/serving_cell.h \
	src/rrc/system_information.c src/rrc/system_information.h
