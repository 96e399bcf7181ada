libnrsched_a_SOURCES += \
	src/net/address.c src/net/address.h \
	src/net/clock.h \
	src/net/complaints.c src/net/complaints.h \
	src/net/p5_socket.c src/net/p5_socket.h \
	src/net/p7_socket.c src/net/p7_socket.h \
	src/net/pacer.c src/net/pacer.h \
	src/net/unix_socket.c src/net/unix_socket.h

check_PROGRAMS += tests/net/p7_socket tests/net/pacer

# The simulated PHY on these sockets.
bin_PROGRAMS += nrsched-phy
nrsched_phy_SOURCES = \
	src/sim/daemon_link.c src/sim/daemon_link.h \
	src/sim/phy_main.c \
	src/sim/remote_cell.c src/sim/remote_cell.h \
	src/sim/rrc.c src/sim/rrc.h \
	src/sim/station.c src/sim/station.h
nrsched_phy_LDADD = $(PROGRAM_LIBS)
dist_man_MANS += man/nrsched-phy.1

dist_check_SCRIPTS += tests/daemon/sctp.py tests/daemon/simulated_phy.py
