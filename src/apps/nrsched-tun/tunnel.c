#include "apps/nrsched-tun/tunnel.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "apps/nrsched-tun/pdcp.h"
#include "io/data/frame.h"
#include "io/loop/clock.h"
#include "io/loop/log_limiter.h"
#include "io/net/unix_socket.h"
#include "util/log.h"

enum {
	RETRY_MS = 200,
	BATCH = 64, /* packets one way before the other has its turn */
};

struct tunnel {
	const struct tunnel_settings *settings;
	struct tunnel_counts *counts;
	int signals, device, socket; /* the last is -1 while there is no connection */
	int64_t retry_ns;
	int logged_error; /* the errno already logged while there is no connection */
	struct log_limiter limiter;
	size_t held_size; /* of a packet that the socket had no room for yet, or 0 */
	uint8_t held[PACKET_MAX_BYTES + 1]; /* a longer one is cut, and still refused as too long */
	struct frame frame;
};

static struct frame_header header_of(const struct tunnel *tunnel, enum frame_type type)
{
	return (struct frame_header){(uint8_t)type, tunnel->settings->bearer,
				     tunnel->settings->rnti, (uint32_t)tunnel->counts->sent};
}

static void try_to_connect(struct tunnel *tunnel)
{
	const struct tunnel_settings *settings = tunnel->settings;

	tunnel->retry_ns = clock_now_ns() + RETRY_MS * NS_PER_MS;
	tunnel->socket =
		unix_socket_connect(settings->run_dir, settings->socket_name, SOCK_SEQPACKET);
	if (tunnel->socket >= 0) {
		/* A failure shows as the end of the connection. */
		frame_send(tunnel->socket, header_of(tunnel, FRAME_SUBSCRIBE), NULL, 0);
	} else if (errno != tunnel->logged_error) {
		tunnel->logged_error = errno;
		log_warning("waiting for %s/%s: %s", settings->run_dir, settings->socket_name,
			    strerror(errno));
	}
}

static void disconnect(struct tunnel *tunnel)
{
	close(tunnel->socket);
	tunnel->socket = -1;
}

static void receive_packet(struct tunnel *tunnel, const uint8_t *pdu, size_t size)
{
	uint32_t sn_bits = tunnel->settings->pdcp_sn_bits;
	size_t skipped = pdcp_header_bytes(sn_bits);
	const char *fault = NULL;

	if (!pdcp_has_data(sn_bits, pdu, size))
		fault = "it is no PDCP data PDU; give both ends the same --pdcp";
	else if (write(tunnel->device, pdu + skipped, size - skipped) < 0)
		fault = errno == EIO ? "the device is down"
				     : "it is no IP packet; give both ends the same --pdcp";
	tunnel->counts->received++;
	if (fault) {
		tunnel->counts->unusable++;
		log_limiter_warn(&tunnel->limiter, "dropped a packet from the air", fault);
	}
}

static void receive_frame(struct tunnel *tunnel, const struct frame *frame)
{
	size_t size = MIN(frame->size, (size_t)FRAME_MAX_BYTES) - FRAME_HEADER_BYTES;

	if (frame->header.type == FRAME_PACKET) {
		receive_packet(tunnel, frame->body, size);
	} else if (frame->header.type == FRAME_DONE) {
		tunnel->counts->connections++;
		tunnel->logged_error = 0;
		log_info("joined bearer %u of UE 0x%04x", frame->header.bearer, frame->header.rnti);
	} else if (frame->header.type == FRAME_REFUSED && size && frame->body[0] < REFUSALS) {
		tunnel->counts->refused[frame->body[0]]++;
		log_limiter_warn(&tunnel->limiter, "refused", refusal_name(frame->body[0]));
	}
}

/* After an error, what came before it is still there to read, and then the end. */
static void read_socket(struct tunnel *tunnel)
{
	struct frame *frame = &tunnel->frame;

	for (int i = 0; i < BATCH && frame_receive(tunnel->socket, frame) == FRAME_MOVED; i++) {
		if (frame->size < FRAME_HEADER_BYTES) {
			disconnect(tunnel);
			return;
		}
		receive_frame(tunnel, frame);
	}
}

/* Only a packet that leaves takes a number: a gap would hold up the peer's reordering. */
static void send_held(struct tunnel *tunnel)
{
	enum frame_outcome outcome = FRAME_FAILED;

	pdcp_write_header(tunnel->settings->pdcp_sn_bits, (uint32_t)tunnel->counts->sent,
			  tunnel->held);
	if (tunnel->socket >= 0)
		outcome = frame_send(tunnel->socket, header_of(tunnel, FRAME_PACKET), tunnel->held,
				     tunnel->held_size);
	tunnel->counts->sent += outcome == FRAME_MOVED;
	tunnel->counts->unsent += outcome == FRAME_FAILED;
	if (outcome != FRAME_WOULD_WAIT)
		tunnel->held_size = 0;
}

/* False if the device is gone. */
static bool read_device(struct tunnel *tunnel)
{
	size_t skipped = pdcp_header_bytes(tunnel->settings->pdcp_sn_bits);
	size_t room = sizeof(tunnel->held) - skipped;

	for (int i = 0; i < BATCH && !tunnel->held_size; i++) {
		ssize_t size = read(tunnel->device, tunnel->held + skipped, room);

		if (size < 0)
			return errno == EAGAIN;
		tunnel->held_size = skipped + MIN((size_t)size, room);
		send_held(tunnel);
	}
	return true;
}

/* While a packet is held, the device's own queue takes the rest. */
static bool carry(struct tunnel *tunnel)
{
	for (;;) {
		if (tunnel->socket < 0 && clock_now_ns() >= tunnel->retry_ns)
			try_to_connect(tunnel);

		struct pollfd watched[] = {
			{tunnel->signals, POLLIN, 0},
			{tunnel->socket, tunnel->held_size ? POLLIN | POLLOUT : POLLIN, 0},
			{tunnel->held_size ? -1 : tunnel->device, POLLIN, 0},
		};

		poll(watched, COUNT_OF(watched), tunnel->socket < 0 ? RETRY_MS : -1);
		if (watched[0].revents)
			return true;
		if (watched[1].revents)
			read_socket(tunnel);
		if (tunnel->held_size)
			send_held(tunnel);
		if (watched[2].revents && !read_device(tunnel)) {
			log_error("the device is gone: %s", strerror(errno));
			return false;
		}
	}
}

static bool open_device(struct tunnel *tunnel)
{
	struct ifreq request = {.ifr_flags = IFF_TUN | IFF_NO_PI};

	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", tunnel->settings->device);
	tunnel->device = open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC);
	if (tunnel->device < 0) {
		log_error("/dev/net/tun: %s", strerror(errno));
		return false;
	}
	if (ioctl(tunnel->device, TUNSETIFF, &request) != 0) {
		log_error("cannot have the device %s: %s; %s", request.ifr_name, strerror(errno),
			  errno == EPERM ? "run with CAP_NET_ADMIN, or on a device of this user"
					 : "choose another with --device");
		return false;
	}
	log_info("the device is %s", request.ifr_name);
	return true;
}

static bool watch_signals(struct tunnel *tunnel)
{
	sigset_t stopping;

	sigemptyset(&stopping);
	sigaddset(&stopping, SIGINT);
	sigaddset(&stopping, SIGTERM);
	tunnel->signals = signalfd(-1, &stopping, SFD_CLOEXEC);
	if (tunnel->signals >= 0 && sigprocmask(SIG_BLOCK, &stopping, NULL) == 0)
		return true;
	log_error("cannot watch for signals: %s", strerror(errno));
	return false;
}

bool tunnel_run(const struct tunnel_settings *settings, struct tunnel_counts *counts)
{
	struct tunnel tunnel = {settings, counts, .signals = -1, .device = -1, .socket = -1};
	bool is_well = watch_signals(&tunnel) && open_device(&tunnel) && carry(&tunnel);
	const int fds[] = {tunnel.signals, tunnel.device, tunnel.socket};

	counts->unsent += tunnel.held_size > 0;
	log_limiter_flush(&tunnel.limiter, 0);
	for (size_t i = 0; i < COUNT_OF(fds); i++)
		if (fds[i] >= 0)
			close(fds[i]);
	return is_well;
}
