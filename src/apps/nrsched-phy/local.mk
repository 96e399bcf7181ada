bin_PROGRAMS += nrsched-phy
nrsched_phy_SOURCES = \
	src/apps/nrsched-phy/daemon_link.c src/apps/nrsched-phy/daemon_link.h \
	src/apps/nrsched-phy/main.c \
	src/apps/nrsched-phy/remote_cell.c src/apps/nrsched-phy/remote_cell.h \
	src/apps/nrsched-phy/rrc.c src/apps/nrsched-phy/rrc.h \
	src/apps/nrsched-phy/socket_cu.c src/apps/nrsched-phy/socket_cu.h \
	src/apps/nrsched-phy/socket_phy.c src/apps/nrsched-phy/socket_phy.h
nrsched_phy_LDADD = $(PROGRAM_LIBS)
dist_man_MANS += man/nrsched-phy.1

dist_check_SCRIPTS += tests/apps/nrsched-phy/cu.py
