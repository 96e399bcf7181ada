#include "f1/f1ap_cells.h"

enum {
	MAX_CELLS_IN_DU = 512,
	MAX_PLMNS = 6,
	MAX_SLICE_ITEMS = 1024,
	MAX_BANDS = 32,
	MAX_ARFCN = 3279165,
	MAX_PCI = 1007,
	NUMEROLOGIES = 4,
};

enum mode {
	MODE_FDD,
	MODE_TDD,
	MODE_EXTENSION,
};

/* Transmission Bandwidth, 9.3.1.15. A writer rounds up to a width that it lists. */
static void bandwidth(struct f1ap_codec *codec, struct f1ap_carrier *carrier)
{
	static const uint16_t prbs[] = {11,  18,  24,  25,  31,	 32,  38,  51,	52,  65,
					66,  78,  79,  93,  106, 107, 121, 132, 133, 135,
					160, 162, 189, 216, 217, 245, 264, 270, 273};
	struct f1ap_sequence sequence = f1ap_sequence(codec, 0, 0);
	uint32_t index = 0;

	while (index + 1 < COUNT_OF(prbs) && prbs[index] < carrier->prbs)
		index++;
	carrier->numerology =
		(uint8_t)per_extensible_index(&codec->per, carrier->numerology, NUMEROLOGIES);
	index = per_extensible_index(&codec->per, index, COUNT_OF(prbs));
	carrier->prbs = index < COUNT_OF(prbs) ? prbs[index] : 0;
	f1ap_end_sequence(codec, sequence);
}

static uint16_t band(struct f1ap_codec *codec, uint16_t number)
{
	struct f1ap_sequence sequence = f1ap_sequence(codec, 0, 0);

	number = (uint16_t)f1ap_number(codec, number, 1, 1024);
	if (per_integer(&codec->per, 0, 0, MAX_BANDS))
		per_fail(&codec->per, "a cell has a supplementary uplink");
	f1ap_end_sequence(codec, sequence);
	return number;
}

/* NR Frequency Info, 9.3.1.17 */
static void frequency(struct f1ap_codec *codec, struct f1ap_carrier *carrier)
{
	struct f1ap_sequence sequence = f1ap_sequence(codec, 0, 1);
	int64_t bands;

	carrier->arfcn = (uint32_t)per_integer(&codec->per, carrier->arfcn, 0, MAX_ARFCN);
	if (f1ap_has(sequence, 0))
		per_fail(&codec->per, "a cell has a supplementary uplink");
	bands = per_integer(&codec->per, 1, 1, MAX_BANDS);
	carrier->band = band(codec, carrier->band);
	while (--bands)
		band(codec, 0);
	f1ap_end_sequence(codec, sequence);
}

static void mode_info(struct f1ap_codec *codec, struct f1ap_served_cell *cell)
{
	enum mode mode =
		per_index(&codec->per, cell->is_fdd ? MODE_FDD : MODE_TDD, MODE_EXTENSION + 1);
	struct f1ap_sequence sequence;

	if (mode == MODE_EXTENSION) {
		f1ap_unknown_choice(codec, true);
		return;
	}
	sequence = f1ap_sequence(codec, 0, 0);
	cell->is_fdd = mode == MODE_FDD;
	if (cell->is_fdd)
		frequency(codec, &cell->ul);
	frequency(codec, &cell->dl);
	if (cell->is_fdd)
		bandwidth(codec, &cell->ul);
	bandwidth(codec, &cell->dl);
	f1ap_end_sequence(codec, sequence);
}

static void slice_support(struct f1ap_codec *codec, struct f1ap_served_cell *cell)
{
	int64_t count = per_integer(&codec->per, cell->slice_count, 1, MAX_SLICE_ITEMS);

	if (count > F1AP_MAX_SLICES)
		per_fail(&codec->per, "a cell has more than 32 slices");
	for (uint32_t i = 0; i < count && !codec->per.fault; i++) {
		struct f1ap_sequence item = f1ap_closed_sequence(codec, 0, 0);

		f1ap_snssai(codec, &cell->slices[i]);
		f1ap_end_sequence(codec, item);
		cell->slice_count = i + 1;
	}
}

static void served_plmn(struct f1ap_codec *codec, struct f1ap_served_cell *cell)
{
	struct f1ap_sequence sequence =
		f1ap_sequence(codec, f1ap_with_extensions(cell->slice_count, 0), 0);

	f1ap_plmn(codec, &cell->identity.plmn);
	if (sequence.has_extensions) {
		struct f1ap_ies extensions;

		f1ap_begin_extensions(&extensions, codec);
		if (f1ap_optional(&extensions, IE_TAI_SLICE_SUPPORT_LIST, F1AP_IGNORE, true))
			slice_support(codec, cell);
		f1ap_end_ies(&extensions);
	}
	f1ap_end_additions(codec, sequence);
}

/* A reader keeps the first. */
static void served_plmns(struct f1ap_codec *codec, struct f1ap_served_cell *cell)
{
	int64_t count = per_integer(&codec->per, 1, 1, MAX_PLMNS);

	served_plmn(codec, cell);
	while (--count)
		served_plmn(codec, &(struct f1ap_served_cell){0});
}

/* Served Cell Information, 9.3.1.10 */
static void cell_information(struct f1ap_codec *codec, struct f1ap_served_cell *cell)
{
	struct per *per = &codec->per;
	struct f1ap_sequence sequence = f1ap_sequence(codec, 1, 2);
	struct f1ap_cgi cgi = {cell->identity.plmn, cell->identity.cell_id};

	f1ap_cgi(codec, &cgi);
	cell->identity.cell_id = cgi.cell_id;
	cell->pci = (uint16_t)per_integer(per, cell->pci, 0, MAX_PCI);
	if (f1ap_has(sequence, 0))
		cell->identity.tac = (uint32_t)per_bit_string(per, cell->identity.tac, 24);
	if (f1ap_has(sequence, 1))
		per_skip_bits(per, 16); /* configured-EPS-TAC */
	served_plmns(codec, cell);
	mode_info(codec, cell);
	f1ap_octets(codec, &cell->measurement_timing);
	f1ap_end_sequence(codec, sequence);
}

static void system_information(struct f1ap_codec *codec, struct f1ap_served_cell *cell)
{
	struct f1ap_sequence sequence = f1ap_sequence(codec, 0, 0);

	f1ap_octets(codec, &cell->mib);
	f1ap_octets(codec, &cell->sib1);
	f1ap_end_sequence(codec, sequence);
}

static void served_cell(struct f1ap_codec *codec, struct f1ap_served_cell *cell, bool has_old_cgi)
{
	struct f1ap_sequence sequence = f1ap_sequence(codec, cell->mib.size || cell->sib1.size, 1);

	if (has_old_cgi)
		f1ap_cgi(codec, &(struct f1ap_cgi){cell->identity.plmn, cell->identity.cell_id});
	cell_information(codec, cell);
	if (f1ap_has(sequence, 0))
		system_information(codec, cell);
	f1ap_end_sequence(codec, sequence);
}

static void served_cell_list(struct f1ap_ies *ies, struct f1ap_list_type type,
			     struct f1ap_message *message)
{
	struct f1ap_bounds bounds = {MAX_CELLS_IN_DU, MAX_CELLS_IN_DU};
	struct f1ap_list list = f1ap_optional_list(ies, type, bounds, message->has_served_cell);

	while (f1ap_next_item(&list))
		if (list.count == 1)
			served_cell(ies->codec, &message->served_cell,
				    type.id == IE_SERVED_CELLS_TO_MODIFY_LIST);
	message->has_served_cell = list.count;
}

void f1ap_served_cells(struct f1ap_ies *ies, struct f1ap_message *message)
{
	served_cell_list(ies, F1AP_LIST(IE_GNB_DU_SERVED_CELLS, F1AP_REJECT), message);
}

void f1ap_cells_to_modify(struct f1ap_ies *ies, struct f1ap_message *message)
{
	served_cell_list(ies, F1AP_LIST(IE_SERVED_CELLS_TO_MODIFY, F1AP_REJECT), message);
}

static void cell_list(struct f1ap_ies *ies, struct f1ap_list_type type, struct f1ap_cells *cells,
		      void (*item)(struct f1ap_codec *codec, struct f1ap_cell *cell))
{
	struct f1ap_bounds bounds = {MAX_CELLS_IN_DU, F1AP_MAX_CELLS};
	struct f1ap_list list = f1ap_optional_list(ies, type, bounds, cells->count);

	while (f1ap_next_item(&list))
		item(ies->codec, &cells->items[list.count - 1]);
	cells->count = list.count;
}

/* The cell broadcasts SIB1 alone, and serves UEs well without the CU's other SIBs. */
static void cell_to_activate(struct f1ap_codec *codec, struct f1ap_cell *cell)
{
	struct f1ap_sequence sequence = f1ap_sequence(codec, cell->has_pci, 1);

	f1ap_cgi(codec, &cell->cgi);
	cell->has_pci = f1ap_has(sequence, 0);
	if (cell->has_pci)
		cell->pci = (uint16_t)per_integer(&codec->per, cell->pci, 0, MAX_PCI);
	if (sequence.has_extensions) {
		struct f1ap_ies extensions;

		f1ap_begin_extensions(&extensions, codec);
		f1ap_pass_over(&extensions, IE_GNB_CU_SYSTEM_INFORMATION);
		f1ap_end_ies(&extensions);
	}
	f1ap_end_additions(codec, sequence);
}

void f1ap_cells_to_activate(struct f1ap_ies *ies, struct f1ap_cells *cells)
{
	cell_list(ies, F1AP_LIST(IE_CELLS_TO_BE_ACTIVATED, F1AP_REJECT), cells, cell_to_activate);
}

static void cell_to_deactivate(struct f1ap_codec *codec, struct f1ap_cell *cell)
{
	struct f1ap_sequence sequence = f1ap_sequence(codec, 0, 0);

	f1ap_cgi(codec, &cell->cgi);
	f1ap_end_sequence(codec, sequence);
}

void f1ap_cells_to_deactivate(struct f1ap_ies *ies, struct f1ap_cells *cells)
{
	cell_list(ies, F1AP_LIST(IE_CELLS_TO_BE_DEACTIVATED, F1AP_REJECT), cells,
		  cell_to_deactivate);
}

static void cell_status(struct f1ap_codec *codec, struct f1ap_cell *cell)
{
	struct f1ap_sequence sequence = f1ap_sequence(codec, 0, 0), status;

	f1ap_cgi(codec, &cell->cgi);
	status = f1ap_sequence(codec, 0, 1);
	cell->is_in_service = !per_extensible_index(&codec->per, !cell->is_in_service, 2);
	if (f1ap_has(status, 0))
		per_extensible_index(&codec->per, 0, 1); /* switchingOffOngoing */
	f1ap_end_sequence(codec, status);
	f1ap_end_sequence(codec, sequence);
}

void f1ap_cell_statuses(struct f1ap_ies *ies, struct f1ap_cells *cells)
{
	cell_list(ies, F1AP_LIST(IE_CELLS_STATUS, F1AP_REJECT), cells, cell_status);
}

static void failed_cell(struct f1ap_codec *codec, struct f1ap_cell *cell)
{
	struct f1ap_sequence sequence = f1ap_sequence(codec, 0, 0);

	f1ap_cgi(codec, &cell->cgi);
	f1ap_cause(codec, &cell->cause);
	f1ap_end_sequence(codec, sequence);
}

void f1ap_failed_cells(struct f1ap_ies *ies, struct f1ap_cells *cells)
{
	cell_list(ies, F1AP_LIST(IE_CELLS_FAILED_TO_BE_ACTIVATED, F1AP_REJECT), cells, failed_cell);
}

static void paging_cell(struct f1ap_codec *codec, struct f1ap_cell *cell)
{
	struct f1ap_sequence sequence = f1ap_closed_sequence(codec, 0, 0);

	f1ap_cgi(codec, &cell->cgi);
	f1ap_end_sequence(codec, sequence);
}

void f1ap_paging_cells(struct f1ap_ies *ies, struct f1ap_cells *cells)
{
	cell_list(ies, F1AP_LIST(IE_PAGING_CELL, F1AP_IGNORE), cells, paging_cell);
}
