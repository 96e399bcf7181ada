#include "apps/nrschedctl/explain.h"

#include "util/text.h"

static double number_of(const json_t *object, const char *key)
{
	return json_number_value(json_object_get(object, key));
}

static const char *text_of(const json_t *object, const char *key)
{
	const char *text = json_string_value(json_object_get(object, key));

	return text && text_is_printable(text) ? text : "?";
}

static void print_finding(const char *name, const json_t *finding, FILE *file)
{
	fprintf(file, "  %-16s %s\n", name, text_of(finding, "text"));
	if (json_is_string(json_object_get(finding, "key")))
		fprintf(file, "  %-16s see %s\n", "", text_of(finding, "key"));
}

static void print_direction(const char *name, const json_t *link, FILE *file)
{
	const json_t *reasons = json_object_get(link, "reasons");
	const json_t *bottleneck = json_object_get(link, "bottleneck");

	fprintf(file,
		"%s: %.0f bytes wait; SINR %.1f dB, MCS %.0f; %.0f HARQ busy; %.0f others wait; "
		"%.0f%% of PRBs in use\n",
		name, number_of(link, "waiting_bytes"), number_of(link, "sinr_db"),
		number_of(link, "mcs"), number_of(link, "harq_busy"),
		number_of(link, "other_ues_waiting"), 100 * number_of(link, "prb_load"));
	if (json_is_object(bottleneck))
		print_finding("bottleneck", bottleneck, file);
	for (size_t i = 0; i < json_array_size(reasons); i++)
		print_finding(text_of(json_array_get(reasons, i), "reason"),
			      json_array_get(reasons, i), file);
	if (json_array_size(reasons) == 0 && !json_is_object(bottleneck))
		fputs("  nothing holds it back: no limit is reached, and no resource ran out\n",
		      file);
}

void explain_print(json_t *answer, FILE *file)
{
	print_direction("DL", json_object_get(answer, "dl"), file);
	print_direction("UL", json_object_get(answer, "ul"), file);
}
