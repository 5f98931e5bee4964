/* A cursor stands on one record of a symbol, and moves on in rising order of keys. */
#pragma once

#include "kernel.h"

#define PAST_THE_END UINT32_MAX

/* How one symbol is stored. cursor.py fills it in. */
typedef struct {
    int64_t dimension;
    int64_t last_full_step; /* a higher first byte adds to the last key */
    int64_t record_count;
    int64_t value_count;
    int64_t field; /* which of a record's values to give; -1 gives 1, for a set */
    int64_t label_count;
    const uint32_t *label_map; /* from the file's label numbers, which start at 1, to those in keys */
    int64_t acronym_count;
    const int32_t *acronyms; /* pairs of the file's number and the special code */
    int64_t key_bytes[MAX_DIMENSION];
    int64_t key_base[MAX_DIMENSION];
} Format;

typedef struct Tree Tree;

/* What a record's first byte means for one of the last two labels: (label & keep) + (stored & mask) + add. */
typedef struct {
    uint32_t keep, mask;
    int32_t add;
} Change;

typedef struct {
    Change row, last;
    uint8_t last_at, value_at; /* counted from the record's start; value_at is 0 where tail.h must decline */
    uint8_t changed;
    /* The same for both labels as one word, where they are stored as plain numbers of four bytes. */
    uint8_t stored_turn;
    uint64_t stored_mask, key_keep;
    uint64_t padding[2]; /* to 64 bytes, which makes a step quicker to find */
} Step;

typedef struct {
    uint32_t key[MAX_DIMENSION]; /* labels count from 1; a scalar has the key 1 */
    double value;
    size_t changed; /* the first place in which the key differs from the one before */
    const uint8_t *next, *pause_at, *end;
    uint64_t own_labels[MAX_DIMENSION]; /* the key as the file numbers it */
    int64_t records_left;
    Tree *tree; /* if set, records come from here and not from the bytes */
    Format format;
    int is_last_input, is_hungry;
    Step steps[256];
} Cursor;

double cursor_unusual_value(const Cursor *cursor, double value);
Status cursor_decode_unusual(Cursor *cursor);
void tree_next(Tree *tree, Cursor *cursor);

INLINE int cursor_has_ended(const Cursor *cursor) { return cursor->key[0] == PAST_THE_END; }

INLINE void cursor_end(Cursor *cursor) {
    cursor->key[0] = PAST_THE_END;
    cursor->changed = 0;
}

/* Returns the place after the value, or NULL for an unknown type. */
INLINE const uint8_t *decode_value(const Cursor *cursor, const uint8_t *at, double *value) {
    static const double common[] = {0, 1, -1, 0.5, 2};
    unsigned type = *at;
    if (RARELY(type != TYPE_DOUBLE)) {
        if (type > TYPE_DOUBLE) return NULL;
        *value = type < EPS ? special(type + 1) : common[type - EPS];
        return at + 1;
    }
    memcpy(value, at + 1, sizeof *value);
    if (RARELY(!(__builtin_fabs(*value) < FIRST_SPECIAL))) *value = cursor_unusual_value(cursor, *value);
    return at + 9;
}

INLINE Status decode_values(Cursor *cursor, const uint8_t *at) {
    const Format *format = &cursor->format;
    double value = 1, other;
    if (format->value_count == 1 && format->field == 0) {
        if (RARELY(!(at = decode_value(cursor, at, &value)))) return DAMAGED;
    } else {
        for (int64_t field = 0; field < format->value_count; field++) {
            if (!(at = decode_value(cursor, at, &other))) return DAMAGED;
            if (field == format->field) value = other;
        }
    }
    cursor->value = value;
    cursor->next = at;
    return RARELY(--cursor->records_left < 0) ? DAMAGED : OK;
}

/* May read up to MAX_RECORD_BYTES past the input, which the buffer allows for. The next call notices. */
INLINE Status cursor_decode(Cursor *cursor) {
    const Format *format = &cursor->format;
    const uint8_t *at = cursor->next;
    if (RARELY(at >= cursor->pause_at || *at == END_OF_DATA)) return cursor_decode_unusual(cursor);
    size_t step = *at++, dimension = (size_t)format->dimension, changed;
    uint64_t label, label_count = (uint64_t)format->label_count;
    uint32_t before;
    if (step > (size_t)format->last_full_step) {
        changed = dimension - 1;
        before = cursor->key[changed];
        label = cursor->own_labels[changed] + step - (size_t)format->last_full_step;
        if (RARELY(label > label_count)) return DAMAGED;
        cursor->own_labels[changed] = label;
        cursor->key[changed] = format->label_map[label];
    } else {
        changed = step - 1;
        if (RARELY(changed >= dimension || (changed && !cursor->key[0]))) return DAMAGED;
        before = cursor->key[changed];
        size_t place = changed;
        do {
            uint32_t stored;
            memcpy(&stored, at, sizeof stored);
            int64_t bytes = format->key_bytes[place];
            label = (stored & (UINT32_MAX >> (32 - 8 * bytes))) + (uint64_t)format->key_base[place];
            if (RARELY(label - 1 >= label_count)) return DAMAGED;
            cursor->own_labels[place] = label;
            cursor->key[place] = format->label_map[label];
            at += bytes;
        } while (++place < dimension);
    }
    if (RARELY(cursor->key[changed] <= before)) return OUT_OF_ORDER;
    cursor->changed = changed;
    return decode_values(cursor, at);
}

/* Not to be called again once the cursor has ended. */
INLINE Status cursor_next(Cursor *cursor) {
    if (!cursor->tree) return cursor_decode(cursor);
    tree_next(cursor->tree, cursor);
    return OK;
}

/* The first place from `start` in which two keys differ, or `width`. */
INLINE size_t first_difference(const uint32_t *one, const uint32_t *other, size_t start, size_t width) {
    while (start < width && one[start] == other[start]) start++;
    return start;
}

INLINE size_t key_width(const Cursor *cursor) {
    return cursor->format.dimension ? (size_t)cursor->format.dimension : 1;
}
