"""Other solvers, set up for both the tests and the benchmark."""

import numpy as np
from pylinkage.actuators import Crank
from pylinkage.components import Ground
from pylinkage.dyads import RRRDyad
from pylinkage.simulation import Linkage


def pylinkage_four_bar(r, l, h, pivot, start, steps, speed):
    """A linkage that starts at φ = 0 with B at `start`, and turns clockwise in `steps` steps."""
    o1, o2 = Ground(0.0, 0.0), Ground(pivot.real, pivot.imag)
    crank = Crank(o1, radius=r, angular_velocity=-2 * np.pi / steps, initial_angle=np.pi / 2)
    b = RRRDyad(crank.output, o2, distance1=l, distance2=h, x=start.real, y=start.imag)
    linkage = Linkage([o1, o2, crank, b])
    linkage.set_input_velocity(crank, -speed)
    return linkage
