/* Downlink control information (DCI) for a UE's own data, TS 38.212 7.3.1. */
#pragma once

#include "nr/bits.h"
#include "nr/dedicated.h"
#include "nr/riv_grid.h"

enum dci_format {
	DCI_0_0,
	DCI_0_1,
	DCI_1_0,
	DCI_1_1,
	DCI_FORMATS,
};

/*
 * The fields of a DCI. Each holds the number that is sent; those that a format lacks are 0. The
 * bitmaps (`frequency` under type 0, and `cbgs`) have their item 0 in the highest bit: see
 * bits_mirror().
 */
struct dci {
	uint32_t downlink; /* the format identifier */
	uint32_t bwp;
	uint32_t frequency;
	uint32_t tdra_index;
	uint32_t interleaved;
	uint32_t hopping;
	uint32_t mcs;
	uint32_t ndi;
	uint32_t rv; /* in the extended profile, the word of method/rv_word.h */
	uint32_t harq;
	uint32_t dai;
	uint32_t second_dai;
	uint32_t tpc;
	uint32_t pri;
	uint32_t k1_index;
	uint32_t precoding; /* and the number of layers */
	uint32_t antenna_ports;
	uint32_t srs_request;
	uint32_t csi_request;
	uint32_t beta_choice;
	uint32_t cbgs;
	uint32_t flush; /* CBGFI: 0 if earlier soft bits may be corrupt, 1 if they combine */
	uint32_t dmrs_init;
	uint32_t ul_sch;
	uint32_t si_indicator, paging_indicator, short_message; /* see nr/common.h */

	/* The extended profile's fields follow NR's, in this order. See method/extension.h. */
	uint32_t table;
	uint32_t dch;
	uint32_t keeps_size;
	uint32_t mapping;
	uint32_t cbg_rvs;   /* an RV word for each CBG, CBG 0 highest */
	uint32_t cbg_flush; /* a bitmap, where 1 says to replace the soft bits */
	uint32_t layers;    /* of the first codeword, less one */
	uint32_t alpha;
	uint32_t second_layers; /* 0 if there is no second codeword; it has a HARQ process of its
				   own */
	uint32_t second_mcs;
	uint32_t second_ndi;
	uint32_t second_rv;
	uint32_t second_harq;
};

enum {
	DCI_MAX_FIELDS = 40,
	DCI_WORD_BITS = 3,
	DCI_TPC_KEEP = 1,		    /* the command for 0 dB */
	DCI_PREEMPTION_BITS = SLOT_SYMBOLS, /* format 2_1 has one for each symbol, symbol 0 first */
};

/* The fields of a DCI format under one dedicated configuration. */
struct dci_layout {
	struct dci_field {
		uint8_t offset; /* in struct dci */
		uint8_t width;
	} fields[DCI_MAX_FIELDS];
	uint8_t field_count;
	bool has_bitmaps;
	uint8_t bits; /* with the padding that aligns the formats' sizes */
};

static inline bool dci_is_fallback(enum dci_format format)
{
	return format == DCI_0_0 || format == DCI_1_0;
}

static inline enum dci_format dci_format_of(enum direction direction, bool fallback)
{
	if (direction == DOWNLINK)
		return fallback ? DCI_1_0 : DCI_1_1;
	return fallback ? DCI_0_0 : DCI_0_1;
}

/* Appends a member of struct dci to a layout, unless its width is 0. */
#define DCI_ADD(layout, member, width) dci_add_field(layout, offsetof(struct dci, member), width)
void dci_add_field(struct dci_layout *layout, size_t offset, uint32_t width);

/* In a UE-specific search space; a fallback format in the common one, if the UE has no other. */
void dci_layout_init(struct dci_layout *layout, const struct dedicated_config *dedicated,
		     enum dci_format format);
/* A fallback format in a common search space. */
void dci_layout_init_common(struct dci_layout *layout, const struct dedicated_config *dedicated,
			    enum dci_format format);
uint32_t dci_common_bits(const struct dedicated_config *dedicated);

/* What a RIV counts in the DCIs of this search space. It may reach past the BWP. */
struct riv_grid dci_riv_grid(const struct dedicated_config *dedicated, enum direction direction,
			     const struct search_space *space);

struct bits dci_pack(const struct dci_layout *layout, const struct dci *dci);

/* False if the length is not the layout's. The caller checks `downlink`. */
bool dci_unpack(const struct dci_layout *layout, const struct bits *bits, struct dci *dci);

/* The FDRA field of DCI 0_1 or 1_1, for a mask of RBGs or for a RIV. */
uint32_t dci_frequency_of_rbgs(const struct dedicated_config *dedicated, uint32_t rbgs);
uint32_t dci_frequency_of_riv(const struct dedicated_config *dedicated, enum direction direction,
			      uint32_t riv);

/* The width of that field. */
uint32_t dci_frequency_bits(const struct dedicated_config *dedicated, enum direction direction);

/*
 * The ports of the SRS that DCI 0_1 refers to, and so of the PUSCH: TS 38.214 6.1.1.1. The extended
 * profile names its layers in a field of its own, and sounds on one port.
 */
uint32_t dci_srs_ports(const struct dedicated_config *dedicated);

/*
 * Precoding information and number of layers, for codebookSubset nonCoherent: TS 38.212 tables
 * 7.3.1.1.2-2 and -4. The cell names TPMI 0, which sends layer i on port i. A reserved value has 0
 * layers.
 */
uint32_t dci_precoding_of_layers(uint32_t srs_ports, uint32_t layers);
uint32_t dci_layers_of_precoding(uint32_t srs_ports, uint32_t precoding);

/*
 * The release of SPS or of a configured grant of type 2, TS 38.213 10.2. On the CS-RNTI with NDI 0,
 * HARQ process 0 and RV 0, a DCI is an activation, unless its MCS and FDRA have these special
 * values. NDI 1 is a retransmission.
 */
void dci_make_release(struct dci *dci, const struct dci_layout *layout);
bool dci_is_release(const struct dci *dci, const struct dci_layout *layout);
