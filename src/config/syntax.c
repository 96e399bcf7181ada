#include "config/syntax.h"

#include <ctype.h>
#include <string.h>
#include <yaml.h>

/* These keep the searches short, whatever the file holds. */
enum {
	MAX_ANCHORS = 256,
	MAX_ENTRIES = 256, /* of one map */
	MAX_KEY_BYTES = 128,
};

struct anchor {
	const char *name;
	const struct node *node;
};

struct syntax {
	struct document *document;
	const char *text, *setting;
	yaml_parser_t parser;
	yaml_event_t event;
	struct anchor anchors[MAX_ANCHORS];
	size_t anchor_count;
};

#define CURLY_QUOTES "curly quotes are not YAML's; use straight ones"
#define ODD_SPACE "a no-break or invisible space is not YAML's; retype it as a plain space"

/* What word processors and web pages put in place of YAML's own characters. */
static const struct lookalike {
	const char *text, *advice;
	bool harms_anywhere; /* a quote harms only at the start of a value */
} lookalikes[] = {
	{"\u201c", CURLY_QUOTES, false}, {"\u201d", CURLY_QUOTES, false},
	{"\u201e", CURLY_QUOTES, false}, {"\u2018", CURLY_QUOTES, false},
	{"\u2019", CURLY_QUOTES, false}, {"\u00a0", ODD_SPACE, true},
	{"\u202f", ODD_SPACE, true},	 {"\u200b", ODD_SPACE, true},
	{"\ufeff", ODD_SPACE, true},
};

static bool parse_node(struct syntax *syntax, struct node *node);

static struct place place_of(const struct syntax *syntax, yaml_mark_t mark)
{
	return (struct place){syntax->setting, mark.line + 1, mark.column + 1};
}

static bool fail_here(struct syntax *syntax, const char *message)
{
	return document_fail_at(syntax->document, place_of(syntax, syntax->event.start_mark), NULL,
				"%s", message);
}

static bool fail_at_byte(struct syntax *syntax, size_t offset, const char *message)
{
	yaml_mark_t mark = {0};

	for (const char *byte = syntax->text; *byte && byte < syntax->text + offset; byte++) {
		mark.line += *byte == '\n';
		mark.column = *byte == '\n' ? 0 : mark.column + ((*byte & 0xc0) != 0x80);
	}
	return document_fail_at(syntax->document, place_of(syntax, mark), NULL, "%s", message);
}

/* libyaml says what it expected; the line often shows why it found something else. */
static const char *advice_on_line(const char *text, size_t line)
{
	size_t size;

	for (; line && strchr(text, '\n'); line--)
		text = strchr(text, '\n') + 1;
	if (memchr(text, '\t', strspn(text, " \t-")))
		return "YAML does not indent with tabs; use spaces";
	if (strncmp(text, "```", 3) == 0)
		return "this is Markdown's code fence; remove the line";
	size = strcspn(text, "#\n");
	for (size_t i = 0; i < COUNT_OF(lookalikes); i++) {
		if (memmem(text, size, lookalikes[i].text, strlen(lookalikes[i].text)))
			return lookalikes[i].advice;
	}
	if (memchr(text, ';', size))
		return "YAML divides items with commas, not semicolons";
	return "check the indentation, brackets and quotes, and that a space follows each colon";
}

static bool fail_as_libyaml(struct syntax *syntax)
{
	const yaml_parser_t *parser = &syntax->parser;
	struct place place = place_of(syntax, parser->problem_mark);
	const char *advice = advice_on_line(syntax->text, parser->problem_mark.line);

	if (parser->error == YAML_MEMORY_ERROR)
		return fail_here(syntax, "out of memory");
	if (parser->error == YAML_READER_ERROR)
		return fail_at_byte(syntax, parser->problem_offset,
				    "YAML allows no control character; remove it");
	if (parser->context && parser->context_mark.line != parser->problem_mark.line)
		return document_fail_at(syntax->document, place, NULL, "%s %s from line %zu; %s",
					parser->problem, parser->context,
					parser->context_mark.line + 1, advice);
	return document_fail_at(syntax->document, place, NULL, "%s; %s", parser->problem, advice);
}

static bool next_event(struct syntax *syntax)
{
	yaml_event_delete(&syntax->event);
	return yaml_parser_parse(&syntax->parser, &syntax->event) || fail_as_libyaml(syntax);
}

static struct node *add_node(struct syntax *syntax, struct node *parent, const struct node *key,
			     const char *text)
{
	return document_add(syntax->document, parent, key, NODE_SCALAR, text,
			    place_of(syntax, syntax->event.start_mark));
}

static bool is_null(const char *text)
{
	return !*text || strcmp(text, "~") == 0 || strcasecmp(text, "null") == 0;
}

static bool parse_scalar(struct syntax *syntax, struct node *node)
{
	const char *text = (const char *)syntax->event.data.scalar.value;
	bool is_plain = syntax->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
	const struct node *kept = add_node(syntax, NULL, NULL, text);

	if (!kept)
		return false;
	node->kind = is_plain && is_null(text) ? NODE_NULL : NODE_SCALAR;
	node->text = kept->text;
	if (strlen(text) != syntax->event.data.scalar.length)
		return document_fail(syntax->document, node, "holds a zero byte; remove it");
	for (size_t i = 0; is_plain && i < COUNT_OF(lookalikes); i++) {
		const char *found = strstr(text, lookalikes[i].text);

		if (found == text || (found && lookalikes[i].harms_anywhere))
			return document_fail(syntax->document, node, "%s", lookalikes[i].advice);
	}
	return true;
}

static bool parse_alias(struct syntax *syntax, struct node *node)
{
	const char *name = (const char *)syntax->event.data.alias.anchor;

	for (size_t i = syntax->anchor_count; i--;) {
		if (strcmp(syntax->anchors[i].name, name) == 0)
			return document_copy(syntax->document, node, syntax->anchors[i].node);
	}
	return document_fail(syntax->document, node,
			     "*%.64s has no anchor; put &%.64s on a value that ends before it",
			     name, name);
}

static bool parse_list(struct syntax *syntax, struct node *list)
{
	list->kind = NODE_LIST;
	while (next_event(syntax)) {
		struct node *item;

		if (syntax->event.type == YAML_SEQUENCE_END_EVENT)
			return true;
		item = add_node(syntax, list, NULL, "");
		if (!item || !parse_node(syntax, item))
			return false;
	}
	return false;
}

/* In {bler_target: 0,1} YAML sees a second key, 1, without a value. */
static bool follows_decimal_comma(const struct node *before, const struct node *entry)
{
	return before && *before->text && isdigit(before->text[strlen(before->text) - 1] & 0xff) &&
	       isdigit((unsigned char)*entry->key->text) && entry->kind == NODE_NULL &&
	       before->place.line == entry->key->place.line;
}

static bool parse_entry(struct syntax *syntax, struct node *map)
{
	struct node *before = map->last, *key = add_node(syntax, NULL, NULL, ""), *entry;
	const struct node *twin;

	if (map->count == MAX_ENTRIES)
		return document_fail(syntax->document, map, "too many keys; the limit is %d",
				     MAX_ENTRIES);
	if (syntax->event.type != YAML_SCALAR_EVENT ||
	    syntax->event.data.scalar.length > MAX_KEY_BYTES)
		return fail_here(syntax, "this cannot be a key; use a short word");
	if (!key || !parse_node(syntax, key) || !next_event(syntax))
		return false;
	twin = document_entry(map, key->text);
	entry = add_node(syntax, map, key, "");
	if (entry && twin)
		return document_fail_at(syntax->document, key->place, entry,
					"repeats the key of line %zu; keep one of them",
					twin->key->place.line);
	if (!entry || !parse_node(syntax, entry))
		return false;
	if (follows_decimal_comma(before, entry))
		return document_fail(syntax->document, before, "%.32s,%.32s %s", before->text,
				     key->text, SYNTAX_COMMA_ADVICE);
	return true;
}

static bool merge(struct syntax *syntax, struct node *map, const struct node *source)
{
	if (source->kind != NODE_MAP)
		return document_fail_at(
			syntax->document, source->place, map,
			"<< merges only maps; use an alias of one, as in <<: *name");
	FOR_EACH_CHILD(entry, source) {
		struct node *copy;

		if (document_entry(map, entry->key->text))
			continue;
		if (map->count >= MAX_ENTRIES)
			return document_fail(syntax->document, map,
					     "too many keys; the limit is %d", MAX_ENTRIES);
		copy = add_node(syntax, map, entry->key, "");
		if (!copy || !document_copy(syntax->document, copy, entry))
			return false;
	}
	return true;
}

/* The map's own keys win, and then those of the earlier sources. */
static bool resolve_merges(struct syntax *syntax, struct node *map)
{
	struct node *sources = document_entry(map, "<<");

	if (!sources)
		return true;
	document_remove(sources);
	if (sources->kind != NODE_LIST)
		return merge(syntax, map, sources);
	FOR_EACH_CHILD(source, sources) {
		if (!merge(syntax, map, source))
			return false;
	}
	return true;
}

static bool parse_map(struct syntax *syntax, struct node *map)
{
	map->kind = NODE_MAP;
	while (next_event(syntax)) {
		if (syntax->event.type == YAML_MAPPING_END_EVENT)
			return resolve_merges(syntax, map);
		if (!parse_entry(syntax, map))
			return false;
	}
	return false;
}

static bool add_anchor(struct syntax *syntax, const struct node *name, const struct node *node)
{
	if (syntax->anchor_count == MAX_ANCHORS)
		return document_fail(syntax->document, name, "too many anchors; the limit is %d",
				     MAX_ANCHORS);
	syntax->anchors[syntax->anchor_count++] = (struct anchor){name->text, node};
	return true;
}

/* An anchor counts from its value's end, so that no value can contain itself. */
static bool parse_marked(struct syntax *syntax, struct node *node, const yaml_char_t *anchor,
			 const yaml_char_t *tag, bool (*parse)(struct syntax *, struct node *))
{
	static const char standard_tags[] = "tag:yaml.org,2002:";
	const struct node *name;

	if (tag && strncmp((const char *)tag, standard_tags, strlen(standard_tags)) != 0)
		return document_fail(syntax->document, node,
				     "the tag %.64s means nothing here; remove it, or quote it",
				     tag);
	if (!anchor)
		return parse(syntax, node);
	name = add_node(syntax, NULL, NULL, (const char *)anchor);
	return name && parse(syntax, node) && add_anchor(syntax, name, node);
}

static bool parse_node(struct syntax *syntax, struct node *node)
{
	const yaml_event_t *event = &syntax->event;

	node->place = place_of(syntax, event->start_mark);
	switch (event->type) {
	case YAML_ALIAS_EVENT:
		return parse_alias(syntax, node);
	case YAML_SEQUENCE_START_EVENT:
		return parse_marked(syntax, node, event->data.sequence_start.anchor,
				    event->data.sequence_start.tag, parse_list);
	case YAML_MAPPING_START_EVENT:
		return parse_marked(syntax, node, event->data.mapping_start.anchor,
				    event->data.mapping_start.tag, parse_map);
	default:
		return parse_marked(syntax, node, event->data.scalar.anchor, event->data.scalar.tag,
				    parse_scalar);
	}
}

/* A document with nothing in it, as after a closing ---, does not count. */
static bool starts_content(const yaml_event_t *event)
{
	if (event->type == YAML_SCALAR_EVENT)
		return event->end_mark.index > event->start_mark.index;
	return event->type == YAML_MAPPING_START_EVENT ||
	       event->type == YAML_SEQUENCE_START_EVENT || event->type == YAML_ALIAS_EVENT;
}

static bool parse_stream(struct syntax *syntax, struct node *target)
{
	const yaml_event_t *event = &syntax->event;
	bool has_content = false;

	while (next_event(syntax)) {
		if (event->type == YAML_STREAM_END_EVENT)
			return true;
		if (!starts_content(event))
			continue;
		if (has_content)
			return fail_here(syntax, "a second document starts here; remove its ---, "
						 "or give each cell its own file");
		if (!parse_node(syntax, target))
			return false;
		has_content = true;
	}
	return false;
}

/* To libyaml, as to YAML 1.1, three characters besides \n end a line. */
static bool starts_line(const char *text, const char *at)
{
	static const char *const line_ends[] = {"\n", "\xc2\x85", "\u2028", "\u2029"};

	for (size_t i = 0; i < COUNT_OF(line_ends); i++) {
		size_t size = strlen(line_ends[i]);

		if ((size_t)(at - text) >= size && memcmp(at - size, line_ends[i], size) == 0)
			return true;
	}
	return at == text;
}

bool syntax_parse(struct document *document, struct node *target, const char *text,
		  const char *setting)
{
	struct syntax syntax = {document, text, .setting = setting};
	const char *directive = strstr(text, "%TAG");
	bool parsed;

	/* libyaml takes quadratic time over these, before it yields any event. */
	while (directive && !starts_line(text, directive))
		directive = strstr(directive + 1, "%TAG");
	if (directive)
		return fail_at_byte(&syntax, (size_t)(directive - text),
				    "%TAG means nothing here; remove it");
	if (!yaml_parser_initialize(&syntax.parser))
		return fail_here(&syntax, "out of memory");
	yaml_parser_set_input_string(&syntax.parser, (const yaml_char_t *)text, strlen(text));
	parsed = parse_stream(&syntax, target);
	yaml_event_delete(&syntax.event);
	yaml_parser_delete(&syntax.parser);
	return parsed;
}
