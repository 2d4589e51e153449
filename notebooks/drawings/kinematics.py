"""The figures and tables of the kinematics lesson."""

import numpy as np
import pandas as pd

import fourbar as fb
from fourbar.arrays import Reals
from fourbar.kinematics import Motion
from fourbar.report.charts import CRANK_AXIS, chart
from fourbar.report.drawing import Items, Picture, Table, drawing
from fourbar.report.labels import N_, _
from fourbar.report.scene import Scene
from fourbar.report.scheme import Scheme
from fourbar.report.tables import Column

POSE = np.radians(125)  # a crank angle at which no two lines hide each other

RANGES = (
    N_("coupler velocity"),
    N_("coupler acceleration"),
    N_("rocker velocity"),
    N_("rocker acceleration"),
)
# Each rate's first figure in the paper, its symbol, its axis and its caption.
RATES = {
    "coupler velocity": (
        5,
        r"$\omega_{AB}/\omega_k$",
        N_("Coupler velocity {symbol} (–)"),
        N_("The coupler's relative angular velocity for ρ = {rho:.4g} and λ = {lam:.4g}."),
    ),
    "rocker velocity": (
        7,
        r"$\omega_h/\omega_k$",
        N_("Rocker velocity {symbol} (–)"),
        N_("The rocker's relative angular velocity for ρ = {rho:.4g} and λ = {lam:.4g}."),
    ),
    "coupler acceleration": (
        9,
        r"$\varepsilon_{AB}/\omega_k^2$",
        N_("Coupler acceleration {symbol} (–)"),
        N_("The coupler's relative angular acceleration for ρ = {rho:.4g} and λ = {lam:.4g}."),
    ),
    "rocker acceleration": (
        11,
        r"$\varepsilon_h/\omega_k^2$",
        N_("Rocker acceleration {symbol} (–)"),
        N_("The rocker's relative angular acceleration for ρ = {rho:.4g} and λ = {lam:.4g}."),
    ),
}


def scene(rho: float = 0.5, lam: float = 2 / 3) -> Scene:
    motion = fb.motion(fb.FourBar.from_ratios(rho, lam), np.radians(np.arange(0, 361, 2)))
    return Scene.of(motion, motion.rocker.velocity, "Rocker speed / crank speed")


def redrawn(rho: float, lam: float) -> str:
    return _(
        "Redrawn from the computed pose, for ρ = {rho:.3g} and λ = {lam:.3g}.", rho=rho, lam=lam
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
    caption = _(
        "The drive and its working parts: crank (1), coupler (2), the two rockers, one behind the "
        "other (3), flexible walls (4), chain curtains (5), removable strips (6) and the bar (7). "
        "{redrawn} The shape and place of parts 4 to 7 are assumed.",
        redrawn=redrawn(rho, lam),
    )
    yield Picture("fig01-drive", caption, scheme)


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
    scheme.line(a, corner + 0.2)
    scheme.line(o2, corner)
    scheme.point(corner, "A'", size=2.5)
    scheme.label(corner + 0.2, "D", 1)
    scheme.point((a + b) / 2, "C")
    for start, end, name in ((o1, a, "r"), (a, (a + b) / 2, "l"), (o2, b, "h")):
        scheme.label((start + end) / 2, name)
    scheme.arc(o1, 1j, -POSE, r"\varphi_k", 20)
    scheme.angle(o1, 1j, o2, r"\varphi_0", 48)
    scheme.angle(o1, o2, a, r"\varphi", 42)
    scheme.angle(a, 1, o2 - a, r"\alpha_1", 28)
    scheme.angle(a, b - a, o2 - a, r"\alpha", 55)
    scheme.angle(a, 1, b - a, r"\gamma", 78)
    scheme.angle(o2, -1j, b - o2, r"\psi", 75)
    caption = _("The triangles behind eqs (1) to (5); the starting pose is dashed.")
    yield Picture("fig03-angles", f"{caption} {redrawn(rho, lam)}", scheme)


@drawing
def directions(rho: float, lam: float) -> Items:
    pose = fb.motion(fb.FourBar.from_ratios(rho, lam), POSE)
    scheme = Scheme(pose.linkage.ground)
    o1, a, b, o2 = scheme.linkage(pose)
    foot = o2 * (a / o2).real
    scheme.line(foot, o1, o2)
    scheme.line(foot, a, o2)
    scheme.line(o2, o2 - 1j * lam)
    scheme.point(foot, "A''", size=2.5)
    scheme.angle(o1, o2, a, r"\varphi", 24)
    scheme.angle(o2, -o2, -1j, r"\psi_0", 26)
    scheme.angle(o2, a - o2, b - o2, r"\psi_2", 44)
    scheme.angle(o2, -o2, a - o2, r"\psi_1", 88)
    scheme.angle(o2, -1j, b - o2, r"\psi", 68)
    scheme.spin(o1, -1 + 1j, -1, r"\omega_k", 24)
    scheme.spin(o2, 1, pose.rocker.velocity, r"\omega_h", 24)
    scheme.spin(o2, 1, pose.rocker.acceleration, r"\varepsilon_h", 50)
    scheme.spin(a, -1j, pose.coupler.velocity, r"\omega_{AB}", 20)
    scheme.spin(a, -1j, pose.coupler.acceleration, r"\varepsilon_{AB}", 44)
    m, n = pose.coupler.point(0.3), pose.coupler.point(0.68)
    k, l = pose.rocker.point(0.62 * lam), pose.rocker.point(0.88 * lam)
    for point, name in ((m, "M"), (n, "N"), (k, "K"), (l, "L")):
        scheme.point(point.position, name)
    scheme.arrow(m.position, m.velocity, "V_M", 34)
    scheme.arrow(k.position, k.velocity, "v_K", 30)
    scheme.arrow(l.position, l.acceleration, "a_L", 30)
    scheme.arrow(n.position, -a, "a_A", 34)
    scheme.arrow(n.position, a - b, "a_{NA}^n", 34)
    scheme.arrow(n.position, 1j * (b - a) * pose.coupler.acceleration, "a_{NA}^t", 34)
    caption = _(
        "The angles of eq. (6), and the directions of the velocities and accelerations. "
        "{redrawn} Arrows are not to scale.",
        redrawn=redrawn(rho, lam),
    )
    yield Picture("fig04-rates", caption, scheme)


@drawing
def rate(quantity: str, motion: Motion) -> Items:
    """One plot for each row of `motion`, which is that of a family from `from_ratios`."""
    number, symbol, axis, caption = RATES[quantity]
    link, derivative = quantity.split()
    column, values = f"{link}_{derivative}", getattr(getattr(motion, link), derivative)
    phi, psi = np.degrees([motion.crank.angle, motion.rocker.angle])
    for row, rho in enumerate(np.ravel(motion.linkage.crank)):
        data = pd.DataFrame({"phi_deg": phi[row], column: values[row], "psi_deg": psi[row]})
        behind = "psi_deg", _(r"$\psi$ (right axis)"), _(r"Rocker angle $\psi$ (°)")
        curve = {column: _("{symbol} (left axis)", symbol=symbol)}
        axes = chart(data, _(CRANK_AXIS), _(axis, symbol=symbol), curve, behind)
        name = f"fig{number + row:02}-{link}-{derivative}"
        name = name if row < 2 else f"extra-{link}-{derivative}-{row + 1}"
        yield Picture(name, _(caption, rho=rho, lam=motion.linkage.rocker), axes, data)


@drawing
def extremes(motion: Motion) -> Items:
    data = pd.DataFrame({"ρ": np.ravel(motion.linkage.crank)})
    layout = [Column("ρ", data["ρ"])]
    for quantity in RANGES:
        link, derivative = quantity.split()
        values = getattr(getattr(motion, link), derivative)
        data[quantity] = [f"{v.min():.4f} to {v.max():.4f}".replace("-", "−") for v in values]
        layout.append(Column(_("from"), values.min(axis=1), 4, _(quantity)))
        layout.append(Column(_("to"), values.max(axis=1), 4, _(quantity)))
    caption = _("The range of each relative rate, for λ = {lam:.4g}.", lam=motion.linkage.rocker)
    yield Table("extra-extremes", caption, data, layout)


@drawing
def shifted_pivot(linkage: fb.FourBar) -> Items:
    """`linkage` is in millimetres."""
    scheme = Scheme(linkage.ground * 1.15)
    o1, a, b, o2 = scheme.linkage(fb.motion(linkage, 0.0), "0")
    scheme.axes(max(b.real, o2.real) * 1.2, 0.6 * o2.imag)
    scheme.line(a, o2, label="c")
    scheme.line(o2, o2.real)
    scheme.point(o2.real, "O_2'", size=2.5)
    scheme.label(o2.real / 2, "x_{O_2}", -1j)
    for start, end, name in ((o1, a, "r"), (a, b, "l"), (o2, b, "h")):
        scheme.label((start + end) / 2, name, 1j * (end - start))
    scheme.angle(o2, a - o2, -1j, r"\beta", 36)
    scheme.angle(o2, a - o2, b - o2, r"\psi_0'", 68)
    scheme.angle(o2, -1j, b - o2, r"\psi_0", 135)
    caption = _(
        "The starting pose with the pivot at x = {x:g} mm, for a crank of {r:g} mm, a coupler of "
        "{l:g} mm and a rocker of {h:g} mm. Redrawn from the computed pose.",
        x=o2.real,
        r=linkage.crank,
        l=linkage.coupler,
        h=linkage.rocker,
    )
    yield Picture("fig13-shifted-pivot", caption, scheme)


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
    caption = _("Accelerations of two points of the machine in Fig. 13, at {n:g} rpm.", n=rpm)
    yield Picture("extra-point-accelerations", caption, axes, data)
