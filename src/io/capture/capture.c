#include "io/capture/capture.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <pcap/pcap.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/capture/framing.h"
#include "io/capture/ring.h"
#include "io/loop/clock.h"
#include "nr/tbs.h"
#include "util/log.h"

enum {
	RING_BYTES = 16 << 20,
	RECORD_MAX_BYTES = FRAMING_MAX_BYTES + TBS_MAX_BYTES,
	RECORD_HEADER_BYTES = 16, /* in the file */
	FILE_MODE = 0640,	  /* it holds users' packets */
	NAP_MS = 10,		  /* the writer looks by itself: to wake it would cost a slot */
	CLOSING_SECONDS = 2,
};

struct capture {
	const struct carrier *carrier;
	uint64_t dropped;
	bool is_simulated;
	struct timeval air_time;
	struct ring ring; /* each record after its struct pcap_pkthdr */
	pthread_t writer;
	_Atomic bool is_running, is_closing, is_whole;
	_Atomic uint64_t written;

	/* The writer's own. */
	pcap_t *format;
	pcap_dumper_t *file;
	uint64_t file_bytes, limit_bytes;
	uint8_t record[RECORD_MAX_BYTES];
};

static void nap(void)
{
	struct timespec span = clock_span(NAP_MS * NS_PER_MS);

	nanosleep(&span, NULL);
}

void capture_set_air_time(struct capture *capture, int64_t air_ns)
{
	struct timespec time = clock_span(air_ns);

	capture->is_simulated = true;
	capture->air_time = (struct timeval){time.tv_sec, time.tv_nsec / 1000};
}

/* A PDU is its `head` and then its `rest`. Of the two only the second is ever cut short. */
static void add_record(struct capture *capture, struct framing framing, struct ring_part head,
		       struct ring_part rest)
{
	struct pcap_pkthdr header = {.ts = capture->air_time,
				     .len = (uint32_t)(framing.size + head.size + rest.size)};

	header.caplen = MIN(header.len, (uint32_t)RECORD_MAX_BYTES);
	if (!capture->is_simulated)
		gettimeofday(&header.ts, NULL);

	const struct ring_part parts[] = {
		{(const uint8_t *)&header, sizeof(header)},
		{framing.bytes, framing.size},
		{head.size ? head.bytes : framing.bytes, head.size},
		{rest.size ? rest.bytes : framing.bytes, header.caplen - framing.size - head.size}};

	while (!ring_put(&capture->ring, parts, COUNT_OF(parts))) {
		if (!capture->is_simulated || !capture->is_running) {
			capture->dropped++;
			return;
		}
		nap();
	}
}

static bool is_running(const struct capture *capture)
{
	return capture && capture->is_running;
}

void capture_add(struct capture *capture, const struct mac_tapped_pdu *tb)
{
	/* A retransmission has the same bytes, which RLC's dissector would take for new ones. */
	if (is_running(capture) && (tb->direction == UPLINK || tb->round == 0))
		add_record(capture, framing_of(tb, capture->carrier), (struct ring_part){0},
			   (struct ring_part){tb->bytes, tb->size});
}

void capture_add_f1ap(struct capture *capture, const uint8_t *bytes, size_t size)
{
	if (is_running(capture))
		add_record(capture, framing_for("f1ap"), (struct ring_part){0},
			   (struct ring_part){bytes, size});
}

void capture_add_gtpu(struct capture *capture, const uint8_t *header, size_t header_size,
		      const uint8_t *payload, size_t payload_size)
{
	if (is_running(capture))
		add_record(capture, framing_for("gtp"), (struct ring_part){header, header_size},
			   (struct ring_part){payload, payload_size});
}

static bool has_failed(struct capture *capture)
{
	if (!ferror(pcap_dump_file(capture->file)))
		return false;
	log_error("the capture has stopped: %s", strerror(errno));
	return true;
}

static bool flush(struct capture *capture)
{
	pcap_dump_flush(capture->file);
	return !has_failed(capture);
}

/* False, with the cause logged, if the capture is over. */
static bool write_waiting(struct capture *capture)
{
	struct pcap_pkthdr header;

	while (ring_take(&capture->ring, (uint8_t *)&header, sizeof(header)) &&
	       ring_take(&capture->ring, capture->record, header.caplen)) {
		capture->file_bytes += RECORD_HEADER_BYTES + header.caplen;
		if (capture->file_bytes > capture->limit_bytes) {
			if (flush(capture))
				log_warning("the capture has stopped at its limit of %" PRIu64
					    " MiB; --pcap-limit raises it",
					    capture->limit_bytes >> 20);
			return false;
		}
		pcap_dump((u_char *)capture->file, &header, capture->record);
		if (has_failed(capture))
			return false;
		capture->written++;
	}
	return flush(capture);
}

static void *run_writer(void *context)
{
	struct capture *capture = context;
	bool is_last = false, is_whole;

	while ((is_whole = write_waiting(capture)) && !is_last) {
		nap();
		is_last = capture->is_closing;
	}
	capture->is_whole = is_whole;
	capture->is_running = false;
	return NULL;
}

/* With all signals blocked, SIGXFSZ and SIGPIPE there are only errors of a write. */
static bool start_writer(struct capture *capture)
{
	sigset_t all, before;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	capture->is_running = true;
	errno = pthread_create(&capture->writer, NULL, run_writer, capture);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return errno == 0;
}

static bool open_file(struct capture *capture, const char *path)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, FILE_MODE);
	FILE *stream = fd < 0 ? NULL : fdopen(fd, "wb");

	if (!stream) {
		if (fd >= 0)
			close(fd);
		return false;
	}
	capture->file = pcap_dump_fopen(capture->format, stream);
	capture->file_bytes = sizeof(struct pcap_file_header);
	return capture->file;
}

static void free_parts(struct capture *capture)
{
	if (capture->file)
		pcap_dump_close(capture->file);
	if (capture->format)
		pcap_close(capture->format);
	ring_free(&capture->ring);
	free(capture);
}

struct capture *capture_create(const char *path, uint64_t limit_bytes,
			       const struct carrier *carrier)
{
	struct capture *capture = calloc(1, sizeof(*capture));

	if (!capture) {
		log_error("out of memory");
		return NULL;
	}
	capture->carrier = carrier;
	capture->limit_bytes = limit_bytes;
	capture->format = pcap_open_dead(FRAMING_LINK_TYPE, RECORD_MAX_BYTES);
	if (capture->format && ring_init(&capture->ring, RING_BYTES) && open_file(capture, path) &&
	    start_writer(capture))
		return capture;
	log_error("--pcap: %s: %s", path, strerror(errno));
	free_parts(capture);
	return NULL;
}

bool capture_finish(struct capture *capture)
{
	capture->is_closing = true;
	while (capture->is_running)
		nap();
	return capture->is_whole;
}

bool capture_destroy(struct capture *capture)
{
	struct timespec deadline;

	if (!capture)
		return true;
	capture->is_closing = true;
	clock_gettime(CLOCK_REALTIME, &deadline);
	deadline.tv_sec += CLOSING_SECONDS;
	if (pthread_timedjoin_np(capture->writer, NULL, &deadline) != 0) {
		log_error("the capture's file takes no more, so its end is lost");
		return false;
	}
	free_parts(capture);
	return true;
}

struct capture_stats capture_stats(const struct capture *capture)
{
	return (struct capture_stats){capture->written, capture->dropped, capture->is_running};
}
