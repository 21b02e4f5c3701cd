/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reading YAML: values, defaults, and a message that names the cause of each mistake. */
#include "base/conf.h"

#include <stdio.h>

#include "base/util.h"

#include "unit.h"

struct sample {
	char name[64];
	double lux;
	int count;
	bool on;
	int side;
	double size[2];
	int items;
};

static int read_sample(const char *text, struct sample *sample, struct error *error)
{
	static const char *const sides[] = { "front", "back", NULL };
	struct conf *root = conf_open(unit_write("sample.yaml", text), 2, error);

	*sample = (struct sample){ 0 };
	if (!root)
		return -EINVAL;

	struct conf *list = conf_key(root, "items");

	snprintf(sample->name, sizeof(sample->name), "%s",
		 conf_string(conf_need(root, "name"), ""));
	sample->lux = conf_number(conf_key(conf_key(root, "light"), "mean_lux"), -5, 1000, 400);
	sample->count = conf_integer(conf_key(root, "count"), 0, 255, 7);
	sample->on = conf_bool(conf_key(root, "on"), false);
	sample->side = conf_choice(conf_key(root, "side"), sides, 0);
	conf_numbers(conf_key(root, "size"), 2, 1, 9, sample->size);
	for (int i = 0; i < conf_count(list, 2); i++)
		sample->items += conf_integer(conf_key(conf_item(list, i), "n"), 0, 9, 1);

	return conf_close(root, error);
}

static void values_are_read(void **state)
{
	struct sample sample;
	struct error error;

	(void)state;
	assert_int_equal(read_sample("---\nversion: 2\nname: 'a\xc2\xa0z' # \xc2\xa0\n"
				     "Light: {Mean-Lux: 1.5e2}\ncount: 0x10\non: Yes\nside: BACK\n"
				     "size: [2, '3']\nitems: [&same {n: 4}, *same]\n",
				     &sample, &error),
			 0);
	assert_string_equal(sample.name, "a\xc2\xa0z");
	assert_near(sample.lux, 150, 0);
	assert_int_equal(sample.count, 16);
	assert_true(sample.on);
	assert_int_equal(sample.side, 1);
	assert_near(sample.size[0] * 10 + sample.size[1], 23, 0);
	assert_int_equal(sample.items, 8);
}

static void absent_and_empty_keys_give_defaults(void **state)
{
	struct sample sample;
	struct error error;

	(void)state;
	assert_int_equal(read_sample("name: x\nlight:\ncount: ~\n", &sample, &error), 0);
	assert_near(sample.lux, 400, 0);
	assert_int_equal(sample.count, 7);

	struct conf *root = conf_empty(&error);

	assert_near(conf_number(conf_key(conf_key(root, "a"), "b"), 0, 9, 3), 3, 0);
	assert_int_equal(conf_close(root, &error), 0);
}

static void mistakes_are_named(void **state)
{
#define NAMED "name: x\n"
	static const char *const cases[][2] = {
		{ "", ":1: name: this key is required, but the file is empty" },
		{ "count: 1\nnmae: x\n", ":2: nmae: unknown key; did you mean 'name'?" },
		{ "- name\n", ":1: expected a mapping of keys to values, found a list" },
		{ "version: 3\n", ":1: version: 3 needs a newer simcam" },
		{ NAMED "light: {mean: 1}",
		  ":2: light.mean: unknown key; did you mean 'mean_lux'?" },
		{ NAMED "light: {zz: 1}", ":2: light.zz: unknown key; expected mean_lux" },
		{ NAMED "light: {mean_lux: 1001}", "from -5 to 1000, found '1001'" },
		{ NAMED "light: {mean_lux: nan}", "found 'nan'" },
		{ NAMED "light: {mean_lux: 4 lx}", "found '4 lx'" },
		{ NAMED "light:\n  mean_lux: 1,5", "found '1,5'; write decimals with a point" },
		{ NAMED "light: {mean_lux: 1,5}", "light.mean_lux: a comma splits this number" },
		{ NAMED "light: {mean_lux: \xe2\x88\x92"
			"1}",
		  "type the minus sign as '-'" },
		{ NAMED "count: 1.5", ":2: count: expected a whole number" },
		{ NAMED "count: 999\non: 2", ":2: count: " },
		{ NAMED "on: 2", "expected true or false, found '2'" },
		{ NAMED "side: up", "unknown value 'up'; expected front or back" },
		{ NAMED "size: [1]", "expected a list of 2 numbers, found 1" },
		{ NAMED "size: [1, ~]", "size[1]: expected a number, found nothing" },
		{ NAMED "items: [{}, {}, {}]", "3 items are too many; the limit is 2" },
		{ NAMED "items:\n- n: 1\n- m: 1", ":4: items[1].m: unknown key" },
		{ NAMED "Name: y", ":2: Name: already given on line 1" },
		{ NAMED "[a]: 1", "a key must be a plain name" },
		{ NAMED "---\n" NAMED, ":2: a second YAML document" },
		{ NAMED "size: [1, 2\ncount: 1", "that starts on line 2" },
		{ NAMED "light:\n\tmean_lux: 1", ":3: this line is indented with a tab" },
		{ NAMED "light:\n  a: 1\n  \tb: 1", ":4: this line is indented with a tab" },
		{ NAMED "count:\xc2\xa0"
			"1\non: yes",
		  ":2: this line has a no-break space" },
		{ NAMED "light:\n\xc2\xa0mean_lux: 1", ":3: this line has a no-break space" },
		{ "```yaml\n" NAMED "```\n", ":1: this line is a Markdown code fence" },
		{ NAMED "items: &loop [*loop]", "nested more than 32 deep" },
	};
	struct sample sample;
	struct error error;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(read_sample(cases[i][0], &sample, &error), -EINVAL);
		assert_contains(error.text, "sample.yaml:");
		assert_contains(error.text, cases[i][1]);
	}
}

static void files_that_would_take_long_are_refused(void **state)
{
	static char text[100000];
	struct sample sample;
	struct error error;

	(void)state;
	memset(text, '[', sizeof(text) - 1);
	assert_int_equal(read_sample(text, &sample, &error), -EINVAL);
	assert_contains(error.text, "nested more than 32 deep");

	/* Each line doubles the one before. */
	int used = sprintf(text, "a0: &a0 [1, 1]\n");

	for (int i = 1; i < 30; i++)
		used += sprintf(text + used, "a%d: &a%d [*a%d, *a%d]\n", i, i, i - 1, i - 1);
	assert_int_equal(read_sample(text, &sample, &error), -EINVAL);
	assert_contains(error.text, "counting aliases");
}

static void paths_start_from_the_file(void **state)
{
	struct error error;
	struct conf *root = conf_open(unit_write("paths.yaml", "a: x/y.png\nb: /z.png"), 1, &error);

	(void)state;
	assert_string_equal(conf_path(conf_key(root, "a")), unit_path("x/y.png"));
	assert_string_equal(conf_path(conf_key(root, "b")), "/z.png");
	assert_null(conf_path(conf_key(root, "c")));
	assert_int_equal(conf_close(root, &error), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(values_are_read),
		cmocka_unit_test(absent_and_empty_keys_give_defaults),
		cmocka_unit_test(mistakes_are_named),
		cmocka_unit_test(files_that_would_take_long_are_refused),
		cmocka_unit_test(paths_start_from_the_file),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
