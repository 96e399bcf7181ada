libnrsched_a_SOURCES += \
	src/rrc/common_json.c src/rrc/common_json.h \
	src/rrc/extension_json.c src/rrc/extension_json.h \
	src/rrc/ue_json.c src/rrc/ue_json.h
