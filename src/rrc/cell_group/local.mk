libnrsched_a_SOURCES += \
	src/rrc/cell_group/cell_group.h
