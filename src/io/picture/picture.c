#include "io/picture/picture.h"

#include <stdlib.h>
#include <string.h>

#include "config/ranges.h"

/* The colours of the grants are Okabe and Ito's, which colour-blind readers can tell apart. */
const struct use_style picture_styles[USES] = {
	[USE_BARRED] = {"blocked", "blocked", 'x', 246, "#a6a6a6", false},
	[USE_WIDEBAND] = {"wideband", "wideband", 'w', 153, "#a9d7f2", false},
	[USE_LCH] = {"lch", "Lch", 'l', 33, "#0072b2", true},
	[USE_DCH] = {"dch", "Dch", 'D', 36, "#009e73", true},
	[USE_PAIR] = {"pair", "MU-MIMO pair", 'M', 99, "#7b68c8", true},
	[USE_RETRANSMISSION] = {"retransmission", "retransmission", 'R', 214, "#e69f00", false},
	[USE_PARTIAL] = {"partial", "partial retransmission", 'P', 227, "#f0e442", false},
	[USE_SIGNAL] = {"signal", "CSI-RS, SRS", 's', 180, "#d2b48c", false},
	[USE_BROADCAST] = {"broadcast", "broadcast", 'B', 175, "#cc79a7", false},
	[USE_ACCESS] = {"access", "random access", 'A', 106, "#7a9a01", false},
	[USE_URGENT] = {"urllc", "URLLC", 'U', 196, "#e02500", true},
	[USE_PDCCH_PUCCH] = {"control", "control", '#', 242, "#333333", true},
};

const char *const picture_direction_labels[DIRECTIONS] = {"Downlink", "Uplink"};

static const char *const direction_names[DIRECTIONS] = {"dl", "ul"};

uint32_t picture_uses(const struct picture *picture, size_t first_slot)
{
	uint32_t uses = 0;

	for (size_t i = first_slot; i < picture->slot_count; i++)
		for (size_t j = 0; j < picture->slots[i].mark_count; j++)
			uses |= 1U << picture->slots[i].marks[j].use;
	return uses;
}

/* Takes over both. */
static json_t *append(json_t *array, json_t *value)
{
	if (json_array_append_new(array, value) == 0)
		return array;
	json_decref(array);
	return NULL;
}

static json_t *link_json(const struct picture_slot *slot, enum direction direction)
{
	json_t *marks = json_array();

	for (const struct mark *mark = slot->marks; mark < slot->marks + slot->mark_count; mark++)
		if (mark->direction == direction)
			marks = append(marks, json_pack("{ss si si ss}", "use",
							picture_styles[mark->use].name, "rnti",
							mark->rnti, "symbols", mark->symbols,
							"prbs", ranges_write(&mark->prbs).text));
	return json_pack("{si so}", "symbols", slot->symbols[direction], "marks", marks);
}

json_t *picture_to_json(const struct picture *picture)
{
	json_t *slots = json_array();

	for (size_t i = 0; i < picture->slot_count; i++) {
		const struct picture_slot *slot = &picture->slots[i];

		slots = append(slots, json_pack("{si si so so}", "frame", slot->frame, "slot",
						slot->number, direction_names[DOWNLINK],
						link_json(slot, DOWNLINK), direction_names[UPLINK],
						link_json(slot, UPLINK)));
	}
	return json_pack("{si si so}", "prbs", picture->prbs, "rbg_prbs", picture->rbg_size,
			 "slots", slots);
}

static bool read_mark(json_t *object, struct mark *mark)
{
	const char *use, *prbs;
	int rnti, symbols;

	if (json_unpack(object, "{ss si si ss}", "use", &use, "rnti", &rnti, "symbols", &symbols,
			"prbs", &prbs) != 0)
		return false;
	mark->rnti = (uint16_t)rnti;
	mark->symbols = (uint16_t)(symbols & SLOT_ALL_SYMBOLS);
	while (mark->use < USES && strcmp(use, picture_styles[mark->use].name) != 0)
		mark->use++;
	return mark->use < USES && !ranges_read(prbs, &mark->prbs);
}

static bool read_link(json_t *object, struct picture_slot *slot, enum direction direction)
{
	json_t *marks;
	int symbols;

	if (json_unpack(object, "{s{si so}}", direction_names[direction], "symbols", &symbols,
			"marks", &marks) != 0 ||
	    slot->mark_count + json_array_size(marks) > PICTURE_MAX_MARKS)
		return false;
	slot->symbols[direction] = (uint16_t)(symbols & SLOT_ALL_SYMBOLS);
	for (size_t i = 0; i < json_array_size(marks); i++) {
		struct mark *mark = &slot->marks[slot->mark_count++];

		mark->direction = (uint8_t)direction;
		if (!read_mark(json_array_get(marks, i), mark))
			return false;
	}
	return true;
}

static bool read_slot(json_t *object, struct picture_slot *slot)
{
	int frame, number;

	if (json_unpack(object, "{si si}", "frame", &frame, "slot", &number) != 0)
		return false;
	slot->frame = (uint16_t)frame;
	slot->number = (uint16_t)number;
	return read_link(object, slot, DOWNLINK) && read_link(object, slot, UPLINK);
}

static bool read_picture(json_t *object, struct picture *picture)
{
	int prbs, rbg_size;
	json_t *slots;

	if (json_unpack(object, "{si si so}", "prbs", &prbs, "rbg_prbs", &rbg_size, "slots",
			&slots) != 0 ||
	    prbs < 1 || prbs > PRB_MAX || rbg_size < 1 || rbg_size > UINT8_MAX ||
	    json_array_size(slots) > PICTURE_MAX_SLOTS)
		return false;
	picture->prbs = (uint16_t)prbs;
	picture->rbg_size = (uint8_t)rbg_size;
	picture->slot_count = (uint8_t)json_array_size(slots);
	for (size_t i = 0; i < picture->slot_count; i++)
		if (!read_slot(json_array_get(slots, i), &picture->slots[i]))
			return false;
	return true;
}

struct picture *picture_from_json(json_t *object)
{
	struct picture *picture = calloc(1, sizeof(*picture));

	if (picture && read_picture(object, picture))
		return picture;
	free(picture);
	return NULL;
}
