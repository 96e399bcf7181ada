#include "rlc/queue.h"

#include <stdlib.h>
#include <string.h>

#include "util/slab.h"

enum {
	FIRST_PACKETS = 4,
	FIRST_BYTES = 256,
	KEPT_BYTES = 16384, /* what an empty queue keeps, however short the budget is */
};

static bool can_afford(const struct queue *queue, size_t bytes)
{
	return !queue->budget || queue->budget->used_bytes + bytes <= queue->budget->most_bytes;
}

static void charge(const struct queue *queue, size_t old_bytes, size_t new_bytes)
{
	if (queue->budget)
		queue->budget->used_bytes += (uint64_t)new_bytes - old_bytes;
}

static void free_data(struct queue *queue)
{
	charge(queue, queue->data_capacity, 0);
	free(queue->data);
	queue->data = NULL;
	queue->data_capacity = 0;
}

void queue_free(struct queue *queue)
{
	free_data(queue);
	charge(queue, queue->capacity * sizeof(struct packet), 0);
	free(queue->packets);
	*queue = (struct queue){0};
}

static bool grow_packets(struct queue *queue)
{
	struct queue old = *queue;
	uint32_t capacity = MAX(2 * old.capacity, FIRST_PACKETS);
	size_t more_bytes = (capacity - old.capacity) * sizeof(struct packet);
	struct packet *packets = capacity <= QUEUE_MAX_PACKETS && can_afford(queue, more_bytes)
					 ? calloc(capacity, sizeof(*packets))
					 : NULL;

	if (!packets)
		return false;
	charge(queue, 0, more_bytes);
	queue->packets = packets;
	queue->capacity = capacity;
	for (uint32_t position = old.head; position != old.tail; position++)
		*queue_at(queue, position) = *queue_at(&old, position);
	free(old.packets);
	return true;
}

/* Grows the ring of bytes. The old ring is repeated, so each byte is at its new index too. */
static bool grow_data(struct queue *queue, uint32_t needed_bytes)
{
	uint32_t capacity, old = queue->data_capacity;
	uint8_t *data;

	if (needed_bytes > QUEUE_MAX_BYTES)
		return false;
	capacity = 1U << log2_ceil(MAX(needed_bytes, FIRST_BYTES));
	data = can_afford(queue, capacity - old) ? realloc(queue->data, capacity) : NULL;
	if (!data)
		return false;
	charge(queue, old, capacity);
	for (uint32_t copy = old; old > 0 && copy < capacity; copy += old)
		memcpy(data + copy, data, old);
	queue->data = data;
	queue->data_capacity = capacity;
	return true;
}

/* A large ring has left the cache by the time it comes round. The next packet is likely as long. */
static void prefetch_data(const struct queue *queue, uint32_t position, uint32_t length)
{
	uint32_t index = position & (queue->data_capacity - 1);

	slab_prefetch(queue->data + index, MIN(length, queue->data_capacity - index));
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
	prefetch_data(queue, queue->data_tail, length);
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
	*packet = (struct packet){.data = data, .length = length, .generated = !bytes};
	return packet;
}

static bool is_released(const struct packet *packet)
{
	return packet->settled && packet->segments_on_air == 0;
}

void queue_trim(struct queue *queue)
{
	while (queue->head != queue->tail && is_released(queue_at(queue, queue->head)))
		queue->head++;
	if (queue->head == queue->tail && queue->data_capacity > KEPT_BYTES && queue->budget &&
	    !can_afford(queue, queue->budget->most_bytes / 2))
		free_data(queue);
}

void queue_read(const struct queue *queue, const struct packet *packet, uint32_t offset,
		uint32_t length, uint8_t *out)
{
	uint32_t index, run;

	index = (packet->data + offset) & (queue->data_capacity - 1);
	run = MIN(length, queue->data_capacity - index);
	memcpy(out, queue->data + index, run);
	memcpy(out + run, queue->data, length - run);
}
