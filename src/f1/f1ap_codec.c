#include "f1/f1ap_codec.h"

enum {
	CRITICALITIES = 3,
	LONG_LIST = 65536, /* from this bound on, a list's length has no bounds: X.691 11.9.3.5 */
	FILLER_DIGIT = 0xf,
};

/* TS 38.473 10.3.4.2 and 10.3.5 */
static void diagnose(struct f1ap_codec *codec, struct f1ap_diagnosed_ie ie)
{
	struct f1ap_diagnostics *diagnostics = &codec->diagnostics;

	if (ie.criticality == F1AP_IGNORE || codec->per.fault)
		return;
	codec->must_reject |= ie.criticality == F1AP_REJECT;
	codec->must_notify |= ie.criticality == F1AP_NOTIFY;
	if (diagnostics->count < F1AP_MAX_DIAGNOSED_IES)
		diagnostics->ies[diagnostics->count++] = ie;
}

static void diagnose_unknown(struct f1ap_codec *codec, struct f1ap_field field)
{
	diagnose(codec, (struct f1ap_diagnosed_ie){field.id, field.criticality, false});
}

static struct f1ap_field field_head(struct per *per, uint16_t id, enum f1ap_criticality criticality)
{
	struct f1ap_field field = {.id = (uint16_t)per_integer(per, id, 0, UINT16_MAX)};

	field.criticality = per_index(per, criticality, CRITICALITIES);
	return field;
}

static struct f1ap_field skip_field(struct per *per)
{
	struct f1ap_field field = field_head(per, 0, F1AP_REJECT);
	struct per_open value = per_open(per);

	field.first_bit = per->at_bit;
	per_close(per, value);
	field.end_bit = per->at_bit;
	return field;
}

static struct f1ap_field *find_field(struct f1ap_ies *ies, uint16_t id)
{
	for (uint32_t i = 0; i < ies->count; i++)
		if (ies->fields[i].id == id)
			return &ies->fields[i];
	return NULL;
}

static void list_fields(struct f1ap_ies *ies, uint32_t count)
{
	struct per *per = &ies->codec->per;

	if (count > F1AP_MAX_IES)
		per_fail(per, "a container has more than 64 IEs");
	while (ies->count < count && !per->fault) {
		struct f1ap_field field = skip_field(per);

		ies->codec->has_repeated_ie |= find_field(ies, field.id) != NULL;
		ies->fields[ies->count++] = field;
	}
	ies->value = (struct per_open){per->at_bit, per->end_bit};
}

static void begin(struct f1ap_ies *ies, struct f1ap_codec *codec, uint32_t least_count)
{
	struct per *per = &codec->per;
	uint32_t count;

	per_align(per);
	ies->codec = codec;
	ies->count = 0;
	ies->least_count = least_count;
	ies->count_bit = per->at_bit;
	count = (uint32_t)per_integer(per, least_count, least_count, UINT16_MAX);
	if (per_reads(per))
		list_fields(ies, count);
}

void f1ap_begin_ies(struct f1ap_ies *ies, struct f1ap_codec *codec)
{
	begin(ies, codec, 0);
}

void f1ap_begin_extensions(struct f1ap_ies *ies, struct f1ap_codec *codec)
{
	begin(ies, codec, 1);
}

static bool enter_field(struct f1ap_ies *ies, uint16_t id)
{
	struct per *per = &ies->codec->per;
	struct f1ap_field *field = find_field(ies, id);

	if (!field || per->fault)
		return false;
	field->is_understood = true;
	per->at_bit = field->first_bit;
	per->end_bit = field->end_bit;
	return true;
}

static void add_field(struct f1ap_ies *ies, uint16_t id, enum f1ap_criticality criticality)
{
	struct per *per = &ies->codec->per;

	if (ies->count++)
		per_close(per, ies->value);
	field_head(per, id, criticality);
	ies->value = per_open(per);
}

bool f1ap_optional(struct f1ap_ies *ies, uint16_t id, enum f1ap_criticality criticality,
		   bool is_present)
{
	if (per_reads(&ies->codec->per))
		return enter_field(ies, id);
	if (is_present)
		add_field(ies, id, criticality);
	return is_present;
}

bool f1ap_mandatory(struct f1ap_ies *ies, uint16_t id, enum f1ap_criticality criticality)
{
	if (f1ap_optional(ies, id, criticality, true))
		return true;
	diagnose(ies->codec, (struct f1ap_diagnosed_ie){id, criticality, true});
	return false;
}

void f1ap_pass_over(struct f1ap_ies *ies, uint16_t id)
{
	f1ap_optional(ies, id, F1AP_IGNORE, false);
}

void f1ap_end_ies(struct f1ap_ies *ies)
{
	struct per *per = &ies->codec->per;

	if (per_reads(per)) {
		for (uint32_t i = 0; i < ies->count; i++)
			if (!ies->fields[i].is_understood)
				diagnose_unknown(ies->codec, ies->fields[i]);
		per->at_bit = ies->value.first_bit;
		per->end_bit = ies->value.outer_end_bit;
	} else if (ies->count && !per->fault) {
		struct per count = per_writer(PER_ALIGNED, per->out + ies->count_bit / 8, 2);

		per_close(per, ies->value);
		per_integer(&count, ies->count, ies->least_count, UINT16_MAX);
	}
}

struct f1ap_sequence f1ap_closed_sequence(struct f1ap_codec *codec, uint64_t optionals,
					  uint32_t count)
{
	optionals = per_presence(&codec->per, optionals, count + 1);
	return (struct f1ap_sequence){optionals, .has_extensions = optionals >> count};
}

struct f1ap_sequence f1ap_sequence(struct f1ap_codec *codec, uint64_t optionals, uint32_t count)
{
	bool has_additions = per_flag(&codec->per, false);
	struct f1ap_sequence sequence = f1ap_closed_sequence(codec, optionals, count);

	sequence.has_additions = has_additions;
	return sequence;
}

void f1ap_end_additions(struct f1ap_codec *codec, struct f1ap_sequence sequence)
{
	if (sequence.has_additions)
		per_skip_additions(&codec->per);
}

void f1ap_end_sequence(struct f1ap_codec *codec, struct f1ap_sequence sequence)
{
	if (sequence.has_extensions) {
		struct f1ap_ies extensions;

		f1ap_begin_extensions(&extensions, codec);
		f1ap_end_ies(&extensions);
	}
	f1ap_end_additions(codec, sequence);
}

struct f1ap_list f1ap_list(struct f1ap_codec *codec, struct f1ap_list_type type,
			   struct f1ap_bounds bounds, uint32_t count)
{
	struct per *per = &codec->per;
	uint32_t least = type.id == IE_CELLS_STATUS_LIST ? 0 : 1; /* 9.4.4 */

	count = bounds.standard < LONG_LIST
			? (uint32_t)per_integer(per, count, least, bounds.standard)
			: (uint32_t)per_length(per, count);
	if (count < least || count > bounds.ours)
		per_fail(per, "a list is empty, or longer than our limit");
	return (struct f1ap_list){codec, type, .left = count};
}

struct f1ap_list f1ap_optional_list(struct f1ap_ies *ies, struct f1ap_list_type type,
				    struct f1ap_bounds bounds, uint32_t count)
{
	if (f1ap_optional(ies, type.id, type.criticality, count))
		return f1ap_list(ies->codec, type, bounds, count);
	return (struct f1ap_list){.codec = ies->codec};
}

bool f1ap_next_item(struct f1ap_list *list)
{
	struct per *per = &list->codec->per;

	if (list->is_open)
		per_close(per, list->item);
	for (list->is_open = false; list->left && !list->is_open && !per->fault; list->left--) {
		struct f1ap_field field =
			field_head(per, list->type.item_id, list->type.criticality);

		list->item = per_open(per);
		list->is_open = field.id == list->type.item_id;
		if (!list->is_open) {
			diagnose_unknown(list->codec, field);
			per_close(per, list->item);
		}
	}
	list->count += list->is_open;
	return list->is_open;
}

void f1ap_unknown_choice(struct f1ap_codec *codec, bool is_essential)
{
	struct f1ap_field field = skip_field(&codec->per);

	if (is_essential)
		field.criticality = F1AP_REJECT;
	diagnose_unknown(codec, field);
}

uint64_t f1ap_number(struct f1ap_codec *codec, uint64_t value, int64_t low, int64_t high)
{
	if (per_flag(&codec->per, false))
		per_fail(&codec->per, "a number is out of its range");
	return (uint64_t)per_integer(&codec->per, (int64_t)value, low, high);
}

void f1ap_octets(struct f1ap_codec *codec, struct f1ap_octets *octets)
{
	struct per *per = &codec->per;
	size_t size = per_length(per, octets->size);

	if (per_reads(per)) {
		octets->bytes = per_borrow_octets(per, size);
		octets->size = octets->bytes ? size : 0;
	} else {
		per_write_octets(per, octets->bytes, size);
	}
}

/* 9.3.1.14: three digits of MCC, and three of MNC or a filler and two; the low nibble first. */
void f1ap_plmn(struct f1ap_codec *codec, struct plmn *plmn)
{
	uint32_t mcc = plmn->mcc, mnc = plmn->mnc;
	uint32_t digits[] = {
		mcc / 100,     mcc / 10 % 10,
		mcc % 10,      plmn->mnc_digits == 3 ? mnc / 100 : FILLER_DIGIT,
		mnc / 10 % 10, mnc % 10,
	};

	per_align(&codec->per);
	for (size_t i = 0; i < COUNT_OF(digits); i++)
		digits[i ^ 1] = (uint32_t)per_bits(&codec->per, digits[i ^ 1], 4);
	plmn->mnc_digits = digits[3] == FILLER_DIGIT ? 2 : 3;
	if (plmn->mnc_digits == 2)
		digits[3] = 0;
	for (size_t i = 0; i < COUNT_OF(digits); i++)
		if (digits[i] > 9)
			per_fail(&codec->per, "a PLMN identity has a digit above 9");
	plmn->mcc = (uint16_t)(100 * digits[0] + 10 * digits[1] + digits[2]);
	plmn->mnc = (uint16_t)(100 * digits[3] + 10 * digits[4] + digits[5]);
}

void f1ap_cgi(struct f1ap_codec *codec, struct f1ap_cgi *cgi)
{
	struct f1ap_sequence sequence = f1ap_sequence(codec, 0, 0);

	f1ap_plmn(codec, &cgi->plmn);
	cgi->cell_id = per_bit_string(&codec->per, cgi->cell_id, 36);
	f1ap_end_sequence(codec, sequence);
}

void f1ap_snssai(struct f1ap_codec *codec, struct f1ap_snssai *snssai)
{
	struct f1ap_sequence sequence = f1ap_closed_sequence(codec, snssai->sd != F1AP_NO_SD, 1);

	snssai->sst = (uint8_t)per_bits(&codec->per, snssai->sst, 8);
	snssai->sd = f1ap_has(sequence, 0) ? (uint32_t)per_bit_string(&codec->per, snssai->sd, 24)
					   : F1AP_NO_SD;
	f1ap_end_sequence(codec, sequence);
}

void f1ap_cause(struct f1ap_codec *codec, enum f1ap_cause *cause)
{
	static const uint32_t root_values[] = {11, 2, 7, 5}; /* of each group */
	uint32_t group = per_index(&codec->per, (*cause >> 8) - 1, COUNT_OF(root_values) + 1);

	if (group < COUNT_OF(root_values)) {
		*cause = (group + 1) << 8 |
			 per_extensible_index(&codec->per, *cause & 0xff, root_values[group]);
	} else {
		f1ap_unknown_choice(codec, false);
		*cause = F1AP_CAUSE_MISC_UNSPECIFIED;
	}
}
