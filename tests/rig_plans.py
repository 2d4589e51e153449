"""Plans as the paper's rig would give them with a known fault, from the independent reference."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
from reference import fast_torque, rig_parts, rocker_angle
from rig import TURN

from fourbar.experiment.comparison import Study

SETTINGS = list(itertools.product([65, 80, 95], [90, 120, 150]))


def with_masses_times(rig, factor):
    masses = (
        "coupler_mass_kg",
        "rocker_mass_kg",
        "rocker_inertia_kgm2",
        "bar_mass_kg",
        "pin_mass_kg",
    )
    return replace(rig, **{name: factor * getattr(rig, name) for name in masses})


def idle(r_mm, rpm, more_parts=()):
    """The counter-clockwise moment over a turn."""
    return -fast_torque(r_mm / 1000, [*rig_parts(r_mm), *more_parts], rpm)


def loaded(load_nm):
    """A positive load is met turning clockwise, and a negative one counter-clockwise."""

    def moment(r_mm, rpm):
        return idle(r_mm, rpm) - load_nm * abs(np.gradient(rocker_angle(r_mm / 1000), TURN))

    return moment


def plan(moment=idle, *, scale=1, raised=0, noise=0, settings=SETTINGS):
    rows = []
    for r_mm, rpm in settings:
        curve = moment(r_mm, rpm)
        means = [lobe.mean() if lobe.size else 0 for lobe in (curve[curve > 0], curve[curve < 0])]
        rows.append([*means, curve.max() + raised, curve.min() - raised])
    errors = noise * np.random.default_rng(0).standard_normal((len(rows), 4))
    lobes = ["mean_positive", "mean_negative", "maximum", "minimum"]
    measured = pd.DataFrame(scale * np.array(rows) * (1 + errors), columns=lobes)
    return pd.DataFrame(settings, columns=["r_mm", "n_rpm"], dtype=float).join(measured)


def study(table, further_factors=()):
    return Study(table, file=__file__, factors=["r_mm", "n_rpm", *further_factors])


def with_charge(table, effect):
    """At three charges of material, each of which adds the share `effect` to every torque."""
    torques = table.columns[2:]
    parts = [
        table.assign(charge=charge, **{n: table[n] * (1 + effect * charge) for n in torques})
        for charge in (0.0, 1.0, 2.0)
    ]
    return study(pd.concat(parts, ignore_index=True), ["charge"])
