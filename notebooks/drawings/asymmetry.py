"""The figures and tables of the asymmetry lesson."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D

import fourbar as fb
from fourbar.arrays import Flags, Reals
from fourbar.kinematics import Motion
from fourbar.report.charts import CRANK_AXIS, chart, panels
from fourbar.report.drawing import Items, Picture, Table, drawing
from fourbar.report.labels import N_, _
from fourbar.report.scene import Scene
from fourbar.report.scheme import Scheme
from fourbar.report.tables import Column, Symbol
from fourbar.stroke import Swing

TURN = np.radians(np.arange(361))
RHO_AXIS = N_(r"Crank over coupler $\rho$ (–)")
DESIGNS = N_("plumb start"), N_("coupler changed"), N_("both changed")


def scene(rho: float = 0.5, lam: float = 2 / 3) -> Scene:
    motion = fb.motion(fb.FourBar.from_ratios(rho, lam), TURN[::2])
    return Scene.of(motion, np.degrees(motion.rocker.angle), "Rocker angle (°)")


def frame(linkage: fb.FourBar) -> str:
    return _("h = {h:g} mm and c = {c:g} mm", h=1000 * linkage.rocker, c=1000 * linkage.pivot.real)


@drawing
def extremes(rhos: Reals, lam: float) -> Items:
    rho = rhos[int(0.7 * len(rhos))]  # a member of the family whose pins do not hide each other
    linkage = fb.FourBar.from_ratios(rho, lam)
    swing, scheme = fb.swing(linkage), Scheme(linkage.ground * 1.1)
    scheme.linkage(fb.motion(linkage, 0.0), "0", ghost=True)
    o1, _a1, b1, o2 = scheme.linkage(fb.motion(linkage, swing.crank_right), "1")
    a2, b2 = scheme.linkage(fb.motion(linkage, swing.crank_left), "2")[1:3]
    scheme.line(fb.motion(linkage, TURN).rocker.point(lam).position, style="path")
    scheme.line(o1, o2, label="d")
    scheme.line(a2.real, b1.real)
    for pin, name in ((b1, "B_1'"), (b2, "B_2'"), (a2, "A_2'")):
        scheme.line(pin, pin.real)
        scheme.point(pin.real, name, size=2.5)
    scheme.angle(o2, -o2, b1 - o2, r"\theta_1", 20)
    scheme.angle(o2, -o2, -1j, r"\mu", 46)
    scheme.angle(o2, -o2, b2 - o2, r"\theta_2", 76)
    scheme.angle(o2, -1j, b1 - o2, r"\psi_1", 62)
    scheme.angle(o2, -1j, b2 - o2, r"\psi_2", 92)
    scheme.arc(o1, 1j, -swing.crank_right, r"\varphi_1", 42)
    scheme.arc(o1, 1j, -swing.crank_left, r"\varphi_2", 22)
    caption = _(
        "The two extreme poses, with the starting pose dashed. "
        "Redrawn from the computed poses, for ρ = {rho:.3g} and λ = {lam:.3g}.",
        rho=rho,
        lam=lam,
    )
    yield Picture("fig02-extremes", caption, scheme)


@drawing
def growth(rho: Reals, lam: float, swing: Swing) -> Items:
    right, left = np.degrees([swing.right, swing.left])
    data = pd.DataFrame({"rho": rho, "psi1_deg": right, "psi2_deg": left, "eta": swing.asymmetry})
    curves = {"psi1_deg": _(r"$\psi_1$, to the right"), "psi2_deg": _(r"$\psi_2$, to the left")}
    ratio = "eta", _(r"$\eta$ (right axis)"), _(r"Asymmetry $\eta = \psi_2/\psi_1$ (–)")
    caption = _("The swing to each side, and their ratio η, for λ = {lam:.4g}.", lam=lam)
    yield Picture(
        "fig03-swing", caption, chart(data, _(RHO_AXIS), _("Swing (°)"), curves, ratio), data
    )


@drawing
def equal_swing(design: fb.FourBar) -> Items:
    ends, scheme = fb.swing(design), Scheme(design.ground * 0.9)
    o1, _a1, b1, o2 = scheme.linkage(fb.motion(design, ends.crank_right), "1")
    a2, b2 = scheme.linkage(fb.motion(design, ends.crank_left), "2")[1:3]
    middle = complex(o2.real, b1.imag)
    scheme.line(a2.real, b1.real)
    scheme.line(o2, o2.real, label="h")
    scheme.line(b2, b1)
    scheme.point(o2.real, "B_0", size=2.5)
    scheme.point(middle, "C", size=2.5)
    for pin, name in ((b1, "B_1'"), (b2, "B_2'")):
        scheme.line(pin, pin.real)
        scheme.point(pin.real, name, size=2.5)
        scheme.label((pin + middle) / 2, "p", 1j)
        scheme.angle(o2, -1j, pin - o2, r"\psi", 70)
    scheme.label(b1 - 0.5j * b1.imag, "e", 1)
    under = -0.16j * o2.imag
    scheme.line(o1, under)
    scheme.line(o2.real + under / 2, o2.real + under)
    scheme.line(o2.real + 0.85 * under, 0.85 * under, label="c")
    scheme.angle(o1, 1, b2, r"\gamma_2", 300 * 0.75 * abs(b2) / abs(o2))
    scheme.angle(o1, 1, b1, r"\gamma_1", 300 * 0.85 * abs(b1) / abs(o2))
    caption = _(
        "The extremes of an equal swing of {psi:g}°, for {frame}. Redrawn from the computed poses.",
        psi=np.degrees(ends.right),
        frame=frame(design),
    )
    yield Picture("fig04-equal-swing", caption, scheme)


@drawing
def designs(*linkages: fb.FourBar) -> Items:
    """The three `DESIGNS`, in metres."""
    curves, rows = pd.DataFrame({"phi_deg": np.degrees(TURN)}), []
    for name, linkage in zip(DESIGNS, linkages, strict=True):
        swing, psi = fb.swing(linkage), np.degrees(fb.motion(linkage, TURN).rocker.angle)
        curves[f"{name.replace(' ', '_')}_psi_deg"] = psi
        right, left, *cranks = np.degrees(list(vars(swing).values()))
        lengths = 1000 * linkage.crank, 1000 * linkage.coupler
        rows.append([name, *lengths, right, left, round(psi[0], 9), *cranks, swing.time_ratio])
    angles = "ψ₁ (°)", "ψ₂ (°)", "ψ at start (°)", "φ₁ (°)", "φ₂ (°)"
    data = pd.DataFrame(rows, columns=["design", "r (mm)", "l (mm)", *angles, "time ratio"])
    layout = [Column(_("design"), map(_, DESIGNS))]
    layout += [
        Column(Symbol(name[0]), data[name], 2, _("lengths (mm)")) for name in ("r (mm)", "l (mm)")
    ]
    symbols = (Symbol(*letters) for letters in ("ψ1", "ψ2", "ψ0", "φ1", "φ2"))
    layout += [
        Column(s, data[name], 2, _("angles (°)")) for s, name in zip(symbols, angles, strict=True)
    ]
    layout.append(Column(_("time ratio"), data["time ratio"], 3))
    caption = _("Three designs for {frame}. The rocker starts at ψ₀.", frame=frame(linkages[0]))
    yield Table("extra-designs", caption, data, layout)

    names = dict(zip(curves.columns[1:], map(_, DESIGNS), strict=True))
    axes = chart(curves, _(CRANK_AXIS), _(r"Rocker angle $\psi$ (°)"), names)
    caption = _("The rocker's angle in the three designs, for {frame}.", frame=frame(linkages[0]))
    yield Picture("extra-equal-swing", caption, axes, curves)


@drawing
def design_map(rhos: Reals, lams: Reals, turns: Flags, eta: Reals, least: Reals) -> Items:
    """`eta` and the `least` transmission angle are given where the crank `turns`."""
    data = pd.DataFrame({"rho": rhos[turns], "lam": lams[turns], "eta": eta})
    data["least_transmission_deg"] = np.degrees(least)
    figure, pair = panels(2, 2, 3.45, 3.3)
    titles = _(r"Asymmetry $\eta$ (–)"), _("Least transmission angle (°)")
    for axes, column, title in zip(pair, data.columns[2:], titles, strict=True):
        values = np.full(rhos.shape, np.nan)
        values[turns] = data[column]
        axes.set(xlabel=_(RHO_AXIS), xlim=rhos[0, [0, -1]], ylim=lams[[0, -1], 0])
        axes.set_ylabel(_(r"Rocker over coupler $\lambda$ (–)"))
        axes.grid(False)
        if turns.any():
            bands = axes.contourf(rhos, lams, values, 8, cmap="Blues")
            figure.colorbar(bands, label=title, location="top")
            axes.contour(rhos, lams, values, 8, colors="white", linewidths=0.4)
        axes.fill_between(
            [0, 1], [0, 1], hatch="///", facecolor="white", edgecolor="grey", zorder=2
        )
    for axes in pair if turns.any() else ():
        axes.contour(rhos, lams, values, [40], colors="black", linestyles="--")
    rule = Line2D([], [], color="black", linestyle="--")
    figure.legend([rule], [_("least transmission angle of 40°")], loc="outside lower center")
    caption = _(
        "Asymmetry and least transmission angle of plumb-start designs. "
        "In the hatched corner the crank cannot turn."
    )
    yield Picture("extra-design-map", caption, figure, data)


@drawing
def action(motions: Sequence[Motion], forces: Sequence[Reals], rpm: float) -> Items:
    """The first two `DESIGNS`, each with the size of its force in O1."""
    peaks = np.array([[m.rocker.acceleration.min(), m.rocker.acceleration.max()] for m in motions])
    data = pd.DataFrame(
        {"design": DESIGNS[:2], "right_rad_s2": peaks[:, 0], "left_rad_s2": peaks[:, 1]}
    )
    data["ratio"], data["force_in_o1_n"] = -peaks[:, 0] / peaks[:, 1], np.max(forces, axis=1)
    group = _("the rocker's peak acceleration (rad/s²)")
    layout = [
        Column(_("design"), map(_, data["design"])),
        Column(_("on the right"), data["right_rad_s2"], 2, group),
        Column(_("on the left"), data["left_rad_s2"], 2, group),
        Column(_("ratio"), data["ratio"], 3),
        Column(_("peak force in O₁ (N)"), data["force_in_o1_n"], 1),
    ]
    caption = _(
        "A plumb start and an equal swing at {n:g} rpm, idle, with the masses of the force paper's rig.",
        n=rpm,
    )
    yield Table("extra-action", caption, data, layout)


@drawing
def equal_action(designs: fb.FourBar, ratio: Reals, estimate: Reals) -> Items:
    data = pd.DataFrame(
        {"coupler_mm": 1000 * designs.coupler, "ratio": ratio, "estimate": estimate}
    )
    curves = {"ratio": _("equal swing"), "estimate": "$(l + r)/(l - r)$"}
    axes = chart(data, _("Coupler $l$ (mm)"), _("Right peak over left peak (–)"), curves)
    axes.axhline(1, color="black", linestyle=":", linewidth=1, label=_("equal action"))
    caption = _(
        "The ratio of the rocker's two peak accelerations, for equal swings with a crank of {r:g} mm "
        "and an ever longer coupler.",
        r=1000 * designs.crank,
    )
    yield Picture("extra-equal-action", caption, axes, data)
