libnrsched_a_SOURCES += \
	src/data/frame.c src/data/frame.h \
	src/data/packet_port.c src/data/packet_port.h

EXTRA_DIST += tests/support/packets.py
dist_check_SCRIPTS += tests/data/sockets.py tests/data/volume.py
