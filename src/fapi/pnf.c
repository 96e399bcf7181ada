#include "fapi/pnf.h"

#include <stdio.h>

#include "fapi/dialect.h"

enum {
	PNF_PARAMS_BYTES = 33,
	PNF_PHYS_BYTES = 21,
};

void pnf_begin(struct pnf *pnf, struct p5_cell cell, struct sockaddr_in p7, struct p5_sink *sink)
{
	*pnf = (struct pnf){.cell = cell, .p7 = p7, .sink = sink};
}

void pnf_declare_lockstep(struct pnf *pnf)
{
	pnf->in_lockstep = true;
}

/* PNF_PARAM.response names one PHY. As with OpenAirInterface, it reports no capabilities. */
static void answer_pnf_param(struct pnf *pnf, struct wire request)
{
	struct p5_draft draft;
	struct wire phys;

	(void)request;
	p5_begin(&draft, P5_PNF_PARAM_RESPONSE);
	wire_number(&draft.body, 1, P5_OK);
	p5_count_tlvs(&draft);
	p5_add_tlv(&draft, P5_TAG_PNF_PARAMS, PNF_PARAMS_BYTES);
	phys = p5_add_tlv(&draft, P5_TAG_PNF_PHYS, PNF_PHYS_BYTES);
	wire_number(&phys, 2, 1);
	p5_send(&draft, pnf->sink);
}

static void answer_param(struct pnf *pnf, struct wire request)
{
	struct p5_draft draft;

	(void)request;
	p5_begin(&draft, P5_PARAM_RESPONSE);
	wire_number(&draft.body, 1, P5_OK);
	p5_count_tlvs(&draft);
	p5_add_number(&draft, P5_TAG_PHY_STATE, 2, pnf->state - PNF_PHY_IDLE);
	p5_add_number(&draft, P5_TAG_PNF_ADDRESS, 4, ntohl(pnf->p7.sin_addr.s_addr));
	p5_add_number(&draft, P5_TAG_PNF_PORT, 2, dialect_pnf_port(ntohs(pnf->p7.sin_port)));
	if (pnf->in_lockstep)
		p5_add_number(&draft, P5_TAG_LOCKSTEP, 1, true);
	p5_send(&draft, pnf->sink);
}

/* Reads the VNF's P7 address. False if a TLV is missing; `tag` then names it. */
static bool read_vnf_p7(struct pnf *pnf, struct wire tlvs, uint16_t *tag)
{
	uint32_t address, port;

	*tag = P5_TAG_VNF_ADDRESS;
	if (!p5_find_number(tlvs, *tag, 4, &address))
		return false;
	*tag = P5_TAG_VNF_PORT;
	if (!p5_find_number(tlvs, *tag, 2, &port))
		return false;
	pnf->vnf_p7 = (struct sockaddr_in){.sin_family = AF_INET,
					   .sin_port = htons((uint16_t)port),
					   .sin_addr = {htonl(address)}};
	return true;
}

static void refuse(struct pnf *pnf, uint16_t tag)
{
	if (p5_cell_tag_meaning(tag))
		snprintf(pnf->cause, sizeof(pnf->cause), "the daemon's cell differs in %s",
			 p5_cell_tag_meaning(tag));
	else
		snprintf(pnf->cause, sizeof(pnf->cause), "CONFIG.request lacks TLV 0x%04x", tag);
	pnf->state = PNF_REFUSED;
}

static void answer_config(struct pnf *pnf, struct wire request)
{
	struct p5_draft draft;
	uint16_t tag;
	bool accepted;

	wire_read(&request, 1); /* the count of TLVs */
	accepted = p5_cell_matches(&pnf->cell, request, &tag) && read_vnf_p7(pnf, request, &tag);
	p5_begin(&draft, P5_CONFIG_RESPONSE);
	wire_number(&draft.body, 1, accepted ? P5_OK : P5_INVALID_CONFIG);
	p5_count_tlvs(&draft);		/* the invalid ones */
	wire_number(&draft.body, 3, 0); /* three more lists, all empty */
	if (accepted) {
		pnf->state = PNF_PHY_CONFIGURED;
	} else {
		p5_add_tlv(&draft, tag, 0);
		refuse(pnf, tag);
	}
	p5_send(&draft, pnf->sink);
}

/* A request is in turn from state `first` to state `last`. */
static const struct answer {
	enum p5_id request;
	enum pnf_state first, last;
	void (*answer)(struct pnf *pnf, struct wire request); /* or else: */
	enum p5_id response;
	uint8_t error_bytes;
	enum pnf_state next;
} answers[] = {
	{P5_PNF_PARAM_REQUEST, PNF_NEW, PNF_NEW, .answer = answer_pnf_param},
	{P5_PNF_CONFIG_REQUEST, PNF_NEW, PNF_SET_UP, NULL, P5_PNF_CONFIG_RESPONSE, 1, PNF_SET_UP},
	{P5_PNF_START_REQUEST, PNF_SET_UP, PNF_SET_UP, NULL, P5_PNF_START_RESPONSE, 4,
	 PNF_PHY_IDLE},
	{P5_PARAM_REQUEST, PNF_PHY_IDLE, PNF_PHY_CONFIGURED, .answer = answer_param},
	{P5_CONFIG_REQUEST, PNF_PHY_IDLE, PNF_PHY_CONFIGURED, .answer = answer_config},
	{P5_START_REQUEST, PNF_PHY_CONFIGURED, PNF_PHY_CONFIGURED, NULL, P5_START_RESPONSE, 1,
	 PNF_PHY_RUNNING},
	{P5_STOP_REQUEST, PNF_PHY_RUNNING, PNF_PHY_RUNNING, NULL, P5_STOP_INDICATION, 0,
	 PNF_STOPPED},
	{P5_PNF_STOP_REQUEST, PNF_PHY_IDLE, PNF_STOPPED, NULL, P5_PNF_STOP_RESPONSE, 4,
	 PNF_STOPPED},
};

static const struct answer *answer_in_turn(const struct pnf *pnf, enum p5_id request)
{
	for (const struct answer *answer = answers; answer < answers + COUNT_OF(answers); answer++)
		if (answer->request == request && pnf->state >= answer->first &&
		    pnf->state <= answer->last)
			return answer;
	return NULL;
}

static void send_error(struct pnf *pnf, enum p5_id request, enum p5_error error)
{
	struct p5_draft draft;

	p5_begin(&draft, P5_ERROR_INDICATION);
	wire_number(&draft.body, 4, 0); /* frame and slot */
	wire_number(&draft.body, 1, request);
	wire_number(&draft.body, 1, error);
	p5_send(&draft, pnf->sink);
}

const char *pnf_receive(struct pnf *pnf, uint8_t *bytes, size_t size)
{
	struct p5_message message;
	const char *fault = p5_read(&message, bytes, size);
	const struct answer *answer;

	if (fault)
		return fault;
	answer = answer_in_turn(pnf, message.id);
	if (!answer) {
		send_error(pnf, message.id, P5_INVALID_STATE);
		return "the message is out of turn";
	}
	if (answer->answer) {
		answer->answer(pnf, message.body);
	} else {
		pnf->state = answer->next;
		p5_send_number(pnf->sink, answer->response, answer->error_bytes, P5_OK);
	}
	return NULL;
}

void pnf_stop(struct pnf *pnf)
{
	if (pnf->state != PNF_PHY_RUNNING)
		return;
	pnf->state = PNF_STOPPED;
	p5_send_number(pnf->sink, P5_STOP_INDICATION, 0, 0);
}
