"""The figures and tables of the asymmetry lesson."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

import fourbar as fb
from fourbar.arrays import Flags, Reals
from fourbar.kinematics import Motion
from fourbar.report.charts import CRANK_AXIS, chart, contours, lettered, panels
from fourbar.report.drawing import Items, Picture, Table, drawing
from fourbar.report.labels import N_, _, formula, fraction
from fourbar.report.scheme import SCHEME_POINTS, Scheme
from fourbar.report.statements import Assumed, Headline
from fourbar.report.tables import Column, decimals_for
from fourbar.stroke import Swing

TURN = np.radians(np.arange(361))
RHO_AXIS = N_(r"Crank-to-coupler ratio $\rho$ (–)")
DESIGNS = {  # as a CSV file and as a reader has them
    "plumb start": N_("rocker initially vertical"),
    "coupler changed": N_("coupler changed"),
    "both changed": N_("crank and coupler changed"),
}
REDRAWN = N_("Redrawn from the computed poses.")
CLEAREST_RHO = 0.3  # near 0.5 the pins A1 and B2 hide each other
LEGIBLE_RISE = 0.08  # of the frame's length: a smaller e leaves the two couplers on one line
GOOD_TRANSMISSION_DEG = 40  # the textbooks' rule


def frame(linkage: fb.FourBar) -> str:
    """`linkage` is in millimetres, as are all in this module that have a size."""
    return _("$h$ = {h:g} mm and $c$ = {c:g} mm", h=linkage.rocker, c=linkage.pivot.real)


@drawing
def extremes(rhos: Reals, lam: float) -> Items:
    rho = rhos[abs(rhos - CLEAREST_RHO).argmin()]
    linkage = fb.FourBar.from_ratios(rho, lam)
    swing, scheme = fb.swing(linkage), Scheme(linkage.ground)
    scheme.linkage(fb.motion(linkage, 0.0), "0", ghost=True)
    o1, _a1, b1, o2 = scheme.linkage(fb.motion(linkage, swing.crank_right), "1")
    a2, b2 = scheme.linkage(fb.motion(linkage, swing.crank_left), "2")[1:3]
    scheme.line(fb.motion(linkage, TURN).rocker.point(lam).position, style="path")
    scheme.line(o1, o2, label="d")
    scheme.line(a2.real, b1.real)
    for pin, name in ((b1, "B_1'"), (b2, "B_2'"), (a2, "A_2'")):
        scheme.line(pin, pin.real)
        scheme.point(pin.real, name, size=2.5)
    rocker = SCHEME_POINTS * lam / abs(o2)
    scheme.angle(o2, -o2, b1 - o2, r"\theta_1", 0.3 * rocker)
    scheme.angle(o2, -o2, -1j, r"\mu", 0.52 * rocker)
    scheme.angle(o2, -o2, b2 - o2, r"\theta_2", 0.74 * rocker)
    scheme.angle(o2, -1j, b1 - o2, r"\psi_1", 0.68 * rocker)
    scheme.angle(o2, -1j, b2 - o2, r"\psi_2", 0.79 * rocker)
    scheme.arc(o1, 1j, -swing.crank_right, r"\varphi_1", 50)
    scheme.arc(o1, 1j, -swing.crank_left, r"\varphi_2", 36)
    caption = _(
        r"The two extreme poses, for $\rho$ = {rho:.3g} and $\lambda$ = {lam}. "
        "The starting pose is dashed.",
        rho=rho,
        lam=fraction(lam),
    )
    yield Picture("fig02-extremes", caption, scheme, note=_(REDRAWN))


@drawing
def growth(rho: Reals, lam: float, swing: Swing) -> Items:
    right, left = np.degrees([swing.right, swing.left])
    data = pd.DataFrame({"rho": rho, "psi1_deg": right, "psi2_deg": left, "eta": swing.asymmetry})
    curves = {"psi1_deg": _(r"$\psi_1$, to the right"), "psi2_deg": _(r"$\psi_2$, to the left")}
    ratio = "eta", _(r"$\eta$ (right axis)"), _(r"Ratio of swings $\eta = \psi_2/\psi_1$ (–)")
    axes = chart(data, _(RHO_AXIS), _("Swing (°)"), curves, ratio)
    caption = _(
        r"The swing to each side, $\psi_1$ and $\psi_2$, and their ratio $\eta$ against $\rho$, "
        r"for $\lambda$ = {lam}.",
        lam=fraction(lam),
    )
    yield Picture("fig03-swing", caption, axes, data)
    yield Headline(f"Left swing over right swing, at ρ = {rho[-1]:.4g}", swing.asymmetry[-1])


def with_legible_swing(design: fb.FourBar) -> fb.FourBar:
    """`design`, or one on the same frame whose wider swing lets the construction be seen."""
    rocker, reach = design.rocker, design.pivot.real
    legible = np.degrees(np.arccos(max(1 - LEGIBLE_RISE * design.ground / rocker, 0)))
    widest = np.degrees(np.arctan2(reach, rocker))
    angle = np.radians(5 * min(np.ceil(legible / 5), np.floor(0.75 * widest / 5)))
    if angle < fb.swing(design).right + 1e-6:
        return design
    return fb.equal_swing(rocker, reach, angle=angle)


@drawing
def equal_swing(design: fb.FourBar) -> Items:
    wanted, design = design, with_legible_swing(design)
    ends, scheme = fb.swing(design), Scheme(design.ground)
    o1, _a1, b1, o2 = scheme.linkage(fb.motion(design, ends.crank_right), "1")
    a2, b2 = scheme.linkage(fb.motion(design, ends.crank_left), "2")[1:3]
    middle = complex(o2.real, b1.imag)
    scheme.line(a2.real, b1.real)
    scheme.line(o2, o2.real)
    scheme.label_along(o2, b1, "h")
    scheme.line(b2, b1)
    scheme.point(o2.real, "B_0", size=2.5)
    scheme.point(middle, "C", size=2.5)
    per_mm = SCHEME_POINTS / abs(o2)
    for pin, name in ((b1, "B_1'"), (b2, "B_2'")):
        scheme.line(pin, pin.real)
        scheme.point(pin.real, name, size=2.5)
        scheme.angle(o2, -1j, pin - o2, r"\psi", 0.5 * o2.imag * per_mm)
    aside = 0.17 * abs(o2)  # between B1 and the base line there is no room for a letter
    for end in (b1, b1.real):
        scheme.line(end, end + 1.1 * aside)
    scheme.dimension(b1 + aside, b1.real + aside, "e")
    under = -0.17j * abs(o2)
    for foot, depth in ((b2.real, 1.1), (b1.real, 1.1), (o1, 1.7), (o2.real, 1.7)):
        scheme.line(foot, foot + depth * under)
    scheme.dimension(b2.real + under, o2.real + under, "p")
    scheme.dimension(o2.real + under, b1.real + under, "p")
    scheme.dimension(1.6 * under, o2.real + 1.6 * under, "c")
    scheme.angle(o1, -1, a2, r"\gamma_2", 0.8 * abs(a2) * per_mm)
    scheme.angle(o1, 1, b1, r"\gamma_1", 0.87 * abs(b1) * per_mm)
    caption = _(
        r"The two extreme poses for an equal swing of $\psi$ = {psi:g}°, with {frame}. "
        "The point $B_0$ lies straight below $O_2$; it is not the starting place of $B$.",
        psi=np.degrees(ends.right),
        frame=frame(design),
    )
    if design is not wanted:
        caption += " " + _(
            r"For clarity, the swing is drawn wider than the design's $\psi$ = {psi:g}°.",
            psi=np.degrees(fb.swing(wanted).right),
        )
    yield Picture("fig04-equal-swing", caption, scheme, note=_(REDRAWN))


@drawing
def designs(*linkages: fb.FourBar) -> Items:
    """The three `DESIGNS`."""
    curves, rows = pd.DataFrame({"phi_deg": np.degrees(TURN)}), []
    for name, linkage in zip(DESIGNS, linkages, strict=True):
        swing, psi = fb.swing(linkage), np.degrees(fb.motion(linkage, TURN).rocker.angle)
        curves[f"{name.replace(' ', '_')}_psi_deg"] = psi
        right, left, *cranks = np.degrees(list(vars(swing).values()))
        lengths = linkage.crank, linkage.coupler
        rows.append([name, *lengths, right, left, round(psi[0], 9), *cranks, swing.time_ratio])
    lengths_mm = {"r (mm)": "r", "l (mm)": "l"}
    angles = {
        "ψ₁ (°)": r"\psi_1",
        "ψ₂ (°)": r"\psi_2",
        "ψ at start (°)": r"\psi_0",
        "φ₁ (°)": r"\varphi_1",
        "φ₂ (°)": r"\varphi_2",
    }
    data = pd.DataFrame(rows, columns=["design", *lengths_mm, *angles, "time ratio"])
    layout = [Column(_("design"), map(_, DESIGNS.values()))]
    for group, symbols in ((_("lengths (mm)"), lengths_mm), (_("angles (°)"), angles)):
        layout += [Column(formula(tex), data[name], 2, group) for name, tex in symbols.items()]
    layout.append(Column(_("time ratio"), data["time ratio"], 3))
    caption = _(
        r"Three designs for {frame}. The rocker starts at $\psi_0$.", frame=frame(linkages[0])
    )
    yield Table("extra-designs", caption, data, layout)

    names = dict(zip(curves.columns[1:], map(_, DESIGNS.values()), strict=True))
    axes = chart(curves, _(CRANK_AXIS), _(r"Rocker angle $\psi$ (°)"), names)
    caption = _(
        r"The rocker angle $\psi$ with the rocker initially vertical and in the two designs for an "
        "equal swing, for {frame}.",
        frame=frame(linkages[0]),
    )
    yield Picture("extra-equal-swing", caption, axes, curves)


@drawing
def headlines(plumb: fb.FourBar, shortened: fb.FourBar, design: fb.FourBar) -> Items:
    """Lengths get five digits: a change in the fourth can be all that levels the swing."""
    lopsided, kept = fb.swing(plumb), f"with the {plumb.crank:g} mm crank"
    yield Headline(
        f"Plumb start {kept}: swing to the right", np.degrees(lopsided.right).item(), "°"
    )
    yield Headline("Its swing to the left", np.degrees(lopsided.left).item(), "°")
    yield Headline(f"Coupler for an equal swing {kept}", f"{shortened.coupler:.5g}", "mm")
    wanted = f"for an equal swing of {np.degrees(fb.swing(design).right):g}°"
    yield Headline(f"Crank {wanted}", f"{design.crank:.5g}", "mm")
    yield Headline(f"Coupler {wanted}", f"{design.coupler:.5g}", "mm")


@drawing
def design_map(rhos: Reals, lams: Reals, turns: Flags, eta: Reals, least: Reals) -> Items:
    """`eta` and the `least` transmission angle are given where the crank `turns`."""
    data = pd.DataFrame({"rho": rhos[turns], "lam": lams[turns], "eta": eta})
    data["least_transmission_deg"] = np.degrees(least)
    maps = np.full((2, *rhos.shape), np.nan)
    maps[:, turns] = eta, np.degrees(least)
    good = maps[1, turns] > GOOD_TRANSMISSION_DEG
    has_boundary = good.any() and not good.all()

    # Beside the poses that cannot turn, the least angle falls to zero faster than the grid shows.
    last_to_turn = turns & ~np.vstack([turns[:1], turns[:-1]])
    floor = maps[1, last_to_turn].max(initial=0)
    maps[1, ~turns] = 0
    near_rule = abs(maps[1] - GOOD_TRANSMISSION_DEG) < 1
    rule = GOOD_TRANSMISSION_DEG if has_boundary else None

    figure, pair = panels(2, 2, 3.45, 3.1)
    for axes in pair:
        axes.set(xlabel=_(RHO_AXIS), xlim=rhos[0, [0, -1]], ylim=lams[[0, -1], 0])
        axes.set_ylabel(_(r"Rocker-to-coupler ratio $\lambda$ (–)"))
        axes.fill_between([0, 1], [0, 1], hatch="///", fc="white", ec="grey", zorder=2.5)
    grid = np.stack([rhos, lams], axis=-1)
    contours(pair[0], rhos, lams, maps[0], clear_of=grid[~turns | near_rule])
    contours(pair[1], rhos, lams, maps[1], clear_of=grid[~turns], above=floor, dashed=rule)
    caption = _(r"Designs with the rocker initially vertical, for a range of $\rho$ and $\lambda$.")
    if rule:
        pair[0].contour(rhos, lams, maps[1], [rule], colors="black", linestyles="--")
        caption += " " + _("On the dashed line the least transmission angle is 40°.")
    if not turns.all():
        caption += " " + _("In the hatched part the crank cannot turn.")
    key = lettered(pair, [_(r"ratio of swings $\eta$"), _("least transmission angle (°)")])
    yield Picture("extra-design-map", caption, figure, data, key=key)


@drawing
def action(motions: Sequence[Motion], forces: Sequence[float] | None, rpm: float) -> Items:
    """The first two `DESIGNS`, each with its peak force in O1 if its masses are known."""
    peaks = np.array([[m.rocker.acceleration.min(), m.rocker.acceleration.max()] for m in motions])
    names = list(DESIGNS)[:2]
    data = pd.DataFrame({"design": names, "right_rad_s2": peaks[:, 0], "left_rad_s2": peaks[:, 1]})
    data["ratio"], data["force_in_o1_n"] = -peaks[:, 0] / peaks[:, 1], forces or np.nan
    group, decimals = _("the rocker's peak acceleration (rad/s²)"), decimals_for(peaks.flat, 4)
    layout = [
        Column(_("design"), [_(DESIGNS[name]) for name in names]),
        Column(_("on the right"), data["right_rad_s2"], decimals, group),
        Column(_("on the left"), data["left_rad_s2"], decimals, group),
        Column(_("ratio"), data["ratio"], 3),
    ]
    caption = _(
        "The rocker's peak angular accelerations with the rocker initially vertical and with an "
        "equal swing, at $n_k$ = {n:g} rpm.",
        n=rpm,
    )
    if forces is None:
        yield Table("extra-action", caption, data, layout)
        yield (
            "No forces are computed, since the masses are known only for the rocker of the authors' "
            "rig. The force notebook takes your own masses, and the coupler as `coupler_mm`."
        )
        return
    layout.append(Column(_("peak force at $O_1$ (N)"), forces, digits=4))
    caption += " " + _("The last column gives the peak reaction at $O_1$ of the idle machine.")
    note = _("The force is for an idle machine with the masses of the force paper's rig.")
    yield Table("extra-action", caption, data, layout, note=note)
    yield Assumed(
        "The force in O₁ is for an idle machine with the masses of the force paper's rig."
    )


@drawing
def equal_action(designs: fb.FourBar, ratio: Reals, estimate: Reals) -> Items:
    data = pd.DataFrame({"coupler_mm": designs.coupler, "ratio": ratio, "estimate": estimate})
    curves = {"ratio": _("exact"), "estimate": _("estimate $(l + r)/(l - r)$")}
    axes = chart(data, _("Coupler $l$ (mm)"), _("Right peak over left peak (–)"), curves)
    axes.axhline(1, color="black", linestyle=":", linewidth=1)
    caption = _(
        "The ratio of the rocker's two peak accelerations and its estimate $(l + r)/(l - r)$, "
        "for equal swings with $r$ = {r:g} mm and $h$ = {h:g} mm. "
        "The dotted line marks equal peaks.",
        r=designs.crank,
        h=designs.rocker,
    )
    yield Picture("extra-equal-action", caption, axes, data)
