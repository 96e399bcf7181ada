libnrsched_a_SOURCES += \
	src/method/dch.c src/method/dch.h \
	src/method/extension.c src/method/extension.h \
	src/method/layout.c src/method/layout.h \
	src/method/names.c src/method/names.h \
	src/method/rv_choice.c \
	src/method/rv_word.c src/method/rv_word.h \
	src/method/service.c src/method/service.h \
	src/method/uci_cw.c src/method/uci_cw.h

check_PROGRAMS += \
	tests/method/dch \
	tests/method/layout \
	tests/method/rv_word \
	tests/method/service \
	tests/method/uci_cw
