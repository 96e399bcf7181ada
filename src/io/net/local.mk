libnrsched_a_SOURCES += \
	src/io/net/address.c src/io/net/address.h \
	src/io/net/p5_socket.c src/io/net/p5_socket.h \
	src/io/net/p7_socket.c src/io/net/p7_socket.h \
	src/io/net/pacer.c src/io/net/pacer.h \
	src/io/net/stream_socket.c src/io/net/stream_socket.h \
	src/io/net/udp_socket.c src/io/net/udp_socket.h \
	src/io/net/unix_socket.c src/io/net/unix_socket.h

check_PROGRAMS += \
	tests/io/net/p7_socket \
	tests/io/net/pacer
