"""What the free text above a table says about its units and its time step."""

import re
from collections.abc import Iterator

from fourbar.experiment import headers
from fourbar.experiment.files import Row

_RATE_UNITS = {"hz": 1, "гц": 1, "s/s": 1, "sa/s": 1, "sps": 1, "samples/s": 1, "1/s": 1}
_RATE_UNITS |= dict.fromkeys(("khz", "кгц", "ks/s", "ksa/s", "ksps"), 1000)
_TIMING = re.compile(
    r"(?i)(?:(?P<step>\b(?:delta[ _]?[xt]|dt|Δt|increment|time[ _]?step|шаг(?: по)? времени"
    r"|(?:sampl\w*|scan|log\w*|time)[ _]?(?:interval|period)|период дискретизации)|^\W*interval)"
    r"|\b(?:(?:sampl\w*|scan|data|acquisition)[ _]?(?:rate|freq\w*)|fs|abtastrate|messrate"
    r"|частота (?:дискретизации|опроса))|^\W*rate)"
    r"[\s,_]*+[(\[]?(?P<before>[^\W\d_][\w/]{0,11})?[)\]]?[\s:=]*+"
    r"(?P<number>\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)(?![\d.,:]| \d{3}\b)\s*+(?P<after>[\w/]*)"
)


def stated_units(notes: list[Row], quantity: str) -> Iterator[tuple[int, str, bool]]:
    """Each unit that may be the quantity's, with its line and whether the note plainly says so."""
    for line, cells in notes:
        text = " ".join(filter(None, cells))[:1000]
        if _TIMING.search(text) and quantity != "torque":
            text = _TIMING.sub("", text)
        words = headers.words(text)
        named = headers.hints(text, quantity)
        of_units = any(map(headers.UNIT_WORD.fullmatch, words))
        found = list(headers.units_in(text, quantity))
        for unit, with_figure in found:
            if quantity == "torque":
                yield (
                    line,
                    unit,
                    (named or of_units or unit == text.strip("#()[] ")) and not with_figure,
                )
            elif not with_figure and (
                (of_units and (named or quantity == "time"))
                or (named and re.search(rf"([(\[,]|\bin|\bв)\s*{re.escape(unit)}\b", text))
            ):
                yield line, unit, True
        if quantity == "torque" and of_units and not found:
            label = re.fullmatch(r"(?i)(.*units?(?:_label)?)[\s:=]+(\S.*)", text)
            if label and headers.hints(label[1], quantity):
                yield line, label[2], True
            elif label and headers.is_raw(label[2]) and len(headers.words(label[1])) < 3:
                yield line, label[2], set(headers.words(label[1])) <= {"unit", "units", "y"}


def stated_step(notes: list[Row], column: int, mark: str) -> tuple[float, bool, int] | None:
    """The seconds between samples, whether their unit is stated too, and the line."""
    for line, cells in notes:
        own = "".join(cells[column : column + 1])
        for text in (own, f"{cells[0]} {own}" * (len(cells) > 2), " ".join(cells)):
            if not (found := _TIMING.search(text[:300])):
                continue
            if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", found["number"]) and mark not in found[0]:
                break  # thousands, or decimals?
            number, unit = (
                float(found["number"].replace(",", ".")),
                found["before"] or found["after"],
            )
            unit = "" if unit.isdigit() else unit
            if found["step"]:
                factor = headers.unit_factor("time", unit or "s")
            else:
                factor = _RATE_UNITS.get(unit.casefold() or "hz")
            if factor and 0 < number < 1e12:
                step = number * factor if found["step"] else 1 / (number * factor)
                return step, bool(unit) or not found["step"] or cells[0] == "Delta_X", line
    return None
