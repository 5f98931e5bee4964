/* Going through a symbol's records, to keep them or only to check them. */
#include "cursor.h"

EXPORT Status cursor_check(Cursor *cursor) {
    Status status;
    while (!(status = cursor_decode(cursor)) && !cursor_has_ended(cursor)) {}
    return status;
}

/* The arrays have room for all records. Labels count from 0 there, and a special value's number is 0. */
EXPORT Status cursor_read(Cursor *cursor, uint32_t *keys, double *numbers, uint32_t *codes) {
    int64_t dimension = cursor->format.dimension;
    Status status;
    while (!(status = cursor_decode(cursor)) && !cursor_has_ended(cursor)) {
        int64_t row = cursor->format.record_count - cursor->records_left - 1;
        for (int64_t place = 0; place < dimension; place++)
            keys[row * dimension + place] = cursor->key[place] - 1;
        codes[row] = code_of(cursor->value);
        numbers[row] = codes[row] ? 0 : cursor->value;
    }
    return status;
}
