libnrsched_a_SOURCES += \
	src/io/capture/capture.c src/io/capture/capture.h \
	src/io/capture/framing.c src/io/capture/framing.h \
	src/io/capture/ring.c src/io/capture/ring.h

wiresharkdir = $(pkgdatadir)/wireshark
dist_wireshark_DATA = conf/wireshark/drb_bearerconfig conf/wireshark/heuristic_protos
wireshark_dudir = $(pkgdatadir)/wireshark-du
dist_wireshark_du_DATA = conf/wireshark-du/heuristic_protos conf/wireshark-du/preferences

check_PROGRAMS += tests/io/capture/ring
dist_check_SCRIPTS += tests/io/capture/du.py tests/io/capture/wireshark.py
