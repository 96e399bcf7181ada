#include "apps/nrschedctl/calc.h"

#include <stdlib.h>
#include <string.h>

#include "support/test.h"
#include "util/rng.h"
#include "util/text.h"

#define TBS_HEADER "mcs_table,mcs,prbs,symbols,dmrs_re,overhead,layers"
#define CCE_HEADER "rnti,coreset_id,cces,slot,level,candidates"
#define SIZE_HEADER "mcs_table,mcs,res,layers,quantum,size_set,rule,limit"
#define DCH_HEADER "prbs,rbg,parts,gap,order,channel"
#define UCI_HEADER \
	"mcs_table,mcs,prbs,symbols,dmrs_mask,layers,ack_bits,csi1_bits,beta_ack,beta_csi1,alpha"
#define CW_HEADER "method,bits,beta,factor,k0,k1,re0,re1,layers0,layers1,now0,now1"
#define WORD_HEADER "qm,coded,sent,self_words,word"
#define MATCH_HEADER "coded,sent,a,rv,versions"
#define TBS_RESULT TBS_HEADER ",tbs,base_graph,code_blocks\nqam64,0,1,14,12,0,1,32,2,1\n"

/* The output, or the error. It lasts until the next call. */
static const char *calculate_bytes(const char *kind, const char *bytes, size_t size)
{
	static char text[1 << 20];
	static struct calc_error error;
	FILE *input = fmemopen((char *)bytes, size, "r");
	FILE *output = fmemopen(text, sizeof(text), "w");
	bool done = calc_run(kind_named(kind), input, "in.csv", output, &error);

	ck_assert(done || ftell(output) == 0);
	fclose(input);
	fclose(output);
	return done ? text : error.text;
}

static const char *calculate(const char *kind, const char *text)
{
	return calculate_bytes(kind, text, strlen(text));
}

TEST(each_kinds_vectors_come_back_byte_for_byte)
{
	for (const struct kind *const *kind = kinds; *kind; kind++) {
		struct text_error error;
		struct text text;
		const char *path;
		char name[64];

		snprintf(name, sizeof(name), "vectors/%s.csv", (*kind)->name);
		path = test_shared_path(name);
		ck_assert(text_load(&text, path, CALC_MAX_BYTES, &error));
		ck_assert(strcmp(calculate((*kind)->name, text.bytes), text.bytes) == 0);
		text_free(&text);
	}
}

static const char *const answers[][3] = {
	{"service-tbs", SIZE_HEADER "\nEMBB4,4,96,1,1,1,Nearest High,536.0", "high,536,48,56\n"},
	{"service-tbs", SIZE_HEADER "\nembb4,4,1120,1,1,1,within-share,\"0,05\"",
	 ",0.05,560,536\n"},
	{"layout", "units,failed,layout\n6,'011,scatter", "\n6,011,scatter,2 - 2 3 - 3\n"},
	{"layout", "units,failed,layout\n6,010,front", ",2 2 - - - -\n"},
	{"dch", DCH_HEADER "\n14,2,2,widest,plain,7", ",8,12,9 1\n"},
	{"vrb", "bwp_start,bwp_size,bundle\n1,11,2", ",0 5 6 1 2 7 8 3 4 9 10\n"},
	/* K is 80, of 144 elements: 3 x 2 x 1.8, and what the cap of 72 leaves. */
	{"uci", UCI_HEADER "\nqam64,0,1,14,0x804,1,3,11,2,3.125,0.5", ",2,3.125,0.5,11,61\n"},
	{"uci-cw", CW_HEADER "\nLowest Rate,8,\"3,125\",0.6,4000,500,1000,1000,2,1,2,1",
	 "\nlowest-rate,8,3.125,0.6,4000,500,1000,1000,2,1,2,1,10\n"},
	{"rv-word", WORD_HEADER "\n4,900,600,4,7", ",7,0,1,1\n"},
	{"rate-match", MATCH_HEADER "\n6,3,1,0,2\n6,3,1,1,2\n6,3,1,4,2",
	 ",0 1 0 1 0 1\n6,3,1,1,2,1 0 1 0 1 0\n6,3,1,4,2,0 1 0 1 0 1\n"},
};

TEST_EACH(a_method_answers_its_example, COUNT_OF(answers))
{
	const char *answer = calculate(answers[run][0], answers[run][1]);

	ck_assert_msg(strstr(answer, answers[run][2]), "%s", answer);
}

static const char *const same_files[] = {
	TBS_HEADER "\nqam64,0,1,14,12,0,1",
	"\xef\xbb\xbf" TBS_HEADER "\r\n\r\n,,,\r\nqam64,0,1,14,12,0,1,,\r\n",
	TBS_HEADER ",\"a\"b\n" TBS_HEADER "\nqam64,0,1,14,12,0,1",
	"```csv\n" TBS_HEADER "\nqam64,0,1,14,12,0,1\n```\n",
	"TBS," TBS_HEADER "\n999,qam64,0,1,14,12,0,1\n",
	"A 5\" title, by mcs\n\"open\n" TBS_HEADER "\n \"qam64\" , \"0\",1.0,+14,\"12,0\",0,1\n",
	"sep=;\n;MCS "
	"Table;MCS;PRBs;Symbols;DMRS-RE;overhead;layers;\n;QAM64;0;1,00;1,4E+1;12;0;1\n",
	"mcs_table\tmcs\tprbs\tsymbols\tdmrs_"
	"re\toverhead\tlayers\nqam64\t0\t1\t14\u00a0\t12\t0\t1\n",
};

TEST_EACH(a_file_as_people_save_it_gives_the_clean_result, COUNT_OF(same_files))
{
	ck_assert_str_eq(calculate("tbs", same_files[run]), TBS_RESULT);
}

TEST(utf16_gives_the_clean_result)
{
	char wide[256] = "\xff\xfe";
	size_t length = strlen(same_files[0]);

	for (size_t i = 0; i < length; i++)
		wide[2 + 2 * i] = same_files[0][i];
	ck_assert_str_eq(calculate_bytes("tbs", wide, 2 + 2 * length), TBS_RESULT);
}

TEST(other_columns_stay_text_however_often_they_pass)
{
	static const char expected[] = ",note," CCE_HEADER ",first_cces\n"
				       "-1,\"a,\"\"b\"\"\nc\",0x4601,0,8,0,8,2,0 0\n"
				       "'=1+1,?[2J\u00e9,1,0,8,0,8,1,0\n";

	ck_assert_str_eq(calculate("cce", ",note," CCE_HEADER "\n"
					  "-1,\"a,\"\"b\"\"\nc\",0x4601,0,8,0,8,2\n"
					  "=1+1,\033[2J\u00e9,1,0,8,0,8,1\n"),
			 expected);
	ck_assert_str_eq(calculate("cce", expected), expected);
}

static const char *const errors[][3] = {
	{"tbs", "\n", "in.csv: the input is empty; calc tbs needs a header with " TBS_HEADER},
	{"tbs", "PK\3\4\x14", "in.csv: this is a workbook, a document or a ZIP archive; save it"},
	{"tbs", "\xd0\xcf\x11\xe0", "this is an Excel workbook"},
	{"tbs", "qam64,0,1,14,12,0,1\n", "in.csv:1: no line near the top names a column"},
	{"cce", "rnti,coreset_id,cces,slot,levle\n", "no column is named level (is \"levle\""},
	{"cce", "title\n" CCE_HEADER ",\"note\n", "in.csv:2: column 7: the quote is never closed"},
	{"cce", "rnti;\"slot\"s;cces\n", "in.csv:1: column 2: text follows the closing quote"},
	{"cce", CCE_HEADER ",RNTI\n", "in.csv:1: columns 1 and 7 are both rnti; remove one"},
	{"tbs", TBS_HEADER "\nqam64,0,1,14,12,0,1\n\nqam64,0,276,14,12,0,1\n",
	 "in.csv:4: column 3 (prbs): \"276\" is out of range; use 1 to 275"},
	{"tbs", TBS_HEADER "\nqam16,0,1,14,12,0,1", "is unknown; use qam64, qam256 or qam64lowse"},
	{"tbs", TBS_HEADER "\nqam256,28,1,14,12,0,1", "in qam256; use 0 to 27"},
	{"tbs", TBS_HEADER "\nqam64,0,1,1,6,6,1", "leaves no room for data"},
	{"tbs", TBS_HEADER "\nqam64,0,1,14,12,5,1", "use 0, 6, 12 or 18"},
	{"service-tbs", SIZE_HEADER "\nurllc3,8,96,1,1,1,up,536",
	 "beyond table urllc3; use 0 to 7"},
	{"service-tbs", SIZE_HEADER "\nembb4,4,96,1,1,1,up,632", "set 1; use at most 536"},
	{"service-tbs", SIZE_HEADER "\nembb4,4,96,1,1,1,up,0.5", "a whole number of bits"},
	{"service-tbs", SIZE_HEADER "\nembb4,4,96,1,1,1,within-share,5", "is not a share"},
	{"service-tbs", SIZE_HEADER "\nembb4,4,96,1,1,1,within-share,0.0001", "three decimals"},
	{"layout", "units,failed,layout\n6,012,end", "is not a bitmap"},
	{"layout", "units,failed,layout\n6,000,end", "has no failed block"},
	{"layout", "units,failed,layout\n9,10,end", "2 blocks, which do not divide 9 units"},
	{"layout", "units,failed,layout\n6,10,auto", "use front, end, same or scatter"},
	{"dch", DCH_HEADER "\n14,8,2,even,plain,1",
	 "too narrow for 2 parts in RBGs of 8; use at least 16"},
	{"dch", DCH_HEADER "\n14,3,2,even,plain,1", "is not an RBG size"},
	{"dch", DCH_HEADER "\n14,2,2,even,plain,13", "use 1 to 12"},
	{"uci", UCI_HEADER "\nqam256,28,1,14,4,1,3,0,2,2,1", "in qam256; use 0 to 27"},
	{"uci", UCI_HEADER "\nqam64,0,1,7,132,1,3,0,2,2,1", "symbol 7, past the PUSCH"},
	{"uci", UCI_HEADER "\nqam64,0,1,2,3,1,3,0,2,2,1", "leaves no symbol for data"},
	{"uci", UCI_HEADER "\nqam64,0,1,14,4,1,3,0,2,2,0.7", "use 0.5, 0.65, 0.8 or 1"},
	{"uci", UCI_HEADER "\nqam64,0,1,14,4,1,3,0,2,2,0", "out of range; use 0.5 to 1"},
	{"uci-cw", CW_HEADER "\ncombined,8,2,1,9,9,9,9,2,2,0,0", "makes 0 layers"},
	{"uci-cw", CW_HEADER "\ncombined,8,2,1,9,9,9,9,2,2,3,2", "makes 5 layers"},
	{"uci-cw", CW_HEADER "\ncombined,8,2,1,0,9,9,9,2,2,2,2", "use 1 to 2097152"},
	{"uci-cw", CW_HEADER "\ncombined,8,2,1,4.000,9,9,9,2,2,2,2", "thousands separator"},
	{"service-tbs", SIZE_HEADER "\nembb4,4,96,1,1,1,within-bits,1.000", "thousands separator"},
	{"rv-word", WORD_HEADER "\n3,900,600,4,7", "is not a modulation order"},
	{"rv-word", WORD_HEADER "\n4,900,600,2,7", "use 1 or 4"},
	{"rv-word", WORD_HEADER "\n4,900,600,4,8", "use 0 to 7"},
	{"rate-match", MATCH_HEADER "\n6,3,1,0,0", "use 1 to 8"},
	{"vrb", "bwp_start,bwp_size,bundle\n1,11,3", "use 2 or 4"},
	{"vrb", "bwp_start,bwp_size,bundle\n270,11,2", "use 1 to 5"},
	{"cce", CCE_HEADER "\n1,0,8,0,3,1", "column 5 (level): \"3\" is not an aggregation level"},
	{"cce", CCE_HEADER "\n1,0,8,0,16,1", "more than the CORESET's 8 CCEs"},
	{"cce", CCE_HEADER "\n1,0,8,0,8", "column 6 (candidates): \"\" is empty"},
	{"cce", CCE_HEADER "\n1.000,0,8,0,8,1", "thousands separator"},
	{"cce", CCE_HEADER "\n1.5,0,8,0,8,1", "not a whole number"},
	{"cce", CCE_HEADER "\nnan,0,8,0,8,1", "not a number"},
	{"cce", CCE_HEADER "\n-1,0,8,0,8,1", "out of range"},
	{"cce", CCE_HEADER "\n18446744073709551617,0,8,0,8,1", "out of range"},
	{"cce", CCE_HEADER "\n1,0,8,0,8,1,5", "column 7 lies beyond the header"},
	{"cce", CCE_HEADER "\n1,\"0,8\n", "in.csv:2: column 2: the quote is never closed"},
	{"cce", CCE_HEADER "\n1,\"0\"1,8\n", "text follows the closing quote"},
};

TEST_EACH(an_error_names_the_place_the_cause_and_the_cure, COUNT_OF(errors))
{
	const char *error = calculate(errors[run][0], errors[run][1]);

	ck_assert_msg(strstr(error, errors[run][2]), "%s", error);
}

TEST(input_past_a_limit_is_refused)
{
	char *text = malloc(CALC_MAX_BYTES + 1);

	memset(text, '1', CALC_MAX_BYTES + 1);
	memcpy(text, CCE_HEADER "\n", sizeof(CCE_HEADER));
	ck_assert(strstr(calculate_bytes("cce", text, 70000), "longer than 64 KiB"));
	ck_assert(strstr(calculate_bytes("cce", text, CALC_MAX_BYTES + 1), "in.csv: "));
	memset(text + sizeof(CCE_HEADER), ',', 300);
	ck_assert(strstr(calculate_bytes("cce", text, 400), "more than 256 cells"));
	free(text);
}

TEST(every_row_at_the_edges_of_the_ranges_is_answered_or_refused)
{
	struct rng rng = rng_seed(1, 0);
	unsigned answered = 0;
	const struct kind *const *next = kinds;

	for (int trial = 0; trial < 1200; trial++) {
		const struct kind *kind = *next;
		uint32_t value[KIND_MAX_INPUTS];
		struct kind_fault fault;
		static char text[1 << 17];
		FILE *output;

		next = next[1] ? next + 1 : kinds;
		for (size_t i = 0; kind->inputs[i].name; i++)
			value[i] =
				rng_chance(&rng, 0.5) ? kind->inputs[i].low : kind->inputs[i].high;
		if (kind->check && !kind->check(value, &fault))
			continue;
		output = fmemopen(text, sizeof(text), "w");
		kind->print(value, output);
		fclose(output);
		ck_assert(strspn(text, "0123456789, -") == strlen(text) && *text);
		answered++;
	}
	ck_assert_uint_gt(answered, 100);
}
