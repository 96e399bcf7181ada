#include "io/data/frame.h"

#include <arpa/inet.h>
#include <errno.h>
#include <sys/socket.h>

_Static_assert(sizeof(struct frame_header) == FRAME_HEADER_BYTES, "it is sent as it is");

static enum frame_outcome outcome_of(ssize_t result)
{
	if (result >= 0)
		return FRAME_MOVED;
	return errno == EAGAIN || errno == EINTR ? FRAME_WOULD_WAIT : FRAME_FAILED;
}

enum frame_outcome frame_send(int fd, struct frame_header header, const uint8_t *body, size_t size)
{
	struct iovec parts[] = {{&header, sizeof(header)}, {(uint8_t *)body, size}};
	struct msghdr message = {.msg_iov = parts, .msg_iovlen = COUNT_OF(parts)};

	header.rnti = htons(header.rnti);
	header.tag = htonl(header.tag);
	return outcome_of(sendmsg(fd, &message, MSG_DONTWAIT | MSG_NOSIGNAL));
}

enum frame_outcome frame_receive(int fd, struct frame *frame)
{
	struct frame_header header = {0};
	struct iovec parts[] = {{&header, sizeof(header)}, {frame->body, sizeof(frame->body)}};
	struct msghdr message = {.msg_iov = parts, .msg_iovlen = COUNT_OF(parts)};
	ssize_t size = recvmsg(fd, &message, MSG_DONTWAIT | MSG_TRUNC);

	header.rnti = ntohs(header.rnti);
	header.tag = ntohl(header.tag);
	frame->header = header;
	frame->size = (size_t)MAX(size, 0);
	return outcome_of(size);
}
