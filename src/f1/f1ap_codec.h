/*
 * The shapes that F1AP's ASN.1 repeats: sequences with extensions, containers of IEs, and lists.
 * As with util/per.h, one description of a type both writes and reads it.
 */
#pragma once

#include "f1/f1ap.h"
#include "f1/f1ap_ids.h"
#include "util/per.h"

enum {
	F1AP_MAX_IES = 64, /* in one container */
};

struct f1ap_codec {
	struct per per;

	/* What a reader has found that TS 38.473 10.3 calls an abstract syntax error. */
	bool must_reject, must_notify, has_repeated_ie;
	struct f1ap_diagnostics diagnostics;
};

/* A ProtocolIE-Field that a reader has found. */
struct f1ap_field {
	uint16_t id;
	bool is_understood;
	enum f1ap_criticality criticality;
	size_t first_bit, end_bit;
};

/* A ProtocolIE-Container or a ProtocolExtensionContainer. A reader takes its IEs in any order. */
struct f1ap_ies {
	struct f1ap_codec *codec;
	uint32_t count, least_count;
	size_t count_bit;      /* where a writer states the count */
	struct per_open value; /* a writer's last IE, or what follows a reader's container */
	struct f1ap_field fields[F1AP_MAX_IES];
};

void f1ap_begin_ies(struct f1ap_ies *ies, struct f1ap_codec *codec);
void f1ap_begin_extensions(struct f1ap_ies *ies, struct f1ap_codec *codec);

/* Both return whether the IE is there. If so, its value is the next thing to write or read. */
bool f1ap_mandatory(struct f1ap_ies *ies, uint16_t id, enum f1ap_criticality criticality);
bool f1ap_optional(struct f1ap_ies *ies, uint16_t id, enum f1ap_criticality criticality,
		   bool is_present);

/* An IE that we understand, never send, and need not act on. */
void f1ap_pass_over(struct f1ap_ies *ies, uint16_t id);

/* A reader judges the IEs that nobody asked for by their criticality. */
void f1ap_end_ies(struct f1ap_ies *ies);

/* The preamble of a SEQUENCE whose last OPTIONAL field is iE-Extensions. */
struct f1ap_sequence {
	uint64_t optionals; /* bit i stands for the i-th other OPTIONAL field */
	bool has_extensions, has_additions;
};

/* `count` leaves out iE-Extensions. A closed SEQUENCE has no extension marker. */
struct f1ap_sequence f1ap_sequence(struct f1ap_codec *codec, uint64_t optionals, uint32_t count);
struct f1ap_sequence f1ap_closed_sequence(struct f1ap_codec *codec, uint64_t optionals,
					  uint32_t count);

static inline bool f1ap_has(struct f1ap_sequence sequence, uint32_t optional)
{
	return sequence.optionals >> optional & 1;
}

/* For a writer with iE-Extensions: the bit after the `count` others in `optionals`. */
static inline uint64_t f1ap_with_extensions(bool is_present, uint32_t count)
{
	return (uint64_t)is_present << count;
}

/* The first also judges iE-Extensions; the second is for a caller that has seen to them. */
void f1ap_end_sequence(struct f1ap_codec *codec, struct f1ap_sequence sequence);
void f1ap_end_additions(struct f1ap_codec *codec, struct f1ap_sequence sequence);

/* An IE that is a SEQUENCE OF ProtocolIE-SingleContainer. Its items share its criticality. */
struct f1ap_list_type {
	uint16_t id, item_id;
	enum f1ap_criticality criticality;
};

#define F1AP_LIST(name, criticality) \
	((struct f1ap_list_type){name##_LIST, name##_ITEM, criticality})

struct f1ap_bounds {
	uint32_t standard, ours; /* the most items */
};

struct f1ap_list {
	struct f1ap_codec *codec;
	struct f1ap_list_type type;
	uint32_t left, count;
	bool is_open;
	struct per_open item;
};

/* The first takes the list as an optional IE; the second as the value that comes next. */
struct f1ap_list f1ap_optional_list(struct f1ap_ies *ies, struct f1ap_list_type type,
				    struct f1ap_bounds bounds, uint32_t count);
struct f1ap_list f1ap_list(struct f1ap_codec *codec, struct f1ap_list_type type,
			   struct f1ap_bounds bounds, uint32_t count);

/* Whether another item follows. Its index is `count` - 1. */
bool f1ap_next_item(struct f1ap_list *list);

/* A choice-extension that we lack. If the message means nothing without it, it is rejected. */
void f1ap_unknown_choice(struct f1ap_codec *codec, bool is_essential);

/* INTEGER (low..high, ...), of which we take only the root. */
uint64_t f1ap_number(struct f1ap_codec *codec, uint64_t value, int64_t low, int64_t high);

/* OCTET STRING */
void f1ap_octets(struct f1ap_codec *codec, struct f1ap_octets *octets);

/* IEs that are part of many others. */
void f1ap_plmn(struct f1ap_codec *codec, struct plmn *plmn);
void f1ap_cgi(struct f1ap_codec *codec, struct f1ap_cgi *cgi);
void f1ap_snssai(struct f1ap_codec *codec, struct f1ap_snssai *snssai);
void f1ap_cause(struct f1ap_codec *codec, enum f1ap_cause *cause);

static inline uint64_t f1ap_bit_rate(struct f1ap_codec *codec, uint64_t bps)
{
	return f1ap_number(codec, bps, 0, INT64_C(4000000000000));
}

static inline uint32_t f1ap_ue_id(struct f1ap_codec *codec, uint32_t id)
{
	return (uint32_t)per_integer(&codec->per, id, 0, UINT32_MAX);
}
