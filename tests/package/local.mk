dist_check_SCRIPTS += \
	tests/package/completion.py \
	tests/package/limits.py \
	tests/package/trust.py \
	tests/package/unit.py
