libnrsched_a_SOURCES += \
	src/net/address.c src/net/address.h \
	src/net/clock.h \
	src/net/complaints.c src/net/complaints.h \
	src/net/p5_socket.c src/net/p5_socket.h \
	src/net/p7_socket.c src/net/p7_socket.h \
	src/net/pacer.c src/net/pacer.h

check_PROGRAMS += tests/net/pacer
