/* Walking two cursors side by side, and counting or listing each record of either. */
#include "join.h"
#include "tail.h"

enum { FIRST = 1, SECOND = 2 };
/* Python gets a turn after so many records even if no input is needed, to show progress or to stop. */
enum { RECORDS_PER_TURN = 1 << 20 };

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
    int64_t waiting = join->waiting;
    int may_run = !join->lowest_kept && has_tail(first) && has_tail(second);
    int is_twin_run = may_run && !second->tree && are_twins(first, second);
    int64_t turn = join->lowest_kept ? join->capacity - join->kept : RECORDS_PER_TURN;
    Status status = OK;
    for (; turn > 0; turn--) {
        if (!(waiting & FIRST)) {
            if (RARELY(status = cursor_next(first))) break;
            alike = first->changed < alike ? first->changed : alike;
        }
        if (!(waiting & SECOND)) {
            waiting = FIRST;
            if (RARELY(status = cursor_next(second))) break;
            alike = second->changed < alike ? second->changed : alike;
        }
        if (RARELY(cursor_has_ended(first)) && cursor_has_ended(second)) break;
        alike = first_difference(first->key, second->key, alike, width);
        if (RARELY(alike < width)) {
            int is_in_first = first->key[alike] < second->key[alike];
            if (is_in_first) count(join, first, first->value, 0);
            else count(join, second, 0, second->value);
            waiting = is_in_first ? SECOND : FIRST;
            continue;
        }
        waiting = 0;
        count(join, first, first->value, second->value);
        if (may_run) turn -= is_twin_run ? run_twins(join, first, second) : run_in_step(join, first, second);
    }
    join->waiting = waiting;
    return turn > 0 ? status : OUTPUT_FULL;
}
