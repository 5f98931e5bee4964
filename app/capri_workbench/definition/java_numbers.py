"""Numbers as Java prints them. Models compare these texts, so `3.0` must not become `3`."""

import struct
from decimal import Decimal


def java_double(number: float) -> str:
    if number == 0 or 1e-3 <= abs(number) < 1e7:
        return repr(float(number))
    _, digits, _ = Decimal(repr(number)).normalize().as_tuple()
    fraction = "".join(map(str, digits[1:])) or "0"
    return f"{'-' * (number < 0)}{digits[0]}.{fraction}E{Decimal(repr(number)).adjusted()}"


def as_java_float(number: float) -> float:
    """The shortest decimal that names the same 32-bit float, which is what GGIG keeps of a table's cell."""
    try:
        packed = struct.pack("f", number)
        (single,) = struct.unpack("f", packed)
        candidates = (float(f"{single:.{digits}e}") for digits in range(1, 9))
        return next(candidate for candidate in candidates if struct.pack("f", candidate) == packed)
    except (OverflowError, StopIteration):
        return number
