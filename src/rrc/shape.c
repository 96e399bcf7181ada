#include "rrc/shape.h"

enum {
	UNBOUNDED_ITEMS = 65536, /* from which a list's size is a length, X.691 11.9.4.2 */
	VALUE_BITS = 32,
};

/* Where the walk is. */
struct place {
	struct per *per;
	struct shape_notes *notes;
	bool is_heeded;
	uint32_t item;
};

/* NOLINTBEGIN(misc-no-recursion): the depth is that of the constant shapes. */

static void code(struct place place, const struct shape *shape);

/* Whether a writer has something to put there. */
static bool is_needed(const struct shape_notes *notes, const struct shape *shape)
{
	bool found = shape->mark && shape_has(notes, shape->mark);

	for (size_t i = 0; !found && i < shape->part_count; i++)
		found = is_needed(notes, &shape->parts[i]);
	for (size_t i = 0; !found && i < shape->addition_count; i++)
		found = is_needed(notes, &shape->additions[i]);
	return found && (!shape->only_if || shape_has(notes, shape->only_if));
}

static bool writes(struct place place, const struct shape *shape)
{
	return !per_reads(place.per) && is_needed(place.notes, shape);
}

static void code_additions(struct place place, const struct shape *shape, uint64_t mask)
{
	FOR_EACH_BIT(i, per_additions(place.per, mask, MAX(shape->addition_count, 1U))) {
		struct per_open addition = per_open(place.per);

		if (i < shape->addition_count)
			code(place, &shape->additions[i]);
		per_close(place.per, addition);
	}
}

static void code_sequence(struct place place, const struct shape *shape)
{
	const struct shape *end = shape->parts + shape->part_count;
	uint64_t additions = 0, present = 0;
	uint32_t field = 0;
	bool is_extended;

	for (size_t i = 0; i < shape->addition_count; i++)
		additions |= (uint64_t)writes(place, &shape->additions[i]) << i;
	is_extended = shape->is_extensible && per_flag(place.per, additions);
	for (const struct shape *part = shape->parts; part < end; part++)
		for (uint32_t i = 0; i < MAX(part->times, 1U); i++, field++)
			if (!part->is_optional || per_flag(place.per, writes(place, part)))
				present |= UINT64_C(1) << field;
	for (const struct shape *part = shape->parts; part < end; part++)
		for (uint32_t i = 0; i < MAX(part->times, 1U); i++, present >>= 1)
			if (present & 1)
				code(place, part);
	if (is_extended)
		code_additions(place, shape, additions);
}

static void code_choice(struct place place, const struct shape *shape)
{
	uint32_t chosen = shape->part_count - 1U;

	while (chosen && !writes(place, &shape->parts[chosen]))
		chosen--;
	code(place, &shape->parts[per_index(place.per, chosen, shape->part_count)]);
}

static void code_list(struct place place, const struct shape *shape)
{
	size_t count = shape->size >= UNBOUNDED_ITEMS
			       ? per_length(place.per, 1)
			       : (size_t)per_integer(place.per, 1, 1, shape->size);
	bool is_heeded = place.is_heeded;

	for (place.item = 0; place.item < count && !place.per->fault; place.item++) {
		if (shape->picked_by)
			place.is_heeded = is_heeded && shape_has(place.notes, shape->picked_by) &&
					  place.notes->value[shape->picked_by] ==
						  shape->first_id + place.item;
		code(place, shape->parts);
	}
}

static uint32_t code_bits(struct per *per, uint32_t value, uint32_t count)
{
	for (; count > VALUE_BITS; count -= VALUE_BITS)
		per_bits(per, 0, VALUE_BITS);
	return (uint32_t)per_bits(per, value, count);
}

static void code(struct place place, const struct shape *shape)
{
	struct shape_notes *notes = place.notes;
	uint32_t value = notes->value[shape->mark];

	place.is_heeded &= !shape->only_if || shape_has(notes, shape->only_if);
	switch (shape->kind) {
	case SHAPE_BITS:
		value = code_bits(place.per, value, shape->size);
		break;
	case SHAPE_EXTENSIBLE:
		value = per_extensible_index(place.per, value, shape->size);
		break;
	case SHAPE_SEQUENCE:
		code_sequence(place, shape);
		break;
	case SHAPE_CHOICE:
		code_choice(place, shape);
		break;
	case SHAPE_LIST:
		code_list(place, shape);
		break;
	}
	if (shape->mark && per_reads(place.per) &&
	    notes->accepts(notes, shape->mark, value, place.item) && place.is_heeded)
		shape_note(notes, shape->mark, value);
}

/* NOLINTEND(misc-no-recursion) */

void shape_code(struct per *per, const struct shape *shape, struct shape_notes *notes)
{
	code((struct place){per, notes, true, 0}, shape);
}
