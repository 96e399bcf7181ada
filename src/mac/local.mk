libnrsched_a_SOURCES += \
	src/mac/admission.c src/mac/admission.h \
	src/mac/bearers.c src/mac/bearers.h \
	src/mac/context.h \
	src/mac/dl_tti.c \
	src/mac/duplicates.c src/mac/duplicates.h \
	src/mac/fapi_pdu.h \
	src/mac/indications.c src/mac/indications.h \
	src/mac/mac.c src/mac/mac.h \
	src/mac/multiplexing.c \
	src/mac/p5_cell.h \
	src/mac/pdcch_pdu.c src/mac/pdcch_pdu.h \
	src/mac/requests.c src/mac/requests.h \
	src/mac/timing_advance.c src/mac/timing_advance.h \
	src/mac/ue_table.c src/mac/ue_table.h \
	src/mac/upper.c src/mac/upper.h \
	src/mac/upper_bearers.c \
	src/mac/upper_ue.h \
	src/mac/ul_tti.c
