/* The names of F1AP's causes, TS 38.473 9.3.1.2. */
#include "f1/f1ap.h"

static const char *const radio_network[] = {
	"unspecified",
	"rl-failure-rlc",
	"unknown-or-already-allocated-gnb-cu-ue-f1ap-id",
	"unknown-or-already-allocated-gnb-du-ue-f1ap-id",
	"unknown-or-inconsistent-pair-of-ue-f1ap-id",
	"interaction-with-other-procedure",
	"not-supported-qci-value",
	"action-desirable-for-radio-reasons",
	"no-radio-resources-available",
	"procedure-cancelled",
	"normal-release",
	"cell-not-available",
	"rl-failure-others",
	"ue-rejection",
	"resources-not-available-for-the-slice",
	"amf-initiated-abnormal-release",
	"release-due-to-pre-emption",
	"plmn-not-served-by-the-gnb-cu",
	"multiple-drb-id-instances",
	"unknown-drb-id",
};

static const char *const transport[] = {"unspecified", "transport-resource-unavailable"};

static const char *const protocol[] = {
	"transfer-syntax-error",
	"abstract-syntax-error-reject",
	"abstract-syntax-error-ignore-and-notify",
	"message-not-compatible-with-receiver-state",
	"semantic-error",
	"abstract-syntax-error-falsely-constructed-message",
	"unspecified",
};

static const char *const misc[] = {
	"control-processing-overload",
	"not-enough-user-plane-processing-resources",
	"hardware-failure",
	"om-intervention",
	"unspecified",
};

const char *f1ap_cause_name(enum f1ap_cause cause)
{
	static const struct {
		const char *const *names;
		size_t count;
	} groups[] = {
		{NULL, 0},
		{radio_network, COUNT_OF(radio_network)},
		{transport, COUNT_OF(transport)},
		{protocol, COUNT_OF(protocol)},
		{misc, COUNT_OF(misc)},
	};
	uint32_t group = cause >> 8, value = cause & 0xff;

	if (group < COUNT_OF(groups) && value < groups[group].count)
		return groups[group].names[value];
	return cause == F1AP_NO_CAUSE ? "none" : "other";
}
