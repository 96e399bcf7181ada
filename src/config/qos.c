#include "config/qos.h"

#include "config/phrase.h"

enum {
	SILENCE_MS = 2000,
	PLACEHOLDER_SIB1_BYTES = 100, /* about a real one's size */
};

static bool check_slices(struct document *document, const struct cell_config *config)
{
	double min_shares = 0;

	for (const struct slice_config *slice = config->slices;
	     slice < config->slices + config->slice_count; slice++) {
		struct phrase path = phrase_of("slices.%s.min_share", slice->name);

		min_shares += slice->min_share;
		if (slice->min_share > slice->max_share)
			return document_blame(document, path.text,
					      "%g is above its max_share; lower it",
					      slice->min_share);
		if (min_shares > 1 + 1e-9)
			return document_blame(document, path.text,
					      "this brings the slices' minimums to %g of the cell; "
					      "keep their sum to 1",
					      min_shares);
	}
	return true;
}

static bool check_service(struct document *document, const struct service_config *service)
{
	struct phrase path = phrase_of("services.%s", service->name);

	if (service->maximum_mbps > 0 && service->guaranteed_mbps > service->maximum_mbps)
		return document_blame(document, phrase_of("%s.guaranteed_mbps", path.text).text,
				      "%g is above its maximum_mbps; lower it",
				      service->guaranteed_mbps);
	if (service->grant_free && service->mini_slot && service->grant_type == 1)
		return document_blame(document, phrase_of("%s.grant_type", path.text).text,
				      "occasions of type 1 are whole slots; use type 2, or leave "
				      "mini_slot out");
	if (service->grant_free && service->grant_type == 1 && service->mcs == CONFIG_AUTO)
		return document_blame(document, phrase_of("%s.grant_type", path.text).text,
				      "a grant of type 1 is fixed before the channel is known; "
				      "state the service's mcs");
	return true;
}

static bool settle_class(struct document *document, struct cell_config *config, size_t index)
{
	struct ue_class_config *ue_class = &config->ue_classes[index];
	bool arrives = ue_class->attach == ATTACH_RANDOM_ACCESS;

	if (ue_class->silence_ms == CONFIG_AUTO)
		ue_class->silence_ms = arrives ? SILENCE_MS : 0;
	if (arrives && !config->common.sib1.size)
		config->common.sib1.size = PLACEHOLDER_SIB1_BYTES;
	return !ue_class->drx.cycle_ms || ue_class->drx.on_ms < ue_class->drx.cycle_ms ||
	       document_blame(document, phrase_of("ues.%zu.drx.on_ms", index).text,
			      "%u ms leave no sleep in a cycle of %u; shorten it",
			      ue_class->drx.on_ms, ue_class->drx.cycle_ms);
}

bool qos_settle(struct document *document, struct cell_config *config)
{
	for (size_t i = 0; i < config->service_count; i++)
		if (!check_service(document, &config->services[i]))
			return false;
	for (size_t i = 0; i < config->ue_class_count; i++)
		if (!settle_class(document, config, i))
			return false;
	return check_slices(document, config);
}
