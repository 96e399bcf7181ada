bin_PROGRAMS += nrsched-sim
nrsched_sim_SOURCES = src/apps/nrsched-sim/main.c
nrsched_sim_LDADD = $(PROGRAM_LIBS)
dist_man_MANS += man/nrsched-sim.1

dist_check_SCRIPTS += tests/apps/nrsched-sim/program.sh
