sbin_PROGRAMS += nrsched-tun
nrsched_tun_SOURCES = \
	src/apps/nrsched-tun/main.c \
	src/apps/nrsched-tun/pdcp.h \
	src/apps/nrsched-tun/tunnel.c src/apps/nrsched-tun/tunnel.h
nrsched_tun_LDADD = $(PROGRAM_LIBS)
dist_man_MANS += man/nrsched-tun.8

dist_check_SCRIPTS += tests/apps/nrsched-tun/tunnel.py
