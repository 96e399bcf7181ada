libnrsched_a_SOURCES += \
	src/rrm/barred_prbs.c \
	src/rrm/builder.h \
	src/rrm/carrier.c src/rrm/carrier.h \
	src/rrm/cell_config.h \
	src/rrm/common_channels.c \
	src/rrm/configured_grant.c \
	src/rrm/csi_report.c \
	src/rrm/csi_rs.c \
	src/rrm/dch.c \
	src/rrm/dedicated.c \
	src/rrm/drb.c src/rrm/drb.h \
	src/rrm/drx.c \
	src/rrm/du_plan.c \
	src/rrm/extension.c \
	src/rrm/feasibility.c src/rrm/feasibility.h \
	src/rrm/k1.c \
	src/rrm/lcp.c src/rrm/lcp.h \
	src/rrm/least_latency.c src/rrm/least_latency.h \
	src/rrm/mcs_tables.c \
	src/rrm/pdcch.c \
	src/rrm/pdcch_budget.c src/rrm/pdcch_budget.h \
	src/rrm/phy_fallbacks.c \
	src/rrm/prach.c \
	src/rrm/processing.c \
	src/rrm/profile_draft.c src/rrm/profile_draft.h \
	src/rrm/profiles.c src/rrm/profiles.h \
	src/rrm/pucch.c \
	src/rrm/pucch_harq_ack.c \
	src/rrm/pucch_pool.c src/rrm/pucch_pool.h \
	src/rrm/rrm.c src/rrm/rrm.h \
	src/rrm/short_csi.c \
	src/rrm/sps.c \
	src/rrm/sr.c \
	src/rrm/srs.c \
	src/rrm/ssb.c \
	src/rrm/stated_checks.c \
	src/rrm/stated_collisions.c \
	src/rrm/tdd.c \
	src/rrm/tdra.c \
	src/rrm/trs.c \
	src/rrm/uci_on_pusch.c

check_PROGRAMS += \
	tests/rrm/carrier \
	tests/rrm/cell \
	tests/rrm/profiles \
	tests/rrm/resources \
	tests/rrm/stated \
	tests/rrm/uci
