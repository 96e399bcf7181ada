libnrsched_a_SOURCES += \
	src/sim/cu/cu.c src/sim/cu/cu.h \
	src/sim/cu/sender.c src/sim/cu/sender.h \
	src/sim/cu/state.h \
	src/sim/cu/ue_procedures.c src/sim/cu/ue_procedures.h \
	src/sim/cu/user_plane.c src/sim/cu/user_plane.h
