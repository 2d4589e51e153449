"""A paper's equations, typed into SymPy as printed, held against the library and a derivation."""

from collections.abc import Mapping
from typing import Any

import mpmath
import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from fourbar.report.ledger import EXACT, Caveat
from fourbar.report.notebook import Report, say
from fourbar.report.text import plain

_POSES = 5
_DIGITS = 50


class Equations:
    """`values` gives each symbol its numbers, as arrays that broadcast."""

    def __init__(self, report: Report, values: Mapping[sp.Symbol, ArrayLike]) -> None:
        self._report = report
        self._symbols = list(values)
        self._values = np.broadcast_arrays(*(np.asarray(v, float) for v in values.values()))

    def value(self, expression: sp.Basic) -> Any:
        with np.errstate(all="ignore"):
            return self._function(expression, "numpy")(*self._values)

    def check(
        self,
        claim: str,
        printed: sp.Basic,
        library: ArrayLike,
        derived: sp.Basic | None = None,
        *,
        symbolic: bool = False,
        reading: sp.Basic | None = None,
    ) -> None:
        """Enter the largest difference between `printed` and `library` in the ledger.

        `printed` must also equal `derived`: identically if `symbolic`, or else at high precision
        on a few poses. An expression may be complex, or a column matrix of several. If `printed`
        is off but another `reading` of it holds, the claim gets a caveat.
        """
        error = float(np.max(abs(self.value(printed) - library)))
        agrees = error < (rounding := EXACT * max(1, np.max(np.abs(library))))
        told = f"matches the library within {max(error, 1e-15):.0e}"
        if not agrees:
            told = f"is off by up to {error:.4g}" if error < np.inf else "has no value somewhere"
            if reading is not None and np.max(abs(self.value(reading) - library)) < rounding:
                error, told = Caveat(error), f"holds under the reading below; at its word it {told}"
        elif derived is not None:
            agrees = all(
                _vanishes(a - b) if symbolic else self._agree(a, b)
                for a, b in zip(_parts(printed), _parts(derived), strict=True)
            )
            how = "symbolically" if symbolic else f"to {_DIGITS - 10} digits on {_POSES} poses"
            told += f" and {'equals' if agrees else 'does not equal'} SymPy's derivation {how}"
            error = error if agrees else np.inf
        if not self._report.record({claim: 0.0 if agrees else error}):
            told += ". With the paper's own dimensions it is otherwise, so this counts for nothing"
        mark = "✓" if agrees else "(✓)" if isinstance(error, Caveat) else "✗"
        say(f"{mark} **{plain(self._report.title(claim))}** {told}.")

    def _function(self, expression: sp.Basic, module: str) -> Any:
        return sp.lambdify(self._symbols, expression, module, cse=True, docstring_limit=0)

    def _agree(self, printed: sp.Basic, derived: sp.Basic) -> bool:
        both = self._function([printed, derived], "mpmath")
        poses = np.linspace(0, self._values[0].size - 1, _POSES + 2).astype(int)[1:-1]
        # Nudged, since a value of exactly 1 would hide a wrong power of its symbol.
        nudged = [v * (1 + 1e-9 * n) for n, v in enumerate(self._values, 1)]
        with mpmath.workdps(_DIGITS):
            pairs = [both(*(mpmath.mpf(float(v.flat[i])) for v in nudged)) for i in poses]
            return all(abs(a - b) < 10.0 ** (10 - _DIGITS) * max(1, abs(b)) for a, b in pairs)


def _parts(expression: sp.Basic) -> list[sp.Basic]:
    return list(expression) if expression.is_Matrix else [expression]


def _vanishes(difference: sp.Basic) -> bool:
    """Clearing denominators and using sin² + cos² = 1 settles most cases, far faster than simplify."""
    top = sp.expand(sp.numer(sp.together(sp.expand_trig(difference))))
    squares = {
        power: (1 - sp.cos(*power.base.args) ** 2) ** (power.exp // 2)
        * power.base ** (power.exp % 2)
        for power in top.atoms(sp.Pow)
        if isinstance(power.base, sp.sin) and power.exp.is_Integer
    }
    rest = sp.expand(top.xreplace(squares))
    return bool(rest == 0 or sp.simplify(rest) == 0)
