#include "apps/nrsched-sim/report/sweep.h"

#include <stdio.h>
#include <string.h>

#include "support/test.h"
#include "util/rng.h"

static const char *const values[] = {
	"pf",
	"it's",
	"5\"",
	"a[",
	"[17, 23]",
	"{kind: poisson, bytes: 40}",
	"[{a: \"],\"}, 'x,]', it's]",
	"\"0-3,7\"",
	"\"a\\\",b\"",
	"\"a\\\\\"",
	"'it''s, so'",
	"''",
	"a=b",
};

TEST(commas_split_only_outside_brackets_and_quotes)
{
	for (size_t i = 0; i < COUNT_OF(values) * COUNT_OF(values); i++) {
		const char *first = values[i / COUNT_OF(values)];
		const char *second = values[i % COUNT_OF(values)];
		struct sweep sweep = {0};
		char text[128];

		snprintf(text, sizeof(text), i % 2 ? "key=%s,%s" : "key = %s , %s ", first, second);
		ck_assert_pstr_eq(sweep_add(&sweep, text), NULL);
		ck_assert_msg(sweep_runs(&sweep) == 2, "%s", text);
		ck_assert_str_eq(sweep.keys[0].name, "key");
		ck_assert_str_eq(sweep_value(&sweep, 0, 0), first);
		ck_assert_str_eq(sweep_value(&sweep, 1, 0), second);
		sweep_free(&sweep);
	}
}

TEST(several_keys_give_every_combination_with_the_last_changing_fastest)
{
	static const char *const labels[] = {"a=1, b=x", "a=1, b=y", "a=1, b=z",
					     "a=2, b=x", "a=2, b=y", "a=2, b=z"};
	struct sweep sweep = {0};

	ck_assert(!sweep_add(&sweep, "a=1,2") && !sweep_add(&sweep, "b=x,y,z"));
	ck_assert_uint_eq(sweep_runs(&sweep), COUNT_OF(labels));
	for (size_t i = 0; i < COUNT_OF(labels); i++)
		ck_assert(strcmp(sweep_label(&sweep, i).text, labels[i]) == 0);
	sweep_free(&sweep);
}

TEST(a_wrong_sweep_is_refused_with_its_cause)
{
	static const char *const cases[][2] = {
		{"d", "not of the form"},  {" =1", "not of the form"}, {"d=", "empty"},
		{"d=1,,2", "empty"},	   {"d=1, ", "empty"},	       {"A=1", "swept already"},
		{"d=1,2,3", "at most 64"},
	};

	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		struct sweep sweep = {0};
		const char *fault;

		ck_assert(!sweep_add(&sweep, "a=1,2,3,4") &&
			  !sweep_add(&sweep, "b=1,2,3,4,5,6,7,8"));
		fault = sweep_add(&sweep, cases[i][0]);
		ck_assert_msg(fault && strstr(fault, cases[i][1]), "%s", cases[i][0]);
		sweep_free(&sweep);
	}
}

TEST(four_keys_and_64_runs_are_the_most)
{
	struct sweep sweep = {0};

	ck_assert(!sweep_add(&sweep, "a=1,2,3,4") && !sweep_add(&sweep, "b=1,2,3,4") &&
		  !sweep_add(&sweep, "c=1,2") && !sweep_add(&sweep, "d=1,2"));
	ck_assert_uint_eq(sweep_runs(&sweep), SWEEP_MAX_RUNS);
	ck_assert(strstr(sweep_add(&sweep, "e=1"), "at most 4 keys"));
	sweep_free(&sweep);
}

TEST(any_text_that_is_taken_is_its_values_joined_by_commas)
{
	static const char letters[] = "a,,:[]{}\"'\\";
	struct rng rng = rng_seed(1, 0);

	for (int i = 0; i < 2000; i++) {
		char text[16] = "k=", joined[32] = "k";
		struct sweep sweep = {0};

		for (size_t at = 2; at < 12; at++)
			text[at] = letters[rng_between(&rng, 0, sizeof(letters) - 2)];
		if (!sweep_add(&sweep, text)) {
			for (size_t j = 0, used = 1; j < sweep_runs(&sweep); j++)
				used += snprintf(joined + used, sizeof(joined) - used, "%c%s",
						 j ? ',' : '=', sweep_value(&sweep, j, 0));
			ck_assert_str_eq(joined, text);
		}
		sweep_free(&sweep);
	}
}
