/* A reader for each type of value. */
#include <arpa/inet.h>
#include <assert.h>
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "config/key.h"
#include "config/phrase.h"
#include "config/syntax.h"
#include "util/options.h"
#include "util/text.h"

static bool is_scalar(const struct reading *reading)
{
	if (reading->node->kind == NODE_SCALAR)
		return true;
	return reading_fail(reading, "needs a single value, not %s",
			    reading->node->kind == NODE_NULL ? "an empty one" : "a list or keys");
}

/* The same key, for an item of its list. */
static struct reading reading_of(const struct reading *reading, const struct node *node)
{
	struct reading item = *reading;

	item.node = node;
	return item;
}

bool value_store(const struct reading *reading, int64_t value)
{
	if (reading->field_size == sizeof(uint8_t)) {
		*reading->field = (uint8_t)value;
	} else if (reading->field_size == sizeof(uint16_t)) {
		memcpy(reading->field, &(uint16_t){(uint16_t)value}, sizeof(uint16_t));
	} else if (reading->field_size == sizeof(value)) {
		memcpy(reading->field, &value, sizeof(value));
	} else {
		assert(reading->field_size == sizeof(uint32_t));
		memcpy(reading->field, &(uint32_t){(uint32_t)value}, sizeof(uint32_t));
	}
	return true;
}

static struct phrase allowed_numbers(const struct key *key)
{
	struct phrase allowed = {0};
	size_t count = 0;

	if (key->is_hex)
		return phrase_of("0x%04X to 0x%04X", (uint32_t)key->min, (uint32_t)key->max);
	if (!key->only)
		return phrase_of("%.11g to %.11g%s", key->min, key->max,
				 key->takes_auto ? ", or auto" : "");
	if (key->takes_zero)
		phrase_add(&allowed, "0, ");
	while (key->only[count])
		count++;
	for (size_t i = 0; i < count; i++)
		phrase_add(&allowed, "%s%d", phrase_separator(i, count + key->takes_auto),
			   key->only[i]);
	if (key->takes_auto)
		phrase_add(&allowed, " or auto");
	return allowed;
}

static bool is_allowed(const struct key *key, double number)
{
	if (!key->only)
		return number >= key->min && number <= key->max;
	for (const int32_t *allowed = key->only; *allowed; allowed++) {
		if (number == *allowed)
			return true;
	}
	return key->takes_zero && number == 0;
}

static bool refuse_number(const struct reading *reading, const char *cause)
{
	return reading_fail(reading, "%.64s %s; use %s", reading->node->text, cause,
			    allowed_numbers(reading->key).text);
}

static bool parse_number(const struct reading *reading, double *number)
{
	const char *text = reading->node->text;
	char *end;

	*number = strtod(text, &end);
	if (!is_scalar(reading))
		return false;
	if (!*text)
		return reading_fail(reading, "is empty; use %s",
				    allowed_numbers(reading->key).text);
	if (end > text && *end == ',')
		return reading_fail(reading, "%.64s " SYNTAX_COMMA_ADVICE, text);
	if (end > text && *end == ';')
		return reading_fail(reading,
				    "%.64s has a semicolon; YAML divides items with commas, and "
				    "needs nothing at a line's end",
				    text);
	if (*text & 0x80)
		return refuse_number(reading, "starts with a typographic dash or other symbol");
	if (end == text || isnan(*number))
		return refuse_number(reading, "is not a number");
	if (end[strspn(end, " ")])
		return refuse_number(reading, "has a unit or other text after the number");
	return true;
}

static bool read_number(const struct reading *reading, double *number)
{
	return parse_number(reading, number) &&
	       (is_allowed(reading->key, *number) || refuse_number(reading, "is out of range"));
}

bool value_integer(const struct reading *reading)
{
	const char *point = strchr(reading->node->text, '.');
	double number;

	if (reading->key->takes_auto && strcasecmp(reading->node->text, "auto") == 0)
		return value_store(reading, CONFIG_AUTO);
	if (!read_number(reading, &number))
		return false;
	/* 106.0 is plain enough, but to many 1.000 is a thousand. */
	if (number != floor(number) || (point && strcmp(point, ".000") == 0))
		return refuse_number(reading, "is not written as a whole number");
	return value_store(reading, (int64_t)number);
}

bool value_number(const struct reading *reading)
{
	double number;

	if (!read_number(reading, &number))
		return false;
	memcpy(reading->field, &number, sizeof(number));
	return true;
}

/* Two numbers, or one that stands for both. */
bool value_range(const struct reading *reading)
{
	const struct node *node = reading->node;
	bool is_list = node->kind == NODE_LIST;
	struct reading first = reading_of(reading, is_list ? node->first : node);
	struct reading last = reading_of(reading, is_list ? node->last : node);

	if (is_list && node->count != 1 && node->count != 2)
		return reading_fail(reading,
				    "has %zu numbers; use one, or [first, last], with decimal "
				    "points rather than commas",
				    node->count);
	last.field += sizeof(double);
	return value_number(&first) && value_number(&last);
}

bool value_word(const struct reading *reading, const char *what, const char *const *known,
		size_t *index)
{
	const char *text = reading->node->text;

	if (!is_scalar(reading))
		return false;
	for (*index = 0; known[*index]; ++*index) {
		if (strcasecmp(text, known[*index]) == 0)
			return true;
	}
	return reading_fail(reading, "unknown %s \"%.64s\"; %s", what, text,
			    phrase_cure(text, known, *index).text);
}

bool value_choice(const struct reading *reading)
{
	size_t index = 0;

	return value_word(reading, "value", reading->key->choices, &index) &&
	       value_store(reading, (int64_t)index);
}

bool value_boolean(const struct reading *reading)
{
	static const char *const words[] = {"false", "true", "no", "yes", "off", "on", NULL};
	size_t index = 0;

	return value_word(reading, "value", words, &index) &&
	       value_store(reading, (int64_t)index % 2);
}

/* A number for each aggregation level. */
bool value_candidates(const struct reading *reading)
{
	uint8_t *field = reading->field;

	if (reading->node->kind != NODE_LIST || reading->node->count != PDCCH_LEVELS)
		return reading_fail(reading, "needs a number for each of levels 1, 2, 4, 8 and 16; "
					     "write it as in [0, 2, 1, 0, 0]");
	FOR_EACH_CHILD(child, reading->node) {
		struct reading item = reading_of(reading, child);

		item.field = field++;
		item.field_size = sizeof(*field);
		if (!value_integer(&item))
			return false;
	}
	return true;
}

static bool add_feature_word(const struct reading *reading, uint64_t *words)
{
	const char *known[FEATURE_WORDS + 1] = {0};
	size_t index = 0;

	for (size_t i = 0; i < FEATURE_WORDS; i++)
		known[i] = feature_word(i);
	if (!value_word(reading, "value", known, &index))
		return false;
	*words |= FEATURE_BIT(index);
	return true;
}

/* One word, or a list of them. */
static bool read_features(const struct reading *reading, struct feature_set (*set_of)(uint64_t))
{
	uint64_t words = 0;
	struct feature_set set;

	if (reading->node->kind != NODE_LIST && !add_feature_word(reading, &words))
		return false;
	FOR_EACH_CHILD(child, reading->node) {
		struct reading item = reading_of(reading, child);

		if (!add_feature_word(&item, &words))
			return false;
	}
	set = set_of(words);
	memcpy(reading->field, &set, sizeof(set));
	return true;
}

bool value_phy_features(const struct reading *reading)
{
	return read_features(reading, feature_set_of_phy);
}

bool value_ue_features(const struct reading *reading)
{
	return read_features(reading, feature_set_of_ue);
}

bool value_name(const struct reading *reading)
{
	const char *text = reading->node->text;
	size_t size = strlen(text);

	if (!is_scalar(reading))
		return false;
	if (size == 0 || size >= CONFIG_NAME_SIZE)
		return reading_fail(reading, "the name has %zu bytes; use 1 to %d", size,
				    CONFIG_NAME_SIZE - 1);
	if (!text_is_printable(text))
		return reading_fail(reading,
				    "the name has a line end or control character; remove it");
	memcpy(reading->field, text, size + 1);
	return true;
}

bool value_address(const struct reading *reading)
{
	const char *text = reading->node->text, *colon = strchrnul(text, ':');
	struct phrase host = phrase_of("%.*s", (int)(colon - text), text);
	struct sockaddr_in address = {AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
	uint64_t port;

	if (!is_scalar(reading))
		return false;
	if (!*colon || (strcasecmp(host.text, "localhost") != 0 &&
			inet_pton(AF_INET, host.text, &address.sin_addr) != 1))
		return reading_fail(reading,
				    "%.64s is not an IPv4 address and port; write it as in %s",
				    text, reading->key->fallback);
	if (!options_read_integer(colon + 1, &port) || port > UINT16_MAX)
		return reading_fail(reading, "\"%.64s\" is not a port; use 0 to 65535", colon + 1);
	address.sin_port = htons((uint16_t)port);
	memcpy(reading->field, &address, sizeof(address));
	return true;
}

bool value_pattern(const struct reading *reading)
{
	const char *text = reading->node->text;
	size_t slots = strlen(text);

	if (!is_scalar(reading))
		return false;
	if (text[strspn(text, "DSUdsu")])
		return reading_fail(
			reading,
			"%.96s is not a pattern; use an ASCII D, S or U for each slot, as in %s",
			text, reading->key->fallback);
	if (slots == 0 || slots >= reading->field_size)
		return reading_fail(reading, "has %zu slots; use 1 to %zu", slots,
				    reading->field_size - 1);
	for (size_t i = 0; i < slots; i++)
		reading->field[i] = (uint8_t)toupper((unsigned char)text[i]);
	return true;
}

bool value_mcs_table(const struct reading *reading)
{
	const struct config *config = reading->config;
	const char *names[MCS_TABLES + MCS_MAX_OWN_TABLES + 1] = {0};
	size_t index = 0;

	for (size_t i = 0; i < (size_t)MCS_TABLES + config->cell.mcs_table_count; i++)
		names[i] = config_mcs_table(&config->cell, i)->name;
	if (!value_word(reading, "table", names, &index))
		return false;
	*(const struct mcs_table **)reading->field = config_mcs_table(&config->cell, index);
	return true;
}

bool value_service(const struct reading *reading)
{
	const char *names[CONFIG_MAX_SERVICES + 1] = {0};
	size_t index = 0;

	for (size_t i = 0; i < reading->config->cell.service_count; i++)
		names[i] = reading->config->cell.services[i].name;
	return value_word(reading, "service", names, &index) &&
	       value_store(reading, (int64_t)index);
}
