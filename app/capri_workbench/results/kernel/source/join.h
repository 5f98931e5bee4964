/* The state of one comparison, and the rule that puts a pair of values into its class. */
#pragma once

#include "cursor.h"

enum { BOUND_COUNT = 6, EQUAL = 0, ABOVE_ZERO = 1, INFINITE = BOUND_COUNT + 2, NO_RECORD = -1 };

/* joining.py has the same fields. */
typedef struct {
    double bounds[BOUND_COUNT];
    int64_t counts[INFINITE + 1]; /* by the highest class that a record reaches */
    int64_t waiting;              /* the cursors that stand on a record which is not counted yet */
    int64_t lowest_kept;          /* records from this class up are listed; 0 lists none */
    int64_t capacity, kept, label_count;
    uint32_t *keys;
    double *values;        /* for each record: first, second */
    int32_t *kinds;        /* likewise */
    int64_t *label_totals; /* by dimension and label */
} Join;

/* Zero stands for no record. Not for two zeros. */
INLINE int class_of(const Join *join, double first, double second) {
    if (bits_of(first) == bits_of(second)) return EQUAL;
    if (first == 0 || second == 0 || code_of(first)) return INFINITE;
    if (code_of(second) && code_of(second) != EPS) return INFINITE;
    double deviation = code_of(second) ? 1 : __builtin_fabs(second - first) / __builtin_fabs(first);
    int reached = ABOVE_ZERO;
    for (int bound = 0; bound < BOUND_COUNT; bound++) reached += deviation > join->bounds[bound];
    return reached;
}

/* Both go on from a counted key that both cursors stand on, for as long as the cursors agree and have tails.
   They list nothing, and return the number of records that they passed. */
int64_t run_in_step(Join *restrict join, Cursor *first, Cursor *second);
int64_t run_twins(Join *restrict join, Cursor *first, Cursor *second);
int are_twins(const Cursor *first, const Cursor *second);
