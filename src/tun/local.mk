sbin_PROGRAMS += nrsched-tun
nrsched_tun_SOURCES = \
	src/tun/main.c \
	src/tun/pdcp.h \
	src/tun/tunnel.c src/tun/tunnel.h
nrsched_tun_LDADD = $(PROGRAM_LIBS)
dist_man_MANS += man/nrsched-tun.8

dist_check_SCRIPTS += tests/data/tunnel.py
