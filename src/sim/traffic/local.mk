libnrsched_a_SOURCES += \
	src/sim/traffic/cell_traffic.c src/sim/traffic/cell_traffic.h \
	src/sim/traffic/synthetic.c src/sim/traffic/synthetic.h \
	src/sim/traffic/traffic.c src/sim/traffic/traffic.h

check_PROGRAMS += tests/sim/traffic/traffic
