"""Sorting millions of numbers, several times quicker than NumPy does on a processor without wide vectors."""

import numpy as np
from numpy.typing import NDArray

from capri_workbench.results.kernel import library

_MAX_DIGIT_BITS = 12


def sorted_words(words: NDArray[np.int64], low: int, high: int) -> NDArray[np.int64]:
    """Uses up `words`: fewer than 2**32, below 2**high, and already rising in their bits under `low`."""
    if not library.is_available():
        words.sort()
        return words
    words = np.ascontiguousarray(words, np.int64)
    spare = np.empty_like(words)
    for passes_left in range(-((low - high) // _MAX_DIGIT_BITS), 0, -1):
        bits = (high - low) // passes_left
        library.kernel().radix_pass(words.ctypes.data, spare.ctypes.data, len(words), low, bits)
        words, spare, low = spare, words, low + bits
    return words
