libnrsched_a_SOURCES += \
	src/capture/capture.c src/capture/capture.h \
	src/capture/preamble.c src/capture/preamble.h \
	src/capture/ring.c src/capture/ring.h

wiresharkdir = $(pkgdatadir)/wireshark
dist_wireshark_DATA = conf/wireshark/drb_bearerconfig conf/wireshark/heuristic_protos

check_PROGRAMS += tests/capture/ring
dist_check_SCRIPTS += tests/capture/wireshark.py
