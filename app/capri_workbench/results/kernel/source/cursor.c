/* Making and feeding a cursor, and the rare cases of decoding. */
#include <stdlib.h>

#include "cursor.h"

void tree_free(Tree *tree);

EXPORT int kernel_interface_version(void) { return INTERFACE_VERSION; }

static Change stored_label(const Format *format, int64_t place) {
    return (Change){0, UINT32_MAX >> (32 - 8 * format->key_bytes[place]), (int32_t)format->key_base[place]};
}

static void list_steps(Step *steps, const Format *format) {
    int64_t last = format->dimension - 1, row = last - 1;
    uint8_t last_bytes = (uint8_t)format->key_bytes[last], last_at = (uint8_t)(1 + format->key_bytes[row]);
    Change same = {UINT32_MAX, 0, 0};
    for (int64_t byte = format->last_full_step + 1; byte < END_OF_DATA; byte++) {
        Change rise = {UINT32_MAX, 0, (int32_t)(byte - format->last_full_step)};
        steps[byte] = (Step){same, rise, 1, 1, (uint8_t)last, .key_keep = UINT64_MAX};
    }
    if (format->dimension > format->last_full_step) return;
    Change new_row = stored_label(format, row), new_last = stored_label(format, last);
    steps[last + 1] = (Step){same, new_last, 1, 1 + last_bytes, (uint8_t)last, .stored_mask = UINT32_MAX,
                             .key_keep = UINT64_MAX << 32};
    steps[row + 1] = (Step){new_row, new_last, last_at, last_at + last_bytes, (uint8_t)row, .stored_turn = 32,
                            .stored_mask = UINT64_MAX};
}

EXPORT Cursor *cursor_new(const Format *format) {
    Cursor *cursor = calloc(1, sizeof *cursor);
    if (!cursor) return NULL;
    cursor->format = *format;
    cursor->records_left = format->record_count;
    /* Beyond every label, so that a first record without keys is refused. */
    cursor->own_labels[key_width(cursor) - 1] = (uint64_t)format->label_count;
    if (format->dimension >= 2) list_steps(cursor->steps, format);
    cursor->is_hungry = 1;
    return cursor;
}

EXPORT void cursor_free(Cursor *cursor) {
    tree_free(cursor->tree);
    free(cursor);
}

/* How many bytes at the end of its input a hungry cursor wants to see again; -1 if it is not hungry. */
EXPORT int64_t cursor_unread_bytes(const Cursor *cursor) {
    return !cursor->is_hungry ? -1 : cursor->next ? cursor->end - cursor->next : 0;
}

/* MAX_RECORD_BYTES past the end of `bytes` must be readable. */
EXPORT void cursor_feed(Cursor *cursor, const uint8_t *bytes, int64_t size, int is_last) {
    int64_t reserve = is_last ? 0 : MAX_RECORD_BYTES;
    cursor->next = bytes;
    cursor->end = bytes + size;
    /* A scalar always takes the rare path, which spares the usual one a test. */
    cursor->pause_at = cursor->format.dimension && size > reserve ? cursor->end - reserve : bytes;
    cursor->is_last_input = is_last;
    cursor->is_hungry = 0;
}

EXPORT int64_t cursor_records_left(const Cursor *cursor) { return cursor->records_left; }

Status cursor_decode_unusual(Cursor *cursor) {
    if (!cursor->is_last_input && cursor->end - cursor->next <= MAX_RECORD_BYTES) {
        cursor->is_hungry = 1;
        return HUNGRY;
    }
    if (cursor->next >= cursor->end) return DAMAGED;
    if (*cursor->next == END_OF_DATA) {
        if (cursor->records_left) return DAMAGED;
        cursor_end(cursor);
        return OK;
    }
    if (cursor->format.dimension || cursor->key[0] || *cursor->next != 1) return DAMAGED;
    cursor->key[0] = 1;
    return decode_values(cursor, cursor->next + 1);
}

/* Writers other than GAMS may store special values as plain doubles. */
double cursor_unusual_value(const Cursor *cursor, double value) {
    static const double coded[] = {0, 1e300, 2e300, 3e300, 4e300, 5e300};
    if (value != value) return special(NA);
    if (__builtin_isinf(value)) return special(value > 0 ? PLUS_INF : MINUS_INF);
    for (uint32_t code = UNDF; code <= EPS; code++)
        if (value == coded[code]) return special(code);
    if (value >= FIRST_ACRONYM) {
        int32_t number = (int32_t)(value / FIRST_ACRONYM + 0.5);
        const int32_t *pair = cursor->format.acronyms;
        for (int64_t left = cursor->format.acronym_count; left; left--, pair += 2)
            if (pair[0] == number) return special((uint32_t)pair[1]);
    }
    return value;
}
