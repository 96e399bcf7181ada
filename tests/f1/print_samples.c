/* Prints each sample's name and its encoding in hex, for wireshark.py. */
#include <stdio.h>

#include "f1/samples.h"

int main(void)
{
	uint8_t bytes[F1AP_MAX_BYTES];

	for (enum f1ap_type type = F1AP_RESET; type < F1AP_TYPES; type++) {
		size_t size = f1ap_encode(sample_f1ap(type), bytes, sizeof(bytes));

		if (!size)
			return 1;
		printf("%s ", f1ap_type_name(type));
		for (size_t i = 0; i < size; i++)
			printf("%02x", bytes[i]);
		putchar('\n');
	}
	return 0;
}
