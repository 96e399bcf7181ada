#include "apps/nrsched-sim/bench/ideal_phy.h"

#include <linux/sockios.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <time.h>

#include "io/net/p7_socket.h"
#include "rrm/rrm.h"

enum {
	FEEDBACK_DELAY_SLOTS = 6,
	SNR_DB = 40,
};

struct ideal_phy {
	const struct config *config;
	struct p7_sink sink;
	struct p7_endpoint *endpoint;
	const char *fault; /* of the latest indications */
	struct slot now;
	struct timespec indicated; /* by the calendar, as the kernel stamps datagrams */
	bool is_answered;
	struct slot_exchange exchange;
	struct p7_message indication, feedback[FEEDBACK_DELAY_SLOTS];
	struct p7_socket udp;
};

static const char *note(struct datagram_sizes *sizes, size_t bytes)
{
	if (sizes->count == COUNT_OF(sizes->bytes))
		return "a slot has too many datagrams";
	sizes->bytes[sizes->count++] = (uint16_t)bytes;
	return NULL;
}

static void keep_fault(struct ideal_phy *phy, const char *fault)
{
	phy->fault = phy->fault ? phy->fault : fault;
}

static void send_datagram(struct p7_sink *sink, uint8_t *datagram, size_t size)
{
	struct ideal_phy *phy = CONTAINER_OF(sink, struct ideal_phy, sink);

	keep_fault(phy, note(&phy->exchange.indications, size));
	keep_fault(phy, p7_socket_send(&phy->udp, datagram, size));
}

struct ideal_phy *ideal_phy_create(const struct config *config, struct sockaddr_in vnf)
{
	struct ideal_phy *phy = calloc(1, sizeof(*phy));
	struct sockaddr_in own = {AF_INET, .sin_addr = vnf.sin_addr};

	if (!phy)
		return NULL;
	phy->config = config;
	phy->sink.send = send_datagram;
	phy->now.count = -1;
	phy->endpoint = p7_endpoint_create(&phy->sink);
	if (!phy->endpoint || !p7_socket_open(&phy->udp, own)) {
		p7_endpoint_destroy(phy->endpoint);
		free(phy);
		return NULL;
	}
	phy->udp.peer = vnf;
	return phy;
}

void ideal_phy_destroy(struct ideal_phy *phy)
{
	if (!phy)
		return;
	p7_socket_close(&phy->udp);
	p7_endpoint_destroy(phy->endpoint);
	free(phy);
}

struct sockaddr_in ideal_phy_address(const struct ideal_phy *phy)
{
	return address_local(phy->udp.fd);
}

int ideal_phy_fd(const struct ideal_phy *phy)
{
	return phy->udp.fd;
}

/* socket(7): the first such call turns the stamps on. */
static struct timespec latest_arrival(const struct ideal_phy *phy)
{
	struct timespec stamp;

	if (ioctl(phy->udp.fd, SIOCGSTAMPNS, &stamp) < 0)
		clock_gettime(CLOCK_REALTIME, &stamp);
	return stamp;
}

void ideal_phy_follow(struct ideal_phy *phy, struct sockaddr_in vnf)
{
	phy->udp.peer = vnf;
	latest_arrival(phy);
}

static struct p7_message *feedback_of_now(struct ideal_phy *phy)
{
	return &phy->feedback[slot_in_period(phy->now, FEEDBACK_DELAY_SLOTS)];
}

static void begin(const struct ideal_phy *phy, struct p7_message *message, enum p7_id id)
{
	uint32_t mu = phy->config->cell.rrm->carrier.mu;

	p7_begin(message, id, slot_frame_number(phy->now, mu), slot_in_frame(phy->now, mu));
}

const char *ideal_phy_indicate(struct ideal_phy *phy)
{
	struct p7_message *feedback;

	phy->now = slot_add(phy->now, 1);
	phy->fault = NULL;
	phy->is_answered = false;
	phy->exchange = (struct slot_exchange){0};
	feedback = feedback_of_now(phy);
	if (feedback->uci.count)
		keep_fault(phy, p7_endpoint_send(phy->endpoint, feedback, 0));
	begin(phy, feedback, P7_UCI);
	begin(phy, &phy->indication, P7_SLOT);
	clock_gettime(CLOCK_REALTIME, &phy->indicated);
	keep_fault(phy, p7_endpoint_send(phy->endpoint, &phy->indication, 0));
	return phy->fault;
}

/* The best CSI report; empty for a UE that is not in the file. */
static struct bits best_report(const struct config *config, uint16_t rnti, uint32_t bits)
{
	for (size_t i = 0; i < config->cell.ue_class_count; i++) {
		const struct ue_class_config *ue_class = &config->cell.ue_classes[i];
		const struct dedicated_config *dedicated = &config->cell.rrm->dedicated[i];
		const struct csi_format *format =
			dedicated_pucch_csi(dedicated, bits == csi_bits(&dedicated->sp_csi));
		struct csi_report report = {format->max_rank, .cqi = CQI_MAX};

		if (rnti < ue_class->rnti || rnti >= ue_class->rnti + ue_class->count)
			continue;
		for (size_t band = 0; band < format->subbands.count; band++)
			report.subband_cqi[band] = CQI_MAX;
		return csi_pack(format, &report);
	}
	return (struct bits){0};
}

static struct p7_uci_coded coded_answer(const struct config *config, const struct p7_pucch *asked)
{
	struct p7_uci_coded answer = {.harq.crc = P7_UCI_CRC_PASS, .csi1.crc = P7_UCI_CRC_PASS};

	bits_append(&answer.sr, 0, asked->sr_bits > 0);
	while (answer.harq.bits.count < MIN(asked->ack_bits, BITS_MAX))
		bits_append(&answer.harq.bits, 1, 1);
	if (asked->csi1_bits)
		answer.csi1.bits = best_report(config, asked->rnti, asked->csi1_bits);
	return answer;
}

static void answer_pucch(struct ideal_phy *phy, const struct p7_pucch *asked)
{
	bool is_coded = asked->format >= 2;
	struct p7_uci_pdu *pdu = p7_add_uci_pdu(&feedback_of_now(phy)->uci,
						is_coded ? P7_UCI_PUCCH_234 : P7_UCI_PUCCH_01);

	if (!pdu)
		return;
	pdu->parts =
		(uint8_t)((asked->sr_bits ? P7_UCI_SR : 0) | (asked->ack_bits ? P7_UCI_HARQ : 0) |
			  (asked->csi1_bits ? P7_UCI_CSI1 : 0));
	pdu->handle = asked->handle;
	pdu->rnti = asked->rnti;
	pdu->format = (uint8_t)(asked->format - (is_coded ? 2 : 0));
	pdu->quality = (struct p7_quality){p7_ul_cqi(SNR_DB), P7_TIMING_ALIGNED, P7_UNKNOWN};
	if (is_coded)
		pdu->coded = coded_answer(phy->config, asked);
	else
		pdu->sequence = (struct p7_uci_sequence){.harq_count = (uint8_t)asked->ack_bits,
							 .harq = {P7_ACK, P7_ACK}};
}

/* An UL_TTI.request is the last of its slot. */
static const char *receive_request(struct ideal_phy *phy, size_t size)
{
	const char *fault = note(&phy->exchange.requests, size);
	struct p7_received received;
	const struct p7_ul_tti *request;

	if (fault || !p7_endpoint_is_of(phy->udp.datagram, size, P7_UL_TTI))
		return fault;
	received = p7_endpoint_receive(phy->endpoint, phy->udp.datagram, size);
	if (!received.message)
		return received.fault;
	request = &received.message->ul_tti;
	for (size_t i = 0; i < request->count; i++)
		if (request->pdus[i].type == P7_PUCCH)
			answer_pucch(phy, &request->pdus[i].pucch);
	phy->is_answered = true;
	return received.fault;
}

const char *ideal_phy_collect(struct ideal_phy *phy)
{
	struct p7_arrival arrival;
	const char *fault = NULL;

	while (!fault && !phy->is_answered && p7_socket_receive(&phy->udp, &arrival))
		if (arrival.is_from_peer)
			fault = receive_request(phy, arrival.size);
	return fault;
}

const struct slot_exchange *ideal_phy_exchange(const struct ideal_phy *phy)
{
	return phy->is_answered ? &phy->exchange : NULL;
}

int64_t ideal_phy_answer_ns(const struct ideal_phy *phy)
{
	struct timespec answered = latest_arrival(phy);

	return (answered.tv_sec - phy->indicated.tv_sec) * NS_PER_SECOND + answered.tv_nsec -
	       phy->indicated.tv_nsec;
}
