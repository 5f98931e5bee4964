/* A sorted cursor gives its records in runs that differ only in their last two labels. */
#pragma once

#include "cursor.h"

enum { RUN_CAPACITY = 1024 };

typedef struct {
    size_t next, size;
    uint64_t keys[RUN_CAPACITY]; /* as in a tail */
    double values[RUN_CAPACITY];
} Run;

Run *tree_run(Tree *tree);

/* Moves the cursor on to the record before `next`. */
INLINE void run_commit(Run *run, Cursor *cursor, size_t next) {
    size_t last = key_width(cursor) - 1;
    if (last) cursor->key[last - 1] = (uint32_t)(run->keys[next - 1] >> 32);
    cursor->key[last] = (uint32_t)run->keys[next - 1];
    cursor->value = run->values[next - 1];
    cursor->records_left -= (int64_t)(next - run->next);
    run->next = next;
}
