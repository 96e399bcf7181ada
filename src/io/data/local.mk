libnrsched_a_SOURCES += \
	src/io/data/frame.c src/io/data/frame.h \
	src/io/data/packet_port.c src/io/data/packet_port.h

EXTRA_DIST += tests/support/packets.py

dist_check_SCRIPTS += \
	tests/io/data/sockets.py \
	tests/io/data/volume.py
