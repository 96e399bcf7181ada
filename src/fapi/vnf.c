#include "fapi/vnf.h"

#include <stdarg.h>
#include <stdio.h>

#include "fapi/dialect.h"
#include "fapi/p7.h"

enum {
	TIMING_WINDOW_SLOTS = 30,
	TIMING_INFO_PERIODIC_AND_ON_FAULTS = 3,
	TIMING_INFO_PERIOD_SLOTS = 10,
};

static const struct step {
	enum p5_id request, response;
	uint8_t error_bytes;
} steps[] = {
	[VNF_PNF_PARAM] = {P5_PNF_PARAM_REQUEST, P5_PNF_PARAM_RESPONSE, 1},
	[VNF_PNF_CONFIG] = {P5_PNF_CONFIG_REQUEST, P5_PNF_CONFIG_RESPONSE, 1},
	[VNF_PNF_START] = {P5_PNF_START_REQUEST, P5_PNF_START_RESPONSE, 4},
	[VNF_PARAM] = {P5_PARAM_REQUEST, P5_PARAM_RESPONSE, 1},
	[VNF_CONFIG] = {P5_CONFIG_REQUEST, P5_CONFIG_RESPONSE, 1},
	[VNF_STARTING] = {P5_START_REQUEST, P5_START_RESPONSE, 1},
};

PRINTF_LIKE(2) static void end(struct vnf *vnf, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(vnf->cause, sizeof(vnf->cause), format, arguments);
	va_end(arguments);
	vnf->state = VNF_ENDED;
}

/* Two entries of PHY number, PHY index and RF index, of which OpenAirInterface reads the first. */
static void write_pnf_config(struct p5_draft *draft)
{
	struct wire phys;

	wire_number(&draft->body, 1, 0); /* its own VNF leaves the count of TLVs 0 */
	phys = p5_add_tlv(draft, P5_TAG_PNF_PHY_RF, 2 + 2 * 6);
	wire_number(&phys, 2, 2);
	wire_number(&phys, 2, P7_PHY_ID);
}

static void write_config(const struct vnf *vnf, struct p5_draft *draft)
{
	p5_count_tlvs(draft);
	p5_cell_add_tlvs(draft, &vnf->cell);
	p5_add_number(draft, P5_TAG_VNF_ADDRESS, 4, ntohl(vnf->p7.sin_addr.s_addr));
	p5_add_number(draft, P5_TAG_VNF_PORT, 2, ntohs(vnf->p7.sin_port));
	p5_add_number(draft, P5_TAG_TIMING_WINDOW, 1, TIMING_WINDOW_SLOTS);
	p5_add_number(draft, P5_TAG_TIMING_INFO_MODE, 1, TIMING_INFO_PERIODIC_AND_ON_FAULTS);
	p5_add_number(draft, P5_TAG_TIMING_INFO_PERIOD, 1, TIMING_INFO_PERIOD_SLOTS);
}

static void enter(struct vnf *vnf, enum vnf_state state)
{
	struct p5_draft draft;

	vnf->state = state;
	if (state == VNF_RUNNING)
		return;
	p5_begin(&draft, steps[state].request);
	if (state == VNF_PNF_CONFIG)
		write_pnf_config(&draft);
	if (state == VNF_CONFIG)
		write_config(vnf, &draft);
	p5_send(&draft, vnf->sink);
}

void vnf_begin(struct vnf *vnf, struct p5_cell cell, struct sockaddr_in p7, struct p5_sink *sink)
{
	*vnf = (struct vnf){.cell = cell, .p7 = p7, .sink = sink};
	enter(vnf, VNF_PNF_PARAM);
}

/*
 * Reads PARAM.response. Capabilities come from the configuration, since not all PHYs report them.
 */
static bool read_params(struct vnf *vnf, struct wire body)
{
	uint32_t address = INADDR_ANY, port, spacings, lockstep;

	wire_read(&body, 1); /* the count of TLVs */
	vnf->reports_no_abilities =
		p5_find_number(body, P5_TAG_DL_SPACINGS, 2, &spacings) && !spacings;
	vnf->pnf_in_lockstep = p5_find_number(body, P5_TAG_LOCKSTEP, 1, &lockstep) && lockstep;
	p5_find_number(body, P5_TAG_PNF_ADDRESS, 4, &address);
	if (!p5_find_number(body, P5_TAG_PNF_PORT, 2, &port) || port == 0)
		return false;
	vnf->pnf_p7 = (struct sockaddr_in){.sin_family = AF_INET,
					   .sin_port = htons(dialect_pnf_port((uint16_t)port)),
					   .sin_addr = {htonl(address)}};
	return true;
}

/* Four counts precede the TLVs that a CONFIG.response objects to. */
static void end_by_refusal(struct vnf *vnf, uint32_t error, struct wire body)
{
	const char *request = vnf_unanswered(vnf);
	struct p5_tlv tlv;

	wire_take(&body, 4);
	if (vnf->state != VNF_CONFIG || !p5_next_tlv(&body, &tlv))
		end(vnf, "it refused %s: %s", request, p5_error_name(error));
	else if (p5_cell_tag_meaning(tlv.tag))
		end(vnf, "it refused %s because of %s", request, p5_cell_tag_meaning(tlv.tag));
	else
		end(vnf, "it refused %s because of TLV 0x%04x", request, tlv.tag);
}

static const char *receive_response(struct vnf *vnf, struct wire body)
{
	uint32_t error = wire_read(&body, steps[vnf->state].error_bytes);

	if (body.fault)
		return body.fault;
	if (error != P5_OK)
		end_by_refusal(vnf, error, body);
	else if (vnf->state == VNF_PARAM && !read_params(vnf, body))
		end(vnf, "its PARAM.response names no P7 port");
	else
		enter(vnf, vnf->state + 1);
	return NULL;
}

/* A running PHY carries on after an error; one that is being set up does not. */
static const char *receive_error(struct vnf *vnf, struct wire body)
{
	uint32_t error;

	wire_take(&body, 5); /* frame, slot and message */
	error = wire_read(&body, 1);
	if (body.fault)
		return body.fault;
	if (vnf->state == VNF_RUNNING)
		return p5_error_name(error);
	end_by_refusal(vnf, error, body);
	return NULL;
}

const char *vnf_receive(struct vnf *vnf, uint8_t *bytes, size_t size)
{
	struct p5_message message;
	const char *fault = p5_read(&message, bytes, size);

	if (fault || vnf->state == VNF_ENDED)
		return fault;
	if (vnf->state < VNF_RUNNING && message.id == steps[vnf->state].response)
		return receive_response(vnf, message.body);
	if (message.id == P5_ERROR_INDICATION)
		return receive_error(vnf, message.body);
	if (message.id != P5_STOP_INDICATION)
		return "the message is out of turn";
	end(vnf, "it has stopped");
	return NULL;
}

void vnf_stop(struct vnf *vnf)
{
	if (vnf->state == VNF_STARTING || vnf->state == VNF_RUNNING)
		p5_send_number(vnf->sink, P5_STOP_REQUEST, 0, 0);
	end(vnf, "it was told to stop");
}

const char *vnf_unanswered(const struct vnf *vnf)
{
	return vnf->state < VNF_RUNNING ? p5_name(steps[vnf->state].request) : NULL;
}
