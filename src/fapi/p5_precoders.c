#include "fapi/p5_precoders.h"

#include "nr/precoder.h"

enum {
	COUNT_BYTES = 2,
	MATRIX_HEADER_BYTES = 6,
	WEIGHT_BYTES = 4,
};

static void write_matrix(struct wire *table, uint32_t ports, uint32_t index)
{
	struct precoder precoder = precoder_at(ports, index);

	wire_number(table, 2, index);
	wire_number(table, 2, precoder.layers);
	wire_number(table, 2, ports);
	for (uint32_t layer = 0; layer < precoder.layers; layer++) {
		for (uint32_t port = 0; port < ports; port++) {
			struct precoder_weight weight =
				precoder_weight(ports, precoder, layer, port);

			wire_number(table, 2, (uint16_t)weight.real);
			wire_number(table, 2, (uint16_t)weight.imaginary);
		}
	}
}

/* OpenAirInterface takes index n from the table's nth place. */
void p5_precoders_add(struct p5_draft *draft, uint32_t ports)
{
	uint32_t count = precoder_count(ports), size = COUNT_BYTES;
	struct wire table;

	if (!count)
		return;
	for (uint32_t index = 1; index <= count; index++)
		size += MATRIX_HEADER_BYTES +
			WEIGHT_BYTES * precoder_at(ports, index).layers * ports;
	table = p5_add_tlv(draft, P5_PRECODERS_TAG, size);
	wire_number(&table, COUNT_BYTES, count);
	for (uint32_t index = 1; index <= count; index++)
		write_matrix(&table, ports, index);
}
