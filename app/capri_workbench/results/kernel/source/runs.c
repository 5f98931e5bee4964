/* The inner loops of a comparison, for long runs of records that both files have. */
#include "join.h"
#include "tail.h"
#include "tree.h"

typedef struct {
    int64_t far, close_but_unequal;
} Tally;

/* Most pairs are equal or nearly so, and those are tallied without a branch. A zero or a special value makes
   the quotient 1, infinite or NaN. */
INLINE void tally_pair(Join *join, Tally *tally, double first, double second) {
    if (RARELY(!(__builtin_fabs(second - first) / __builtin_fabs(first) <= join->bounds[0]))) {
        if (first != 0 || second != 0) join->counts[class_of(join, first, second)]++;
        tally->far++;
    } else {
        tally->close_but_unequal += bits_of(first) != bits_of(second);
    }
}

INLINE void add_tally(Join *join, const Tally *tally, int64_t records) {
    join->counts[EQUAL] += records - tally->far - tally->close_but_unequal;
    join->counts[ABOVE_ZERO] += tally->close_but_unequal;
}

static int has_plain_tail(const Format *format) {
    int64_t last = format->dimension - 1;
    return format->key_bytes[last] == 4 && format->key_bytes[last - 1] == 4 && !format->key_base[last] &&
           !format->key_base[last - 1];
}

/* Two runs of one model have the same labels and GAMS's usual coding, so equal keys are equal bytes. */
int are_twins(const Cursor *first, const Cursor *second) {
    const Format *one = &first->format, *other = &second->format;
    return one->label_map == other->label_map && one->last_full_step == other->last_full_step &&
           has_plain_tail(one) && has_plain_tail(other);
}

/* Decodes each key only once, and never maps it: the first file's order is the joint one. */
int64_t run_twins(Join *restrict join, Cursor *first, Cursor *second) {
    Tail one = tail_of(first), other = tail_of(second);
    const uint8_t *at = one.next, *other_at = other.next;
    uint64_t key = one.row << 32 | one.last, label_count = (uint64_t)first->format.label_count;
    double surely_close = 0.999 * join->bounds[0];
    int64_t records = 0;
    Tally tally = {0, 0};
    for (; at < first->pause_at && other_at < second->pause_at && *at == *other_at; records++) {
        const Step *step = &first->steps[*at];
        uint64_t stored = word_at(at + 1) & step->stored_mask;
        if (RARELY(!step->value_at) || RARELY(stored != (word_at(other_at + 1) & step->stored_mask))) break;
        unsigned turn = step->stored_turn;
        uint64_t next_key = (key & step->key_keep) + (stored << turn | stored >> (-turn & 63)) + step->last.add;
        if (RARELY(next_key <= (key | (uint32_t)~step->row.keep))) break;
        if (RARELY(next_key >> 32 > label_count) || RARELY((uint32_t)next_key - UINT64_C(1) >= label_count)) break;
        const uint8_t *value_at = at + step->value_at, *other_value_at = other_at + step->value_at;
        double a, b;
        memcpy(&a, value_at + 1, sizeof a);
        memcpy(&b, other_value_at + 1, sizeof b);
        if (RARELY(*value_at != TYPE_DOUBLE) || RARELY(*other_value_at != TYPE_DOUBLE) ||
            RARELY(!(__builtin_fabs(b - a) < surely_close * __builtin_fabs(a))) ||
            RARELY(!(__builtin_fabs(a) < FIRST_SPECIAL / 2))) {
            if (!(value_at = decode_value(first, value_at, &a))) break;
            if (!(other_value_at = decode_value(second, other_value_at, &b))) break;
            tally_pair(join, &tally, a, b);
            at = value_at;
            other_at = other_value_at;
        } else {
            tally.close_but_unequal += word_at(value_at + 1) != word_at(other_value_at + 1);
            at = value_at + 9;
            other_at = other_value_at + 9;
        }
        key = next_key;
    }
    one.row = key >> 32;
    one.last = (uint32_t)key;
    one.key = (uint64_t)first->format.label_map[one.row] << 32 | first->format.label_map[one.last];
    one.next = at;
    tail_commit(first, &one, records);
    one.next = other_at;
    tail_commit(second, &one, records);
    add_tally(join, &tally, records);
    return records;
}

int64_t run_in_step(Join *restrict join, Cursor *first, Cursor *second) {
    int64_t records = 0;
    Tally tally = {0, 0};
    Tail one = tail_of(first), after_one;
    if (second->tree) {
        Run *run = tree_run(second->tree);
        size_t next = run->next, size = run->size;
        for (; next < size && tail_next(first, &one, &after_one) && after_one.key == run->keys[next]; next++) {
            one = after_one;
            tally_pair(join, &tally, one.value, run->values[next]);
        }
        records = (int64_t)(next - run->next);
        if (records) run_commit(run, second, next);
    } else {
        Tail other = tail_of(second), after_other;
        for (; tail_next(first, &one, &after_one) && tail_next(second, &other, &after_other) &&
               after_one.key == after_other.key;
             records++) {
            one = after_one;
            other = after_other;
            tally_pair(join, &tally, one.value, other.value);
        }
        tail_commit(second, &other, records);
    }
    tail_commit(first, &one, records);
    add_tally(join, &tally, records);
    return records;
}
