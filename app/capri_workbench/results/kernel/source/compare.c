/* Walking two cursors side by side, and putting each pair of values into its class. */
#include "cursor.h"

enum { BOUND_COUNT = 6, EQUAL = 0, ABOVE_ZERO = 1, INFINITE = BOUND_COUNT + 2, NO_RECORD = -1 };
enum { FIRST = 1, SECOND = 2, BOTH = FIRST | SECOND };
/* Python gets a turn after so many records even if no input is needed, to show progress or to stop. */
enum { RECORDS_PER_TURN = 1 << 20 };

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
static int class_of(const Join *join, double first, double second) {
    if (bits_of(first) == bits_of(second)) return EQUAL;
    if (first == 0 || second == 0 || code_of(first)) return INFINITE;
    if (code_of(second) && code_of(second) != EPS) return INFINITE;
    double deviation = code_of(second) ? 1 : __builtin_fabs(second - first) / __builtin_fabs(first);
    int reached = ABOVE_ZERO;
    for (int bound = 0; bound < BOUND_COUNT; bound++) reached += deviation > join->bounds[bound];
    return reached;
}

static void keep(Join *join, const Cursor *cursor, int reached, const double values[2]) {
    int64_t dimension = cursor->format.dimension;
    for (int64_t place = 0; place < dimension; place++)
        join->label_totals[place * join->label_count + cursor->key[place] - 1]++;
    if (reached < join->lowest_kept) return;
    int64_t row = join->kept++;
    for (int64_t place = 0; place < dimension; place++)
        join->keys[row * dimension + place] = cursor->key[place] - 1;
    for (int side = 0; side < 2; side++) {
        int32_t kind = values[side] == 0 ? NO_RECORD : (int32_t)code_of(values[side]);
        join->kinds[2 * row + side] = kind;
        join->values[2 * row + side] = kind ? 0 : values[side];
    }
}

static void count(Join *join, const Cursor *cursor, double first, double second) {
    if (first == 0 && second == 0) return;
    int reached = class_of(join, first, second);
    join->counts[reached]++;
    if (join->lowest_kept) keep(join, cursor, reached, (double[]){first, second});
}

/* Both cursors have the same dimension. On a fault, `waiting` tells whose it is: the first that is missing. */
EXPORT Status join_run(Join *restrict join, Cursor *restrict first, Cursor *restrict second) {
    size_t width = key_width(first), alike = 0;
    int64_t waiting = join->waiting, close = 0, close_but_unequal = 0;
    /* Most pairs are equal or nearly so. They are counted without a branch, unless they are to be listed. */
    double close_bound = join->lowest_kept ? -1 : join->bounds[0];
    int64_t turn = join->lowest_kept ? join->capacity - join->kept : RECORDS_PER_TURN;
    Status status = OUTPUT_FULL;
    for (; turn > 0; turn--) {
        Status moved;
        if (!(waiting & FIRST)) {
            if (RARELY(moved = cursor_next(first))) { status = moved; break; }
            alike = first->changed < alike ? first->changed : alike;
        }
        if (!(waiting & SECOND)) {
            if (RARELY(moved = cursor_next(second))) { status = moved; waiting = FIRST; break; }
            alike = second->changed < alike ? second->changed : alike;
        }
        if (RARELY(cursor_has_ended(first)) && cursor_has_ended(second)) { status = OK; waiting = BOTH; break; }
        alike = first_difference(first->key, second->key, alike, width);
        if (RARELY(alike < width)) {
            int is_in_first = first->key[alike] < second->key[alike];
            if (is_in_first) count(join, first, first->value, 0);
            else count(join, second, 0, second->value);
            waiting = is_in_first ? SECOND : FIRST;
            continue;
        }
        waiting = 0;
        double a = first->value, b = second->value;
        /* A zero or a special value makes the quotient 1, infinite or NaN. */
        if (RARELY(!(__builtin_fabs(b - a) / __builtin_fabs(a) <= close_bound))) {
            count(join, first, a, b);
        } else {
            close++;
            close_but_unequal += a != b;
        }
    }
    join->waiting = waiting;
    join->counts[EQUAL] += close - close_but_unequal;
    join->counts[ABOVE_ZERO] += close_but_unequal;
    return status;
}
