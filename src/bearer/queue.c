#include "bearer/queue.h"

#include <stdlib.h>
#include <string.h>

#include "bearer/synthetic.h"

enum {
	FIRST_PACKETS = 4,
	FIRST_BYTES = 256,
};

void queue_free(struct queue *queue)
{
	free(queue->packets);
	free(queue->data);
	*queue = (struct queue){0};
}

static bool grow_packets(struct queue *queue)
{
	struct queue old = *queue;
	uint32_t capacity = MAX(2 * old.capacity, FIRST_PACKETS);
	struct packet *packets =
		capacity <= QUEUE_MAX_PACKETS ? calloc(capacity, sizeof(*packets)) : NULL;

	if (!packets)
		return false;
	queue->packets = packets;
	queue->capacity = capacity;
	for (uint32_t position = old.head; position != old.tail; position++)
		*queue_at(queue, position) = *queue_at(&old, position);
	free(old.packets);
	return true;
}

/* Every byte of a larger ring is at its old index or a multiple of the old size beyond it. */
static bool grow_data(struct queue *queue, uint32_t needed_bytes)
{
	uint32_t capacity, old = queue->data_capacity;
	uint8_t *data;

	if (needed_bytes > QUEUE_MAX_BYTES)
		return false;
	capacity = 1U << log2_ceil(MAX(needed_bytes, FIRST_BYTES));
	data = realloc(queue->data, capacity);
	if (!data)
		return false;
	for (uint32_t copy = old; old > 0 && copy < capacity; copy += old)
		memcpy(data + copy, data, old);
	queue->data = data;
	queue->data_capacity = capacity;
	return true;
}

static bool push_data(struct queue *queue, const uint8_t *bytes, uint32_t length)
{
	uint32_t data_head =
		queue->head == queue->tail ? queue->data_tail : queue_at(queue, queue->head)->data;
	uint32_t needed_bytes = queue->data_tail - data_head + length;
	uint32_t index, run;

	if (needed_bytes > queue->data_capacity && !grow_data(queue, needed_bytes))
		return false;
	index = queue->data_tail & (queue->data_capacity - 1);
	run = MIN(length, queue->data_capacity - index);
	memcpy(queue->data + index, bytes, run);
	memcpy(queue->data, bytes + run, length - run);
	queue->data_tail += length;
	return true;
}

struct packet *queue_push(struct queue *queue, const uint8_t *bytes, uint16_t length)
{
	uint32_t data = queue->data_tail;
	struct packet *packet;

	if (queue->tail - queue->head == queue->capacity && !grow_packets(queue))
		return NULL;
	if (bytes && !push_data(queue, bytes, length))
		return NULL;
	packet = queue_at(queue, queue->tail++);
	*packet = (struct packet){.data = data, .length = length, .synthetic = !bytes};
	return packet;
}

void queue_trim(struct queue *queue)
{
	while (queue->head != queue->tail && queue_at(queue, queue->head)->released)
		queue->head++;
}

void queue_read(const struct queue *queue, const struct packet *packet, uint32_t offset,
		uint32_t length, uint8_t *out)
{
	uint32_t index, run;

	if (packet->synthetic) {
		synthetic_write((struct synthetic){(uint32_t)packet->number, packet->arrival_ns},
				offset, length, out);
		return;
	}
	index = (packet->data + offset) & (queue->data_capacity - 1);
	run = MIN(length, queue->data_capacity - index);
	memcpy(out, queue->data + index, run);
	memcpy(out + run, queue->data, length - run);
}
