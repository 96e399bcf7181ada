libnrsched_a_SOURCES += \
	src/sim/air/air.c src/sim/air/air.h \
	src/sim/air/context.h \
	src/sim/air/match.c src/sim/air/match.h \
	src/sim/air/nas.h \
	src/sim/air/pdcp.h \
	src/sim/air/phy_host.h \
	src/sim/air/rrc_table.c src/sim/air/rrc_table.h \
	src/sim/air/ue_grant.c src/sim/air/ue_grant.h \
	src/sim/air/ue_monitoring.c src/sim/air/ue_monitoring.h \
	src/sim/air/ue_uci.c src/sim/air/ue_uci.h \
	src/sim/air/ul_indications.c src/sim/air/ul_indications.h \
	src/sim/air/violation.c src/sim/air/violation.h
