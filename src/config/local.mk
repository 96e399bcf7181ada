libnrsched_a_SOURCES += \
	src/config/channel.c src/config/channel.h \
	src/config/compare.c src/config/compare.h \
	src/config/config.c src/config/config.h \
	src/config/declare.h \
	src/config/dedicated_keys.c \
	src/config/document.c src/config/document.h \
	src/config/events.c src/config/events.h \
	src/config/f1.c src/config/f1.h \
	src/config/key.h \
	src/config/keys.c \
	src/config/methods.c src/config/methods.h \
	src/config/override.c src/config/override.h \
	src/config/phrase.c src/config/phrase.h \
	src/config/process.h \
	src/config/qos.c src/config/qos.h \
	src/config/ranges.c src/config/ranges.h \
	src/config/rules.c src/config/rules.h \
	src/config/scenario.h \
	src/config/section.c \
	src/config/syntax.c src/config/syntax.h \
	src/config/tables.c src/config/tables.h \
	src/config/value.c

examplesdir = $(docdir)/examples
dist_examples_DATA = \
	conf/campus.yaml conf/demo.yaml conf/du.yaml conf/du-oai.yaml conf/extended.yaml \
	conf/factory.yaml conf/fdd.yaml conf/minimal.yaml conf/oai.yaml conf/uplink.yaml \
	conf/urllc.yaml
dist_man_MANS += man/nrsched-extended.7 man/nrsched.yaml.5

check_PROGRAMS += \
	tests/config/errors tests/config/f1 tests/config/methods tests/config/qos \
	tests/config/released tests/config/shipped tests/config/values
EXTRA_DIST += tests/config/format-1
dist_check_SCRIPTS += tests/config/limits.py
