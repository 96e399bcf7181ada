#include "nr/five_qi.h"

static const struct five_qi table[] = {
	{1, FIVE_QI_GBR, 20, 100},
	{2, FIVE_QI_GBR, 40, 150},
	{3, FIVE_QI_GBR, 30, 50},
	{4, FIVE_QI_GBR, 50, 300},
	{65, FIVE_QI_GBR, 7, 75},
	{66, FIVE_QI_GBR, 20, 100},
	{67, FIVE_QI_GBR, 15, 100},
	{71, FIVE_QI_GBR, 56, 150},
	{72, FIVE_QI_GBR, 56, 300},
	{73, FIVE_QI_GBR, 56, 300},
	{74, FIVE_QI_GBR, 56, 500},
	{75, FIVE_QI_GBR, 25, 50},
	{76, FIVE_QI_GBR, 56, 500},
	{5, FIVE_QI_NON_GBR, 10, 100},
	{6, FIVE_QI_NON_GBR, 60, 300},
	{7, FIVE_QI_NON_GBR, 70, 100},
	{8, FIVE_QI_NON_GBR, 80, 300},
	{9, FIVE_QI_NON_GBR, 90, 300},
	{10, FIVE_QI_NON_GBR, 90, 1100},
	{69, FIVE_QI_NON_GBR, 5, 60},
	{70, FIVE_QI_NON_GBR, 55, 200},
	{79, FIVE_QI_NON_GBR, 65, 50},
	{80, FIVE_QI_NON_GBR, 68, 10},
	{82, FIVE_QI_DELAY_CRITICAL, 19, 10},
	{83, FIVE_QI_DELAY_CRITICAL, 22, 10},
	{84, FIVE_QI_DELAY_CRITICAL, 24, 30},
	{85, FIVE_QI_DELAY_CRITICAL, 21, 5},
	{86, FIVE_QI_DELAY_CRITICAL, 18, 5},
	{87, FIVE_QI_DELAY_CRITICAL, 25, 5},
	{88, FIVE_QI_DELAY_CRITICAL, 25, 10},
	{89, FIVE_QI_DELAY_CRITICAL, 25, 15},
	{90, FIVE_QI_DELAY_CRITICAL, 25, 20},
};

const struct five_qi *five_qi_find(uint32_t value)
{
	for (size_t i = 0; i < COUNT_OF(table); i++)
		if (table[i].value == value)
			return &table[i];
	return NULL;
}
