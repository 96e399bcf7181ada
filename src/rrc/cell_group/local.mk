libnrsched_a_SOURCES += \
	src/rrc/cell_group/bearer.c \
	src/rrc/cell_group/cell_group.c src/rrc/cell_group/cell_group.h \
	src/rrc/cell_group/coder.c src/rrc/cell_group/coder.h \
	src/rrc/cell_group/csi.c \
	src/rrc/cell_group/csi_report.c \
	src/rrc/cell_group/grant_free.c \
	src/rrc/cell_group/mac.c \
	src/rrc/cell_group/pdcch.c \
	src/rrc/cell_group/pucch.c \
	src/rrc/cell_group/pxsch.c \
	src/rrc/cell_group/srs.c

check_PROGRAMS += tests/rrc/cell_group
UNFORKED += tests/rrc/cell_group
