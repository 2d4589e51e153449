"""Planar linkages in SI units and radians. A planar vector is a complex number, x + iy."""

from fourbar._checks import LinkageError, LinkageWarning
from fourbar.balancing import balance
from fourbar.drive import duty, flywheel, lobes
from fourbar.dynamics import Body, Force, loads
from fourbar.kinematics import motion
from fourbar.linkage import FourBar
from fourbar.reach import crank_range
from fourbar.stroke import swing
from fourbar.synthesis import equal_swing

__all__ = [
    "Body",
    "Force",
    "FourBar",
    "LinkageError",
    "LinkageWarning",
    "balance",
    "crank_range",
    "duty",
    "equal_swing",
    "flywheel",
    "loads",
    "lobes",
    "motion",
    "swing",
]
