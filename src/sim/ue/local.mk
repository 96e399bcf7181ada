libnrsched_a_SOURCES += \
	src/sim/ue/codebook.c src/sim/ue/codebook.h \
	src/sim/ue/common_grant.c src/sim/ue/common_grant.h \
	src/sim/ue/csi_measurement.c src/sim/ue/csi_measurement.h \
	src/sim/ue/demux.c src/sim/ue/demux.h \
	src/sim/ue/downlink.c \
	src/sim/ue/link_monitor.c src/sim/ue/link_monitor.h \
	src/sim/ue/packet_tracker.c src/sim/ue/packet_tracker.h \
	src/sim/ue/random_access.c src/sim/ue/random_access.h \
	src/sim/ue/rrc.c src/sim/ue/rrc.h \
	src/sim/ue/rrc_bearers.c src/sim/ue/rrc_bearers.h \
	src/sim/ue/sim_ue.c src/sim/ue/sim_ue.h \
	src/sim/ue/sps.c \
	src/sim/ue/token_bucket.h \
	src/sim/ue/transmitter.c src/sim/ue/transmitter.h \
	src/sim/ue/ue_bearer.c src/sim/ue/ue_bearer.h \
	src/sim/ue/ue_channel.c src/sim/ue/ue_channel.h \
	src/sim/ue/ul_buffer.c src/sim/ue/ul_buffer.h \
	src/sim/ue/uplink.c

check_PROGRAMS += \
	tests/sim/ue/extended \
	tests/sim/ue/packet_tracker \
	tests/sim/ue/random_access \
	tests/sim/ue/rrc \
	tests/sim/ue/sim_ue \
	tests/sim/ue/sps \
	tests/sim/ue/urgent
