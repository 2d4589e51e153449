"""The force paper's machine with its 80 mm crank, as the library describes it."""

import numpy as np

import fourbar as fb

RIG = fb.FourBar.chain_unit(crank=0.08, reach=0.54, rocker=0.585)
BODIES = {
    "crank": fb.Body(0.23, 0.08),
    "coupler": fb.Body(7.791, 0.2566, 0.299),
    "rocker": fb.Body(4.696, 0.3305, 0.736 - 4.696 * 0.3305**2) + fb.Body(12.749, 0.5464),
}
SPEED = 4 * np.pi
TURN = np.arange(3600) * 2 * np.pi / 3600


def rig_loads(phi=TURN, speed=SPEED, **options):
    return fb.loads(fb.motion(RIG, phi, speed), **BODIES, **options)
