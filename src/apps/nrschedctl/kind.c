#include "apps/nrschedctl/kind.h"

#include <stdarg.h>
#include <strings.h>

#include "nr/mcs.h"

bool kind_refuse(struct kind_fault *fault, size_t input, const char *format, ...)
{
	va_list arguments;

	fault->input = input;
	va_start(arguments, format);
	vsnprintf(fault->text, sizeof(fault->text), format, arguments);
	va_end(arguments);
	return false;
}

const char *kind_mcs_table_name(uint32_t id)
{
	return mcs_tables[id].name;
}

bool kind_check_nr_mcs(uint32_t table_id, uint32_t mcs, size_t input, struct kind_fault *fault)
{
	const struct mcs_table *table = &mcs_tables[table_id];

	return mcs < table->count ||
	       kind_refuse(fault, input, "is reserved for retransmissions in %s; use 0 to %d",
			   table->name, table->count - 1);
}

const struct kind *const kinds[] = {
	&kind_tbs, &kind_cce,	 &kind_vrb,	&kind_service_tbs, &kind_layout, &kind_dch,
	&kind_uci, &kind_uci_cw, &kind_rv_word, &kind_rate_match,  NULL,
};

const struct kind *kind_named(const char *name)
{
	for (const struct kind *const *kind = kinds; *kind; kind++)
		if (strcasecmp((*kind)->name, name) == 0)
			return *kind;
	return NULL;
}
