/* Merging several cursors into the records of one symbol, coded as in a GDX file of version 7. */
#include "cursor.h"

/* merging.py has the same fields. */
typedef struct {
    Cursor **cursors; /* of one dimension; where several hold a key, the first gives its value */
    int64_t *queue;   /* positions in `cursors`: the unstarted ones, then the others by key and position */
    int64_t count, unstarted;
    int64_t is_set, must_move;
    uint8_t *output;
    int64_t capacity, size, records, overruled;
    uint32_t last_key[MAX_DIMENSION];
    double last_value;
    int64_t last_source;
    /* The first value that was overruled, after the one that prevailed. */
    uint32_t example_key[MAX_DIMENSION];
    double example_numbers[2];
    int64_t example_codes[2], example_sources[2];
} Merge;

static int comes_before(const Merge *merge, int64_t one, int64_t other, size_t width) {
    const uint32_t *key = merge->cursors[one]->key, *other_key = merge->cursors[other]->key;
    size_t place = first_difference(key, other_key, 0, width);
    return place < width ? key[place] < other_key[place] : one < other;
}

/* Countries hold long runs of keys of their own, so the cursor that moved mostly stays in front. */
static void requeue(Merge *merge, int64_t place, size_t width) {
    int64_t *queue = merge->queue, moved = queue[place];
    for (; place + 1 < merge->count && comes_before(merge, queue[place + 1], moved, width); place++)
        queue[place] = queue[place + 1];
    queue[place] = moved;
}

static void overrule(Merge *merge, int64_t source, double value) {
    if (bits_of(value) == bits_of(merge->last_value) || merge->overruled++) return;
    memcpy(merge->example_key, merge->last_key, sizeof merge->last_key);
    for (int side = 0; side < 2; side++) {
        double shown = side ? value : merge->last_value;
        merge->example_numbers[side] = shown;
        merge->example_codes[side] = code_of(shown);
        merge->example_sources[side] = side ? source : merge->last_source;
    }
}

static uint8_t *encode_value(uint8_t *at, double value) {
    uint32_t code = code_of(value);
    if (code && code <= EPS) {
        *at = (uint8_t)(code - 1);
        return at + 1;
    }
    if (code) value = (code - EPS) * FIRST_ACRONYM;
    *at = TYPE_DOUBLE;
    memcpy(at + 1, &value, sizeof value);
    return at + 9;
}

static void write_record(Merge *merge, const Cursor *cursor, size_t changed) {
    enum { TYPE_ZERO = 5 };
    size_t dimension = (size_t)cursor->format.dimension;
    uint8_t *at = merge->output + merge->size;
    size_t rise = cursor->key[changed] - merge->last_key[changed];
    if (merge->records && changed + 1 == dimension && dimension + rise < END_OF_DATA) {
        *at++ = (uint8_t)(dimension + rise);
    } else {
        *at++ = (uint8_t)(changed + 1);
        for (size_t place = changed; place < dimension; place++, at += 4) memcpy(at, &cursor->key[place], 4);
    }
    if (merge->is_set) *at++ = TYPE_ZERO; /* the number of the empty text */
    else at = encode_value(at, cursor->value);
    merge->size = at - merge->output;
    merge->records++;
    memcpy(merge->last_key, cursor->key, sizeof cursor->key);
    merge->last_value = cursor->value;
}

/* On a fault, the cursor is the one at queue[max(unstarted - 1, 0)]. */
EXPORT Status merge_run(Merge *merge) {
    size_t width = key_width(merge->cursors[0]);
    Status status;
    for (; merge->unstarted; merge->unstarted--) {
        if ((status = cursor_next(merge->cursors[merge->queue[merge->unstarted - 1]]))) return status;
        requeue(merge, merge->unstarted - 1, width);
    }
    while (merge->size + MAX_RECORD_BYTES <= merge->capacity) {
        if (merge->must_move) {
            if ((status = cursor_next(merge->cursors[merge->queue[0]]))) return status;
            requeue(merge, 0, width);
        }
        int64_t source = merge->queue[0];
        const Cursor *cursor = merge->cursors[source];
        if (cursor_has_ended(cursor)) return OK;
        merge->must_move = 1;
        if (cursor->value == 0) continue;
        size_t changed = first_difference(cursor->key, merge->last_key, 0, width);
        if (changed == width) {
            overrule(merge, source, cursor->value);
        } else {
            write_record(merge, cursor, changed);
            merge->last_source = source;
        }
    }
    return OUTPUT_FULL;
}
