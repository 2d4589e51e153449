"""A six-bar with a class IV Assur group: its assemblies, and the motion along one of them.

The crank OA (link 2) drives the triangle ABC (3), which the bars BD (4) and CE (5) tie to the
triangle FDE (6), pivoted at F. The angles ψ3…ψ6 of AB, BD, CE and FD, and the crank's φ, run
counter-clockwise from +x. Only ψ3 and ψ6 are unknown: each bar must have its length.
"""

from fourbar.sixbar.assembly import assemblies
from fourbar.sixbar.following import Motion, crank_range, motion, sweep
from fourbar.sixbar.mechanism import SixBar
from fourbar.sixbar.turning import nearest_full_turn

__all__ = ["Motion", "SixBar", "assemblies", "crank_range", "motion", "nearest_full_turn", "sweep"]
