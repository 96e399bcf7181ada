libnrsched_a_SOURCES +=
