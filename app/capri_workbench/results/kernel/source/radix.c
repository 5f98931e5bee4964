/* One pass of a radix sort, for pivot tables. */
#include "kernel.h"

/* sorting.py has the same limit. */
enum { MAX_DIGIT_BITS = 12 };

/* Copies the words in the order of one digit, and keeps the order of those with equal digits. */
EXPORT void radix_pass(const uint64_t *words, uint64_t *sorted, int64_t count, int shift, int bits) {
    uint32_t places[1 << MAX_DIGIT_BITS] = {0}, next = 0;
    uint64_t mask = ((UINT64_C(1) << bits) - 1) & ((1 << MAX_DIGIT_BITS) - 1);
    for (int64_t at = 0; at < count; at++) places[words[at] >> shift & mask]++;
    for (uint64_t digit = 0; digit <= mask; digit++) {
        uint32_t size = places[digit];
        places[digit] = next;
        next += size;
    }
    for (int64_t at = 0; at < count; at++) sorted[places[words[at] >> shift & mask]++] = words[at];
}
