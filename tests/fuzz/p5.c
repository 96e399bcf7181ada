/*
 * P5 messages, to both ends. The input is a byte of options, and records. Whatever an end sends
 * in answer goes to the other, so that the input disturbs a real handshake.
 */
#include "fapi/pnf.h"
#include "fapi/vnf.h"
#include "fuzz/fuzz.h"
#include "mac/p5_cell.h"

enum {
	OPTION_STEPS = 0x07, /* of the handshake, before the first record */
	OPTION_TO_PNF = 0x08,
	OPTION_FDD = 0x10,
	OPTION_RAW_SIZE = 0x20, /* otherwise the header's size is repaired */
};

struct mailbox {
	struct p5_sink sink;
	size_t size;
	uint8_t bytes[P5_MAX_MESSAGE_BYTES];
};

struct pair {
	struct vnf vnf;
	struct pnf pnf;
	struct mailbox requests, responses;
};

static void keep(struct p5_sink *sink, const uint8_t *bytes, size_t size)
{
	struct mailbox *mailbox = CONTAINER_OF(sink, struct mailbox, sink);
	struct p5_message message;

	memcpy(mailbox->bytes, bytes, size);
	mailbox->size = size;
	FUZZ_REQUIRE(!p5_read(&message, mailbox->bytes, size));
}

static size_t take(struct mailbox *mailbox)
{
	size_t size = mailbox->size;

	mailbox->size = 0;
	return size;
}

static void exchange(struct pair *pair)
{
	pnf_receive(&pair->pnf, pair->requests.bytes, take(&pair->requests));
	vnf_receive(&pair->vnf, pair->responses.bytes, take(&pair->responses));
}

/* No socket is opened: the address is only named. */
static void begin(struct pair *pair, uint32_t options)
{
	static struct config *configs[2];
	struct sockaddr_in p7 = {AF_INET, htons(1), .sin_addr = {htonl(INADDR_LOOPBACK)}};
	bool fdd = options & OPTION_FDD;

	if (!configs[fdd])
		configs[fdd] = fuzz_load(fdd ? "cell: {duplex: fdd}" : "cell: {scs_khz: 15}");
	pair->requests.sink.send = pair->responses.sink.send = keep;
	pair->responses.size = 0;
	pnf_begin(&pair->pnf, mac_p5_cell(&configs[fdd]->cell), p7, &pair->responses.sink);
	vnf_begin(&pair->vnf, mac_p5_cell(&configs[fdd]->cell), p7, &pair->requests.sink);
	for (uint32_t i = 0; i < (options & OPTION_STEPS); i++)
		exchange(pair);
}

static void repair_size(struct fuzz_record record)
{
	struct wire header = wire_writer(record.bytes, record.size);

	if (record.size < P5_HEADER_BYTES)
		return;
	wire_take(&header, 4);
	wire_number(&header, 4, (uint32_t)(record.size - P5_HEADER_BYTES));
}

static void give_to_vnf(struct vnf *vnf, struct fuzz_record record)
{
	enum vnf_state before = vnf->state;
	const char *fault = vnf_receive(vnf, record.bytes, record.size);

	FUZZ_REQUIRE(vnf->state == before ||
		     (!fault && (vnf->state == before + 1 || vnf->state == VNF_ENDED)));
	FUZZ_REQUIRE((vnf->state == VNF_ENDED) == (vnf->cause[0] != '\0'));
	FUZZ_REQUIRE(vnf->state < VNF_CONFIG || vnf->state == VNF_ENDED || vnf->pnf_p7.sin_port);
}

static void give_to_pnf(struct pnf *pnf, struct fuzz_record record)
{
	enum pnf_state before = pnf->state;
	const char *fault = pnf_receive(pnf, record.bytes, record.size);

	FUZZ_REQUIRE(fault ? pnf->state == before : pnf->state >= before);
	FUZZ_REQUIRE((pnf->state == PNF_REFUSED) == (pnf->cause[0] != '\0'));
}

static void run(struct wire input)
{
	uint32_t options = wire_read(&input, 1);
	struct fuzz_record record = {0};
	struct pair pair;

	begin(&pair, options);
	while (fuzz_next_record(&input, &record)) {
		if (!(options & OPTION_RAW_SIZE))
			repair_size(record);
		if (options & OPTION_TO_PNF) {
			take(&pair.requests);
			give_to_pnf(&pair.pnf, record);
		} else {
			give_to_vnf(&pair.vnf, record);
		}
		exchange(&pair);
	}
	pnf_stop(&pair.pnf);
	vnf_stop(&pair.vnf);
}

static void add_seed(struct fuzz_seeds *seeds, uint32_t options, const struct mailbox *mailbox)
{
	struct fuzz_draft draft;

	fuzz_draft_begin(&draft);
	wire_number(&draft.wire, 1, options);
	fuzz_draft_record(&draft, mailbox->bytes, mailbox->size);
	fuzz_draft_finish(&draft, seeds);
}

/* Each request at the step when it is due, and its answer. The last is STOP.request. */
static void make_seeds(struct fuzz_seeds *seeds)
{
	struct pair pair;

	for (uint32_t cell = 0; cell <= OPTION_FDD; cell += OPTION_FDD) {
		for (uint32_t step = 0; step <= VNF_RUNNING; step++) {
			begin(&pair, cell | step);
			if (step == VNF_RUNNING)
				vnf_stop(&pair.vnf);
			add_seed(seeds, cell | step | OPTION_TO_PNF, &pair.requests);
			pnf_receive(&pair.pnf, pair.requests.bytes, pair.requests.size);
			add_seed(seeds, cell | step, &pair.responses);
		}
	}
}

const struct fuzz_target fuzz_p5 = {"p5", run, make_seeds};
