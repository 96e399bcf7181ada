#include "du/bench.h"

#include <string.h>

#include "rrm/rrm.h"
#include "util/log.h"

struct bench bench;
const struct gtpu_peer bench_cu = {4, {127, 0, 0, 3}, GTPU_PORT};
const struct f1ap_cgi bench_cgi = {{1, 1, 2}, 9};

static uint64_t first_references;

static const char cell[] = "cell: {band: n78, bandwidth_mhz: 40, arfcn: 641280, pci: 7}\n"
			   "f1: {du_id: 3584, cell_id: 9, plmn: \"00101\", tac: 5, max_ues: 4}\n"
			   "slices: {gold: {sst: 2, sd: 7}}\n"
			   "services:\n"
			   "  data: {5qi: [8, 9], rlc: am}\n"
			   "  voice: {5qi: 1, rlc: um, priority: 2, deadline_ms: 100}\n";

static struct sent_bytes *keep(struct outbox *outbox, const uint8_t *bytes, size_t size)
{
	struct sent_bytes *sent = &outbox->items[outbox->written++ % BENCH_OUTBOX];

	ck_assert_uint_le(size, sizeof(sent->bytes));
	memcpy(sent->bytes, bytes, size);
	sent->size = size;
	return sent;
}

static void send_f1ap(struct du_host *host, const uint8_t *bytes, size_t size)
{
	keep(&CONTAINER_OF(host, struct bench, host)->f1ap, bytes, size);
}

static void send_gtpu(struct du_host *host, const struct du_datagram *datagram)
{
	struct sent_bytes *sent = keep(&CONTAINER_OF(host, struct bench, host)->gtpu,
				       datagram->header, datagram->header_size);

	if (datagram->payload_size)
		memcpy(sent->bytes + sent->size, datagram->payload, datagram->payload_size);
	sent->size += datagram->payload_size;
	sent->peer = *datagram->peer;
}

static void hang_up(struct du_host *host)
{
	CONTAINER_OF(host, struct bench, host)->hang_ups++;
}

static uint64_t count_references(void)
{
	uint64_t count = 0;

	for (size_t i = 0; i < CONFIG_MAX_UE_CLASSES; i++)
		count += bench.config->cell.rrm->du.profiles[i].references;
	return count;
}

void bench_create(void)
{
	log_set_level(LOG_LEVEL_ERROR);
	memset(&bench, 0, sizeof(bench));
	bench.config = test_config(cell);
	bench.host = (struct du_host){
		{4, {127, 0, 0, 40}, GTPU_PORT}, bench_cu, send_f1ap, send_gtpu, hang_up};
	bench.host_ns = INT64_C(86400000000000);
	first_references = count_references();
	bench.du = du_create(&bench.config->cell, &bench.mac, &bench.host);
	du_tick(bench.du, bench.host_ns);
}

void bench_start(void)
{
	bench_create();
	du_connected(bench.du);
	expect(F1AP_SETUP_REQUEST);
	CU_SENDS(F1AP_SETUP_RESPONSE, .activate = {1, {{.cgi = bench_cgi}}});
	CU_SENDS(F1AP_DU_UPDATE_ACKNOWLEDGE, .transaction = expect(F1AP_DU_UPDATE)->transaction);
}

void bench_end(void)
{
	du_destroy(bench.du);
	ck_assert_uint_eq(count_references(), first_references);
	for (size_t i = 0; i < BENCH_UES; i++) {
		ck_assert(!bench.mac.ues[i].exists);
		ck_assert_uint_eq(
			bench.config->cell.rrm->du.admissions[i].guaranteed_kbps[DOWNLINK], 0);
	}
	config_free(bench.config);
}

void pass_host_ms(uint32_t ms)
{
	for (uint32_t i = 0; i < ms; i++)
		du_tick(bench.du, bench.host_ns += 1000000);
}

void pass_ms(uint32_t ms)
{
	for (uint32_t i = 0; i < ms; i++) {
		bench.mac.now_ns += 1000000;
		pass_host_ms(1);
	}
}

void cu_sends(const struct f1ap_message *message)
{
	static uint8_t bytes[F1AP_MAX_BYTES];
	size_t size = f1ap_encode(message, bytes, sizeof(bytes));

	ck_assert_msg(size, "cannot encode %s", f1ap_type_name(message->type));
	du_receive_f1ap(bench.du, bytes, size);
}

const struct f1ap_message *next_message(void)
{
	static struct f1ap_message message;
	const struct sent_bytes *sent;

	if (bench.f1ap.read == bench.f1ap.written)
		return NULL;
	sent = &bench.f1ap.items[bench.f1ap.read++ % BENCH_OUTBOX];
	ck_assert_int_eq(f1ap_decode(sent->bytes, sent->size, &message).action, F1AP_PROCEED);
	return &message;
}

const struct f1ap_message *expect(enum f1ap_type type)
{
	const struct f1ap_message *message = next_message();

	ck_assert_str_eq(message ? f1ap_type_name(message->type) : "nothing", f1ap_type_name(type));
	return message;
}

void expect_silence(void)
{
	const struct f1ap_message *message = next_message();

	ck_assert_str_eq(message ? f1ap_type_name(message->type) : "nothing", "nothing");
}

struct f1ap_octets pdu_of(size_t size)
{
	static const uint8_t zeros[F1AP_MAX_BYTES];

	return (struct f1ap_octets){zeros, size};
}

void ue_sends(const struct bench_ue *ue, uint8_t lcid, size_t size)
{
	bench.mac.upper->deliver(bench.mac.upper, ue->index, lcid, pdu_of(size).bytes, size);
}

void ue_acknowledges(const struct bench_ue *ue, uint8_t lcid)
{
	struct upper_queue *queue = &bearer_of(ue, lcid)->queue;

	queue->transmitted = queue->accepted;
	queue->free_bytes += queue->waiting_bytes;
	queue->waiting_bytes = 0;
	while (queue->delivered < queue->accepted)
		bench.mac.upper->released(bench.mac.upper, ue->index, lcid, queue->delivered++,
					  true);
}

void learn(struct bench_ue *ue, const struct f1ap_message *message)
{
	struct rrc_bearer_changes changes;

	ck_assert_pstr_eq(rrc_read_cell_group(message->cell_group.bytes, message->cell_group.size,
					      &ue->carrier, &ue->group, &changes),
			  NULL);
	for (size_t i = 0; i < message->drbs.count; i++)
		ue->teids[message->drbs.items[i].id] = message->drbs.items[i].tunnel.teid;
}

struct bench_ue access_cell(void)
{
	struct bench_ue ue = {.cu_id = 100U + bench.ue_count,
			      .carrier = bench.config->cell.rrm->carrier};
	uint16_t rnti = (uint16_t)(0x4601 + bench.ue_count++);
	const struct f1ap_message *initial;

	while (bench.mac.ues[ue.index].exists)
		ue.index++;
	bench.mac.upper->ccch(bench.mac.upper, rnti, pdu_of(6).bytes, 6);
	initial = expect(F1AP_INITIAL_UL_RRC);
	ck_assert_uint_eq(initial->c_rnti, rnti);
	ue.du_id = initial->du_ue_id;
	learn(&ue, initial);
	return ue;
}

struct bench_ue attach(void)
{
	struct bench_ue ue = access_cell();

	CU_SENDS(F1AP_DL_RRC, IDS(&ue), .srb_id = 0, .rrc = {(const uint8_t[]){0x20, 0x40, 1}, 3});
	bench.mac.upper->event(bench.mac.upper, ue.index, UPPER_CONNECTED);
	ue_sends(&ue, LCID_SRB1, 40);
	expect(F1AP_UL_RRC);
	return ue;
}

struct f1ap_drb drb_of(uint8_t id, uint16_t five_qi, enum f1ap_rlc_mode mode)
{
	return (struct f1ap_drb){.id = id,
				 .tunnel = {4, {127, 0, 0, 3}, (uint32_t)CU_TEID + id},
				 .has_qos = true,
				 .qos = {.five_qi = five_qi, .arp_priority = 8},
				 .snssai = {1, F1AP_NO_SD},
				 .rlc_mode = mode,
				 .pdcp_sn_bits = 18};
}

void reconfigure(struct bench_ue *ue)
{
	CU_SENDS(F1AP_DL_RRC, IDS(ue), .srb_id = 1, .rrc = pdu_of(900));
	ue_acknowledges(ue, LCID_SRB1);
	ue_sends(ue, LCID_SRB1, 8);
	expect(F1AP_UL_RRC);
	pass_ms(1);
}

struct bench_ue attach_with_drb(void)
{
	struct bench_ue ue = attach();

	CU_SENDS(F1AP_UE_SETUP_REQUEST, IDS(&ue), .has_cgi = true, .cgi = bench_cgi,
		 .srbs = {1, {{.id = 2}}}, .drbs = {1, {drb_of(1, 9, F1AP_RLC_AM)}});
	learn(&ue, expect(F1AP_UE_SETUP_RESPONSE));
	reconfigure(&ue);
	bench.gtpu.read = bench.gtpu.written;
	return ue;
}

struct ue_context_stats context_of(const struct bench_ue *ue)
{
	struct ue_context_stats stats;

	bench.mac.upper->describe(bench.mac.upper, ue->index, &stats);
	return stats;
}
