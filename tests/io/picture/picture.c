#include <stdlib.h>
#include <string.h>

#include "io/picture/recorder.h"
#include "rrm/rrm.h"
#include "sched/result/result.h"
#include "support/cell.h"
#include "support/test.h"

static struct config *config;
static struct recorder *recorder;
static struct slot_result result;

static void begin(void)
{
	config = test_config("{cell: {prbs: 24}, scheduler: {blocked_prbs: 20-21}, ues: [{}]}");
	config->cell.rrm->carrier.common.prach.prbs = (struct prb_run){0, 12};
	recorder = recorder_create(config);
	result = (struct slot_result){0};
}

static void end(struct picture *picture)
{
	free(picture);
	recorder_destroy(recorder);
	config_free(config);
}

static struct transmission *grant(struct prb_run prbs, uint32_t start, uint32_t symbols)
{
	static const struct coreset coreset = {.prbs = {0, 24}, .symbols = 1, .bundle_regs = 6};
	struct grant *added = &result.grants[DOWNLINK][result.grant_count[DOWNLINK]++];

	added->pdcch = (struct pdcch){.coreset = &coreset, .level = 1};
	added->transmission = (struct transmission){
		.rnti = 0x4601, .prbs = prb_set_of(prbs), .symbols = symbol_run(start, symbols)};
	return &added->transmission;
}

/* One slot, in which an amendment punctures an Lch. */
static struct picture *busy_picture(void)
{
	struct transmission *resent;

	begin();
	grant((struct prb_run){0, 4}, 1, 13)->placement = PLACEMENT_LCH;
	grant((struct prb_run){4, 2}, 1, 13)->placement = PLACEMENT_DCH;
	resent = grant((struct prb_run){6, 2}, 1, 4);
	resent->round = 1;
	resent->partial = true;
	recorder_add(recorder, &result);
	result.amendment = true;
	grant((struct prb_run){1, 1}, 5, 2)->urgent = true;
	recorder_add(recorder, &result);
	return recorder_picture(recorder, PICTURE_MAX_SLOTS);
}

/* It lasts until the next call. */
static const char *drawn(const struct picture *picture, bool as_svg, bool in_colour)
{
	static char text[1 << 16];
	FILE *file = fmemopen(text, sizeof(text), "w");

	if (as_svg)
		picture_write_svg(picture, file);
	else
		picture_print(picture, in_colour, file);
	fclose(file);
	return text;
}

TEST(letters_alone_tell_the_uses_apart)
{
	struct picture *picture = busy_picture();
	const char *text = drawn(picture, false, false);

	ck_assert_msg(strstr(text, "  6|.PPPP.........|\n"
				   "  4|#DDDDDDDDDDDDD|\n"
				   "  2|#lllllllllllll|\n"
				   "  0|#llllUUlllllll|\n"
				   "    0.0\n\nUplink\n 22|              |\n"),
		      "%s", text);
	ck_assert(strstr(text, " 20|xxxxxxxxxxxxxx|") && strstr(text, "U URLLC"));
	ck_assert_ptr_null(strchr(text, '\033'));
	ck_assert(strstr(drawn(picture, false, true), "196mUU\033["));
	end(picture);
}

TEST(svg_draws_urllc_over_what_it_punctures)
{
	struct picture *picture = busy_picture();
	const char *lch = strstr(drawn(picture, true, false), "class=\"lch\"");

	ck_assert(lch && strstr(lch, "class=\"urllc\""));
	ck_assert(strstr(lch, "d=\"M400.0 268.3H560.0V256.7H400.0z\"><title>URLLC, RNTI 0x4601"));
	end(picture);
}

TEST(svg_has_letters_for_those_who_cannot_tell_its_colours_and_a_legend_of_what_it_shows)
{
	struct picture *picture = busy_picture();
	const char *svg = drawn(picture, true, false), *legend = strstr(svg, ">Uplink<");

	for (const char *letter = "lDPUx"; *letter; letter++) {
		const char text[] = {'>', *letter, '<', '\0'};

		ck_assert_msg(strstr(svg, text) < legend && strstr(legend, text), "%s", text);
	}
	ck_assert_ptr_null(strstr(legend, "broadcast"));
	end(picture);
}

TEST(common_channels_are_drawn_and_so_is_a_grant_without_its_dci_or_its_data)
{
	struct picture *picture;
	const char *text;

	begin();
	grant((struct prb_run){0, 2}, 2, 12)->common = COMMON_PAGING;
	grant((struct prb_run){2, 2}, 2, 12)->common = COMMON_MSG4;
	grant((struct prb_run){4, 2}, 2, 12);
	grant((struct prb_run){6, 2}, 2, 12);
	result.grants[DOWNLINK][0].transmission.ue_index =
		result.grants[DOWNLINK][1].transmission.ue_index = NO_UE;
	result.grants[DOWNLINK][2].pdcch = (struct pdcch){0};
	result.grants[DOWNLINK][3].pdcch.releases = true;
	result.prach.symbols = symbol_run(0, 12);
	recorder_add(recorder, &result);
	picture = recorder_picture(recorder, 1);
	text = drawn(picture, false, false);
	ck_assert_msg(strstr(text, "  6|..............|\n"
				   "  4|#.llllllllllll|\n"
				   "  2|#.AAAAAAAAAAAA|\n"
				   "  0|#.BBBBBBBBBBBB|\n") &&
			      strstr(text, " 12|              |\n 10|AAAAAAAAAAAA  |\n"),
		      "%s", text);
	end(picture);
}

TEST(a_picture_survives_json)
{
	struct picture *picture = busy_picture();
	json_t *object = picture_to_json(picture);
	struct picture *read = picture_from_json(object);
	char *before = strdup(drawn(picture, true, false));

	ck_assert(strcmp(drawn(read, true, false), before) == 0);
	json_object_set_new(object, "rbg_prbs", json_integer(0));
	ck_assert_ptr_null(picture_from_json(object));
	json_decref(object);
	free(before);
	free(read);
	end(picture);
}

TEST(the_ring_gives_the_latest_slots_in_order_each_with_its_barred_prbs)
{
	struct picture *picture;

	begin();
	for (; result.slot.count < 103; result.slot.count++) {
		if (result.slot.count == 102)
			recorder_bar_prbs(recorder, &(struct prb_set){0});
		recorder_add(recorder, &result);
	}
	picture = recorder_picture(recorder, 1000);
	ck_assert_uint_eq(picture->slot_count, PICTURE_MAX_SLOTS);
	for (uint32_t i = 0; i < PICTURE_MAX_SLOTS; i++) {
		ck_assert_uint_eq(20 * picture->slots[i].frame + picture->slots[i].number, 63 + i);
		ck_assert_int_eq(picture->slots[i].mark_count > 0, 63 + i < 102);
	}
	end(picture);
}
