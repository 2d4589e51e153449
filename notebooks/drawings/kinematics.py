"""The figures and tables of the kinematics lesson."""

from typing import NamedTuple

import numpy as np
import pandas as pd

import fourbar as fb
from fourbar.arrays import Reals
from fourbar.kinematics import Motion
from fourbar.report import captions
from fourbar.report.charts import CRANK_AXIS, chart
from fourbar.report.drawing import Items, Picture, Table, drawing
from fourbar.report.labels import N_, _, formula, fraction
from fourbar.report.scheme import SCHEME_POINTS, Scheme
from fourbar.report.statements import Headline
from fourbar.report.tables import Column, decimals_for
from fourbar.stroke import Swing

POSE = np.radians(125)  # a crank angle at which no two lines hide each other

REDRAWN = N_("Redrawn from the computed pose.")


class Rate(NamedTuple):
    figure: int  # the first of its two in the paper
    symbol: str
    name: str
    axis: str
    caption: str


RATES = {
    ("coupler", "velocity"): Rate(
        5,
        r"\omega_{AB}/\omega_k",
        N_("coupler velocity"),
        N_("Coupler velocity {symbol} (–)"),
        N_("The coupler's relative angular velocity {symbol}"),
    ),
    ("coupler", "acceleration"): Rate(
        9,
        r"\varepsilon_{AB}/\omega_k^2",
        N_("coupler acceleration"),
        N_("Coupler acceleration {symbol} (–)"),
        N_("The coupler's relative angular acceleration {symbol}"),
    ),
    ("rocker", "velocity"): Rate(
        7,
        r"\omega_h/\omega_k",
        N_("rocker velocity"),
        N_("Rocker velocity {symbol} (–)"),
        N_("The rocker's relative angular velocity {symbol}"),
    ),
    ("rocker", "acceleration"): Rate(
        11,
        r"\varepsilon_h/\omega_k^2",
        N_("rocker acceleration"),
        N_("Rocker acceleration {symbol} (–)"),
        N_("The rocker's relative angular acceleration {symbol}"),
    ),
}


def ratios(rho: float, lam: float) -> str:
    return _(r"$\rho$ = {rho} and $\lambda$ = {lam}", rho=fraction(rho), lam=fraction(lam))


def lengths(linkage: fb.FourBar) -> str:
    """`linkage` is in millimetres."""
    return _(
        "$r$ = {r:g} mm, $l$ = {l:g} mm, $h$ = {h:g} mm and $x_{O_2}$ = {x:g} mm",
        r=linkage.crank,
        l=linkage.coupler,
        h=linkage.rocker,
        x=linkage.pivot.real,
    )


@drawing
def drive(rho: float, lam: float) -> Items:
    linkage = fb.FourBar.from_ratios(rho, lam)
    scheme = Scheme(linkage.ground * 1.25)
    o1, a, b, o2 = scheme.linkage(fb.motion(linkage, 0.0))
    for start, end, number in ((o1, a, "1"), (a, b, "2"), (b, o2, "3")):
        scheme.line(start, end, style="link", label=number)
    scheme.spin(o1, -1 + 1j, -1, r"\omega_k", 28)
    scheme.label(a / 2, "r", 1)
    bar, along = b + 0.12 * (o2 - b), np.linspace(0, 1, 40)
    for side in (-1, 1):
        strip = o2 + lam * (0.6 * side - 0.35j)
        scheme.line(bar + (strip - bar) * along - 0.5j * lam * along * (1 - along), style="ghost")
        scheme.line(strip, strip + 0.3j * lam)
        scheme.point(strip, "6")
        scheme.label(strip + 0.2j * lam, "4", side)
    scheme.label((bar + strip) / 2 - 0.125j * lam, "5", 1 - 1j)
    scheme.point(bar, "7", size=7)
    defined = _(
        r"$\rho = r/l$ = {rho} and $\lambda = h/l$ = {lam}", rho=fraction(rho), lam=fraction(lam)
    )
    caption = _("The drive and its working parts, for {ratios}.", ratios=defined)
    parts = {
        "1": _("crank"),
        "2": _("coupler"),
        "3": _("two rockers, one behind the other"),
        "4": _("flexible walls"),
        "5": _("chain curtains"),
        "6": _("removable strips"),
        "7": _("bar"),
    }
    note = _(REDRAWN) + " " + _("The shape and place of parts 4 to 7 are assumed.")
    yield Picture("fig01-drive", caption, scheme, key=captions.key_to_parts(parts), note=note)


@drawing
def triangles(rho: float, lam: float) -> Items:
    linkage = fb.FourBar.from_ratios(rho, lam)
    scheme = Scheme(linkage.ground)
    scheme.linkage(fb.motion(linkage, 0.0), "0", ghost=True)
    o1, a, b, o2 = scheme.linkage(fb.motion(linkage, POSE))
    scheme.axes(max(b.real, o2.real) + 0.25, max(lam, rho) + 0.1)
    scheme.line(o1, o2, label="b")
    scheme.line(a, o2, label="a")
    corner = complex(o2.real, a.imag)
    d = complex(max(corner.real + 0.2, a.real + 0.32 * linkage.ground), a.imag)  # past γ's arc
    scheme.line(corner, a, d)
    scheme.line(o2, corner)
    scheme.point(corner, "A'", size=2.5)
    scheme.label(d, "D", 1)
    scheme.point((a + b) / 2, "C")
    for start, end, name in ((o1, a, "r"), (a, (a + b) / 2, "l"), (b, o2, "h")):
        scheme.label_along(end, start, name)
    scheme.arc(o1, 1j, -POSE, r"\varphi_k", 20)
    scheme.angle(o1, 1j, o2, r"\varphi_0", 76)
    scheme.angle(o1, o2, a, r"\varphi", 42)
    scheme.angle(a, 1, o2 - a, r"\alpha_1", 24)
    scheme.angle(a, b - a, o2 - a, r"\alpha", 62)
    scheme.angle(a, 1, b - a, r"\gamma", 84)
    scheme.angle(o2, -1j, b - o2, r"\psi", 75)
    caption = _(
        r"The triangles that give the coupler angle $\gamma$ and the rocker angle $\psi$, "
        "for {ratios}. The starting pose is dashed.",
        ratios=ratios(rho, lam),
    )
    yield Picture("fig03-angles", caption, scheme, note=_(REDRAWN))


@drawing
def directions(rho: float, lam: float) -> Items:
    pose = fb.motion(fb.FourBar.from_ratios(rho, lam), POSE)
    scheme = Scheme(pose.linkage.ground)
    o1, a, b, o2 = scheme.linkage(pose)
    foot = o2 * (a / o2).real
    scheme.line(foot, o1, o2)
    scheme.line(foot, a, o2)
    scheme.line(o2, o2 - 0.58j * lam)
    scheme.point(foot, "A''", size=2.5)
    scheme.angle(o1, o2, a, r"\varphi", 24)
    rocker = SCHEME_POINTS * lam / abs(o2)
    scheme.angle(o2, a - o2, b - o2, r"\psi_2", 0.26 * rocker)
    scheme.angle(o2, -1j, b - o2, r"\psi", 0.45 * rocker)
    scheme.angle(o2, -o2, -1j, r"\psi_0", 0.55 * rocker)
    scheme.angle(o2, -o2, a - o2, r"\psi_1", 0.85 * rocker)
    scheme.spin(o1, -1 + 1j, -1, r"\omega_k", 24)
    scheme.spin(o2, 1, pose.rocker.velocity, r"\omega_h", 30)
    scheme.spin(o2, 1, pose.rocker.acceleration, r"\varepsilon_h", 68)
    scheme.spin(a, -1j, pose.coupler.velocity, r"\omega_{AB}", 26)
    scheme.spin(a, -1j, pose.coupler.acceleration, r"\varepsilon_{AB}", 56)
    m, n = pose.coupler.point(0.3), pose.coupler.point(0.66)
    k, l = pose.rocker.point(0.63 * lam), pose.rocker.point(0.88 * lam)
    for point, name in ((m, "M"), (n, "N"), (k, "K"), (l, "L")):
        scheme.point(point.position, name)
    scheme.arrow(m.position, m.velocity, "v_M", 34)
    scheme.arrow(l.position, l.acceleration, "a_L", 30)
    scheme.arrow(k.position, k.velocity, "v_K", 30)
    scheme.arrow(n.position, -a, "a_A", 38)
    scheme.arrow(n.position, a - b, "a_{NA}^n", 34)
    scheme.arrow(n.position, 1j * (b - a) * pose.coupler.acceleration, "a_{NA}^t", 34)
    caption = _(
        "The angles at $O_2$, and the directions of the velocities and accelerations, "
        "for {ratios}. Arrows are not to scale.",
        ratios=ratios(rho, lam),
    )
    yield Picture("fig04-rates", caption, scheme, note=_(REDRAWN))


@drawing
def rate(link: str, derivative: str, motion: Motion) -> Items:
    """One plot for each row of `motion`, which is that of a family from `from_ratios`."""
    shown = RATES[link, derivative]
    symbol = formula(shown.symbol)
    column, values = f"{link}_{derivative}", getattr(getattr(motion, link), derivative)
    phi, psi = np.degrees([motion.crank.angle, motion.rocker.angle])
    for row, rho in enumerate(np.ravel(motion.linkage.crank)):
        data = pd.DataFrame({"phi_deg": phi[row], column: values[row], "psi_deg": psi[row]})
        behind = "psi_deg", _(r"$\psi$ (right axis)"), _(r"Rocker angle $\psi$ (°)")
        curve = {column: _("{symbol} (left axis)", symbol=symbol)}
        axes = chart(data, _(CRANK_AXIS), _(shown.axis, symbol=symbol), curve, behind)
        caption = _(
            r"{rate} and the rocker angle $\psi$ against the crank angle $\varphi_k$, for {ratios}.",
            rate=_(shown.caption, symbol=symbol),
            ratios=ratios(rho, float(motion.linkage.rocker)),
        )
        name = f"fig{shown.figure + row:02}-{link}-{derivative}"
        name = name if row < 2 else f"extra-{link}-{derivative}-{row + 1}"
        yield Picture(name, caption, axes, data)


def span(values: Reals) -> str:
    """The least and the greatest, in one cell of a CSV file."""
    decimals = max(4, decimals_for([abs(values).max()], 3))
    return f"{values.min():.{decimals}f} to {values.max():.{decimals}f}".replace("-", "−")


@drawing
def extremes(motion: Motion, swing: Swing) -> Items:
    """`motion` and `swing` have a row for each linkage of a family from `from_ratios`."""
    rhos = np.ravel(motion.linkage.crank)
    data, layout = pd.DataFrame({"ρ": rhos}), [Column(formula(r"\rho"), rhos)]
    for (link, derivative), shown in RATES.items():
        values = getattr(getattr(motion, link), derivative)
        data[shown.name] = list(map(span, values))
        group = formula(shown.symbol)
        layout.append(Column(_("from"), values.min(axis=1), group=group, digits=4))
        layout.append(Column(_("to"), values.max(axis=1), group=group, digits=4))
    caption = _(
        r"The least and the greatest relative angular velocities and accelerations, "
        r"for $\lambda$ = {lam}.",
        lam=fraction(motion.linkage.rocker),
    )
    key = captions.key({formula(shown.symbol): _(shown.name) for shown in RATES.values()})
    yield Table("extra-extremes", caption, data, layout, key=key)

    longest = rhos.argmax()
    at = f"at ρ = {rhos[longest]:.4g}"
    yield Headline(f"Whole swing {at}", np.degrees(swing.right + swing.left).item(longest), "°")
    fastest = abs(motion.rocker.velocity[longest]).max()
    yield Headline(f"Rocker's peak speed over the crank's, {at}", fastest)


@drawing
def shifted_pivot(linkage: fb.FourBar, assumed: bool = False) -> Items:
    """`linkage` is in millimetres. The place of its pivot may be `assumed`."""
    scheme = Scheme(linkage.ground * 1.15)
    o1, a, b, o2 = scheme.linkage(fb.motion(linkage, 0.0), "0")
    scheme.axes(max(b.real, o2.real) * 1.2, 0.6 * o2.imag)
    scheme.line(a, o2, label="c")
    scheme.line(o2, o2.real)
    scheme.point(o2.real, "O_2'", size=2.5)
    scheme.label(o2.real / 2, "x_{O_2}", -1j)
    for start, end, name in ((o1, a, "r"), (a, b, "l"), (o2, b, "h")):
        scheme.label_along(start, end, name)
    scheme.angle(o2, a - o2, -1j, r"\beta", 36)
    scheme.angle(o2, a - o2, b - o2, r"\psi_0'", 68)
    scheme.angle(o2, -1j, b - o2, r"\psi_0", 135)
    caption = _("The starting pose of the machine with {lengths}.", lengths=lengths(linkage))
    if assumed:
        caption += " " + _("The value of $x_{O_2}$ is assumed.")
    yield Picture("fig13-shifted-pivot", caption, scheme, note=_(REDRAWN))


@drawing
def point_accelerations(phi: Reals, middle: Reals, tip: Reals, rpm: float) -> Items:
    data = pd.DataFrame(
        {"phi_deg": np.degrees(phi), "coupler_middle_m_s2": middle, "rocker_tip_m_s2": tip}
    )
    curves = {
        "coupler_middle_m_s2": _("middle of the coupler"),
        "rocker_tip_m_s2": _("tip of the rocker"),
    }
    axes = chart(data, _(CRANK_AXIS), _("Size of the acceleration (m/s²)"), curves)
    caption = _(
        "The accelerations of the coupler's middle and of the rocker's tip $B$, "
        "for the machine in Fig. {figure} at $n_k$ = {n:g} rpm.",
        figure=captions.ref("fig13-shifted-pivot"),
        n=rpm,
    )
    yield Picture("extra-point-accelerations", caption, axes, data)


@drawing
def headlines(running: Motion) -> Items:
    """`running` is a whole turn of one machine, in metres and seconds."""
    machine, rocker = running.linkage, running.rocker
    which = f"with the {1000 * machine.crank:g} mm crank"
    tip = abs(rocker.point(machine.rocker).acceleration)
    from_line = np.minimum(running.transmission_angle, np.pi - running.transmission_angle)
    yield Headline(f"Whole swing {which}", np.degrees(np.ptp(rocker.angle)), "°")
    yield Headline("Its rocker's peak angular velocity", abs(rocker.velocity).max(), "rad/s")
    peak = abs(rocker.acceleration).max()
    yield Headline("Its rocker's peak angular acceleration", peak, "rad/s²")
    yield Headline("Peak acceleration of that rocker's tip", tip.max(), "m/s²")
    yield Headline("Its least transmission angle", np.degrees(from_line.min()), "°")
