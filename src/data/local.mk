libnrsched_a_SOURCES += \
	src/data/frame.c src/data/frame.h \
	src/data/packet_port.c src/data/packet_port.h
