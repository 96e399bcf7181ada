libnrsched_a_SOURCES += \
	src/sim/phy/connections.c src/sim/phy/connections.h \
	src/sim/phy/phy.c src/sim/phy/phy.h \
	src/sim/phy/population.c src/sim/phy/population.h \
	src/sim/phy/pucch_receiver.c src/sim/phy/pucch_receiver.h \
	src/sim/phy/pusch_receiver.c src/sim/phy/pusch_receiver.h \
	src/sim/phy/ra_population.c src/sim/phy/ra_population.h \
	src/sim/phy/ra_receiver.c src/sim/phy/ra_receiver.h \
	src/sim/phy/receivers.c src/sim/phy/receivers.h \
	src/sim/phy/srs_receiver.c src/sim/phy/srs_receiver.h \
	src/sim/phy/uci_receiver.c src/sim/phy/uci_receiver.h
