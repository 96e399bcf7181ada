#include "fapi/p5.h"

#include <assert.h>

#include "fapi/dialect.h"
#include "fapi/p7.h"

static const struct {
	enum p5_id id;
	const char *name;
} names[] = {
	{P5_PARAM_REQUEST, "PARAM.request"},
	{P5_PARAM_RESPONSE, "PARAM.response"},
	{P5_CONFIG_REQUEST, "CONFIG.request"},
	{P5_CONFIG_RESPONSE, "CONFIG.response"},
	{P5_START_REQUEST, "START.request"},
	{P5_START_RESPONSE, "START.response"},
	{P5_STOP_REQUEST, "STOP.request"},
	{P5_STOP_RESPONSE, "STOP.response"},
	{P5_STOP_INDICATION, "STOP.indication"},
	{P5_ERROR_INDICATION, "ERROR.indication"},
	{P5_PNF_PARAM_REQUEST, "PNF_PARAM.request"},
	{P5_PNF_PARAM_RESPONSE, "PNF_PARAM.response"},
	{P5_PNF_CONFIG_REQUEST, "PNF_CONFIG.request"},
	{P5_PNF_CONFIG_RESPONSE, "PNF_CONFIG.response"},
	{P5_PNF_START_REQUEST, "PNF_START.request"},
	{P5_PNF_START_RESPONSE, "PNF_START.response"},
	{P5_PNF_STOP_REQUEST, "PNF_STOP.request"},
	{P5_PNF_STOP_RESPONSE, "PNF_STOP.response"},
};

const char *p5_name(enum p5_id id)
{
	for (size_t i = 0; i < COUNT_OF(names); i++)
		if (names[i].id == id)
			return names[i].name;
	return NULL;
}

const char *p5_error_name(uint32_t code)
{
	static const char *const errors[] = {
		"no error",	     "invalid state",	    "invalid configuration",
		"frame out of sync", "faulty slot request", "missing BCH",
		"invalid frame",     "faulty UL_DCI",	    "faulty TX_DATA",
	};

	return code < COUNT_OF(errors) ? errors[code] : "unknown error";
}

uint64_t p5_size(uint8_t *header)
{
	struct wire length = wire_reader(header + 4, 4);

	return (uint64_t)P5_HEADER_BYTES + wire_read(&length, 4);
}

const char *p5_read(struct p5_message *message, uint8_t *bytes, size_t size)
{
	struct wire wire = wire_reader(bytes, size);

	if (size < P5_HEADER_BYTES || p5_size(bytes) != size)
		return "the message's size is not that in its header";
	wire_read(&wire, 2); /* phy_id: there is only one */
	message->id = wire_read(&wire, 2);
	message->body = wire_reader(bytes + P5_HEADER_BYTES, size - P5_HEADER_BYTES);
	return p5_name(message->id) ? NULL : "the message's type is unknown";
}

static size_t padding(size_t size)
{
	return -size % 4;
}

bool p5_next_tlv(struct wire *tlvs, struct p5_tlv *tlv)
{
	uint8_t *value;
	size_t size;

	if (wire_left(tlvs) == 0)
		return false;
	tlv->tag = (uint16_t)wire_read(tlvs, 2);
	size = wire_read(tlvs, 2);
	value = wire_take(tlvs, size);
	wire_take(tlvs, padding(size));
	if (tlvs->fault)
		return false;
	tlv->value = wire_reader(value, size);
	return true;
}

bool p5_find_number(struct wire tlvs, uint16_t tag, size_t size, uint32_t *value)
{
	struct p5_tlv tlv;

	while (p5_next_tlv(&tlvs, &tlv)) {
		if (tlv.tag == tag && wire_left(&tlv.value) == size) {
			*value = wire_read(&tlv.value, size);
			return true;
		}
	}
	return false;
}

void p5_begin(struct p5_draft *draft, enum p5_id id)
{
	draft->id = id;
	draft->body =
		wire_writer(draft->bytes + P5_HEADER_BYTES, sizeof(draft->bytes) - P5_HEADER_BYTES);
	draft->tlv_count_field = NULL;
	draft->tlv_count = 0;
}

void p5_count_tlvs(struct p5_draft *draft)
{
	draft->tlv_count_field = draft->body.at;
	wire_number(&draft->body, 1, 0);
}

struct wire p5_add_tlv(struct p5_draft *draft, uint16_t tag, size_t size)
{
	uint8_t *value;

	wire_number(&draft->body, 2, tag);
	wire_number(&draft->body, 2, (uint32_t)size);
	value = wire_take(&draft->body, size + padding(size));
	assert(value); /* our longest message takes little over half the room */
	memset(value, 0, size + padding(size));
	if (draft->tlv_count_field)
		*draft->tlv_count_field = dialect_tlv_count(++draft->tlv_count);
	return wire_writer(value, size);
}

void p5_add_number(struct p5_draft *draft, uint16_t tag, size_t size, uint32_t value)
{
	struct wire field = p5_add_tlv(draft, tag, size);

	wire_number(&field, size, value);
}

struct wire p5_written(struct p5_draft *draft)
{
	uint8_t *first = draft->bytes + P5_HEADER_BYTES;

	return wire_reader(first, (size_t)(draft->body.at - first));
}

void p5_send(struct p5_draft *draft, struct p5_sink *sink)
{
	struct wire header = wire_writer(draft->bytes, P5_HEADER_BYTES), body = p5_written(draft);
	bool for_whole_pnf = draft->id >= P5_PNF_PARAM_REQUEST && draft->id <= P5_PNF_STOP_RESPONSE;

	wire_number(&header, 2, for_whole_pnf ? 0 : P7_PHY_ID);
	wire_number(&header, 2, draft->id);
	wire_number(&header, 4, (uint32_t)wire_left(&body));
	wire_number(&header, 2, 0);
	sink->send(sink, draft->bytes, P5_HEADER_BYTES + wire_left(&body));
}

void p5_send_number(struct p5_sink *sink, enum p5_id id, size_t size, uint32_t value)
{
	struct p5_draft draft;

	p5_begin(&draft, id);
	wire_number(&draft.body, size, value);
	p5_send(&draft, sink);
}
