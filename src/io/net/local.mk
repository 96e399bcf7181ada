libnrsched_a_SOURCES += \
	src/io/net/address.c src/io/net/address.h \
	src/io/net/clock.h \
	src/io/net/complaints.c src/io/net/complaints.h \
	src/io/net/p5_socket.c src/io/net/p5_socket.h \
	src/io/net/p7_socket.c src/io/net/p7_socket.h \
	src/io/net/pacer.c src/io/net/pacer.h \
	src/io/net/unix_socket.c src/io/net/unix_socket.h

check_PROGRAMS += tests/io/net/p7_socket tests/io/net/pacer

# The simulated PHY on these sockets.
bin_PROGRAMS += nrsched-phy
nrsched_phy_SOURCES = \
	src/apps/nrsched-phy/daemon_link.c src/apps/nrsched-phy/daemon_link.h \
	src/apps/nrsched-phy/main.c \
	src/apps/nrsched-phy/remote_cell.c src/apps/nrsched-phy/remote_cell.h \
	src/apps/nrsched-phy/rrc.c src/apps/nrsched-phy/rrc.h \
	src/apps/nrsched-phy/station.c src/apps/nrsched-phy/station.h
nrsched_phy_LDADD = $(PROGRAM_LIBS)
dist_man_MANS += man/nrsched-phy.1

dist_check_SCRIPTS += tests/apps/nrschedd/sctp.py tests/apps/nrschedd/simulated_phy.py
