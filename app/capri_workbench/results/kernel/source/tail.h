/* The fast way through a parameter. In most records only the last two labels change, in a pattern that no
   processor can predict. A tail decodes those records in registers and without branches. It declines any
   other record, and any fault, and leaves them to the cursor. */
#pragma once

#include "cursor.h"

typedef struct {
    const uint8_t *next;
    uint64_t row, last; /* as the file numbers them */
    uint64_t key;       /* the same two labels as in the cursor's key, the row in the high half */
    double value;
    size_t changed;
} Tail;

/* The cursor must stand on a record. */
INLINE int has_tail(const Cursor *cursor) {
    return cursor->format.dimension >= 2 && cursor->format.value_count == 1 && cursor->format.field == 0;
}

INLINE Tail tail_of(const Cursor *cursor) {
    size_t row = (size_t)cursor->format.dimension - 2;
    uint64_t key = (uint64_t)cursor->key[row] << 32 | cursor->key[row + 1];
    return (Tail){cursor->next, cursor->own_labels[row], cursor->own_labels[row + 1], key, cursor->value, row};
}

INLINE uint64_t changed_label(const Change *change, uint64_t label, const uint8_t *at) {
    uint32_t stored;
    memcpy(&stored, at, sizeof stored);
    return (label & change->keep) + (stored & change->mask) + (uint64_t)(int64_t)change->add;
}

/* Decodes the record after `tail` into `after`, or returns 0. */
INLINE int tail_next(const Cursor *cursor, const Tail *tail, Tail *after) {
    const uint8_t *at = tail->next;
    if (RARELY(at >= cursor->pause_at)) return 0;
    const Step *step = &cursor->steps[*at];
    if (RARELY(!step->value_at)) return 0;
    after->row = changed_label(&step->row, tail->row, at + 1);
    after->last = changed_label(&step->last, tail->last, at + step->last_at);
    uint64_t label_count = (uint64_t)cursor->format.label_count;
    if (RARELY(after->row - 1 >= label_count) || RARELY(after->last - 1 >= label_count)) return 0;
    after->key = (uint64_t)cursor->format.label_map[after->row] << 32 | cursor->format.label_map[after->last];
    /* The label that the record names as changed must rise, which is stricter than a rising key. */
    if (RARELY(after->key <= (tail->key | (uint32_t)~step->row.keep))) return 0;
    after->changed = step->changed;
    after->next = decode_value(cursor, at + step->value_at, &after->value);
    return after->next != NULL;
}

/* Moves the cursor on to where a tail got in `records` steps. */
INLINE void tail_commit(Cursor *cursor, const Tail *tail, int64_t records) {
    size_t row = (size_t)cursor->format.dimension - 2;
    cursor->next = tail->next;
    cursor->own_labels[row] = tail->row;
    cursor->own_labels[row + 1] = tail->last;
    cursor->key[row] = (uint32_t)(tail->key >> 32);
    cursor->key[row + 1] = (uint32_t)tail->key;
    cursor->value = tail->value;
    cursor->records_left -= records;
}
