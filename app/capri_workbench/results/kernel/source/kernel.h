/* What all parts of the kernel share. The kernel only computes: Python opens files, unpacks blocks and runs
   threads, so the same code serves every system. A call that needs bytes returns, and is called again. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif
#define INLINE static inline __attribute__((always_inline))
#define RARELY(condition) __builtin_expect(!!(condition), 0)

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "The kernel reads little-endian files on little-endian processors."
#endif

enum { INTERFACE_VERSION = 1, MAX_DIMENSION = 20, MAX_RECORD_BYTES = 1 + 4 * MAX_DIMENSION + 5 * 9 };
enum { END_OF_DATA = 255, TYPE_DOUBLE = 10 };

/* library.py has the same list. */
typedef enum { OK, HUNGRY, OUTPUT_FULL, DAMAGED, OUT_OF_ORDER, NO_MEMORY } Status;

/* A special value travels as a NaN that holds its code, so equal values have equal bits. */
enum { NUMBER, UNDF, NA, PLUS_INF, MINUS_INF, EPS };
#define SPECIAL_BITS UINT64_C(0x7FF8000000000000)
#define FIRST_SPECIAL 1e300
#define FIRST_ACRONYM 1e301

INLINE uint64_t word_at(const uint8_t *at) {
    uint64_t word;
    memcpy(&word, at, sizeof word);
    return word;
}

INLINE uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

INLINE double special(uint32_t code) {
    uint64_t bits = SPECIAL_BITS | code;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

INLINE uint32_t code_of(double value) { return value == value ? NUMBER : (uint32_t)bits_of(value); }
