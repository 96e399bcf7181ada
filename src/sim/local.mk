libnrsched_a_SOURCES += src/sim/faults.h src/sim/phy.h
