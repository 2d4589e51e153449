"""What a column's heading means, in English or Russian, and in what unit."""

import math
import re
import unicodedata

_NAMES = {
    "time": "time|t|elapsedtime|timestamp|время|времяизмерения",
    "torque": "torque|moment|m|my|measuredtorque|момент|крутящиймомент|м|му",
    "speed": "speed|crankspeed|rotationspeed|rotationalspeed|n|nk|rpm|omega|ω|скорость|обороты"
    "|частота|частотавращения|частотавращениякривошипа|скоростьвращения|угловаяскорость",
    "crank": "crank|cranklength|crankradius|radius|r|кривошип|длинакривошипа|радиус|радиускривошипа",
}
# Factors to seconds, newton metres, rpm and millimetres.
_UNITS = {
    "time": {
        "s|sec|seconds|с|c|сек": 1.0,
        "ms|msec|мс": 1e-3,
        "us|μs|мкс": 1e-6,
        "min|мин": 60.0,
    },
    "torque": {
        "nm|нм": 1.0,
        "knm|кнм": 1e3,
        "nmm|нмм": 1e-3,
        "ncm|нсм": 1e-2,
        "kgfm|кгсм": 9.80665,
        "kgfcm|кгссм": 0.0980665,
    },
    "speed": {
        "rpm|1/min|min1|r/min|rev/min|об/мин|обмин|1/мин|мин1": 1.0,
        "rad/s|rads|рад/с|радс": 30 / math.pi,
        "hz|rps|rev/s|гц|об/с": 60.0,
    },
    "crank": {"mm|мм": 1.0, "cm|см": 10.0, "m|м": 1e3},
}


def squeeze(text: str) -> str:
    """Lower case, with nothing but letters, digits, slashes and degree signs."""
    return re.sub(r"[^\w/°]|_", "", unicodedata.normalize("NFKC", text).casefold())


def unit_factor(quantity: str, unit: str) -> float | None:
    known = _UNITS[quantity].items()
    unit = re.sub(r"(?i)кг[\W_]+см", "кгс·см", unit)  # squeezed, кг·см would read as кгс·м
    return next((factor for names, factor in known if squeeze(unit) in names.split("|")), None)


def is_unit(cell: str) -> bool:
    return any(unit_factor(quantity, cell) for quantity in _UNITS)


def split_unit(heading: str) -> tuple[str, str]:
    """The name and the unit of `Time (ms)`, `Torque [Nm]`, `Время, с`, `r_mm` or `t/s`."""
    for gap in re.finditer(r"[\s_/,(\[]+", heading):
        if gap.start() and is_unit(heading[gap.end() :]):
            return heading[: gap.start()], heading[gap.end() :].strip(" )]")
    marked = re.fullmatch(r"(.+?)\s*[,(\[]\s*(.*?)[)\]]?", heading)
    return (marked[1], marked[2]) if marked else (heading, "")


def is_heading(cell: str) -> bool:
    return any(means(split_unit(cell)[0], quantity) for quantity in _NAMES)


def means(name: str, quantity: str) -> bool:
    """Whether `name` is a word for the quantity, perhaps followed by its symbol."""
    words = _NAMES[quantity].split("|")
    start, _, symbol = name.strip().rpartition(" ")
    return squeeze(name) in words or (squeeze(start) in words and squeeze(symbol) in words)
