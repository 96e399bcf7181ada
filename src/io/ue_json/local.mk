libnrsched_a_SOURCES += \
	src/io/ue_json/common_json.c src/io/ue_json/common_json.h \
	src/io/ue_json/extension_json.c src/io/ue_json/extension_json.h \
	src/io/ue_json/ue_json.c src/io/ue_json/ue_json.h
