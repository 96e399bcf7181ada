/* The daemon's answers about UEs, for people. */
#pragma once

#include <jansson.h>
#include <stdio.h>

/* Just the RNTI, so that a script can keep it. */
void ue_print_rnti(json_t *ue, FILE *file);

void ue_print_list(json_t *list, FILE *file);

/* The changes of a reload. */
void ue_print_changes(json_t *outcome, FILE *file);

/* A line for each value, after its dotted path. */
void ue_print_settings(json_t *settings, FILE *file);
