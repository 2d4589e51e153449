"""The figures of the six-bar lesson."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

import fourbar as fb
from fourbar import sixbar
from fourbar.arrays import Reals
from fourbar.report.charts import GREY, RED, blank, canvas, chart, inches
from fourbar.report.drawing import Items, Picture, drawing
from fourbar.report.labels import N_, _, numeral
from fourbar.report.scene import Scene
from fourbar.report.scheme import Scheme
from fourbar.sixbar import Motion, SixBar
from fourbar.sixbar.turning import FullTurn

ANGLE_AXIS = N_(r"Crank angle $\varphi_2$ (°)")
PRINTED = SixBar(0.12, 0.6, 0.6, 0.6, 1.2, 0.8, 0.7, 0.7, 1.0, pivot=1.9 + 0.28j)


def scene(
    six: SixBar = PRINTED, crank_deg: float = 50, assembly: int = 1, bm: float = 0.6
) -> Scene:
    options = sixbar.assemblies(six, np.radians(crank_deg))
    if not len(options):
        raise fb.LinkageError(f"it cannot be assembled with the crank at {crank_deg:g}°")
    motion = sixbar.sweep(six, np.radians(crank_deg), options[min(assembly, len(options)) - 1], 181)
    (a, b, c, d, e), m = motion.joints, motion.point(4, bm).position
    return Scene(
        motion.phi, [[0j, a, b, c, a], [b, d, six.pivot, e, d], [c, e]], m, m.real, "x of M (m)"
    )


@drawing
def mechanism(six: SixBar, phi: float, angles: Reals, assembly: int, bm: float) -> Items:
    a, b, c, d, e = map(complex, six.joints(phi, angles))
    places = np.array([0, a, b, c, d, e, six.pivot])
    scheme = Scheme(0.72 * abs(places - places[:, None]).max())
    scheme.plate(a, b, c, label="3")
    scheme.plate(six.pivot, d, e, label="6")
    for one, other, number in ((0, a, "2"), (b, d, "4"), (c, e, "5")):
        scheme.line(one, other, style="link")
        scheme.label(0.3 * one + 0.7 * other, number, 1j * (other - one))
    for at, name in zip((a, b, c, d, e), "ABCDE", strict=True):
        scheme.point(at, name, hinge=True)
    scheme.support(0, "O")
    scheme.support(six.pivot, "F")
    scheme.point(b + bm * np.exp(1j * angles[1]), "M")
    scheme.axes(0.2 * six.ab + six.oa, 0.6 * six.ab + six.oa)
    scheme.arc(0, 1, np.angle(a), r"\varphi_2", 13)
    for at, angle, index in zip((a, b, c, six.pivot), angles, "3456", strict=True):
        scheme.line(at, at + (0.35 if abs(angle) > 1 else 0.65) * six.ab)
        scheme.arc(at, 1, angle, rf"\psi_{index}", 20 if abs(angle) > 1 else 52)
    caption = _(
        "The six-bar in assembly {number}, at a crank angle of {phi:g}°. Its two loops are "
        "OABDF and OACEF. Redrawn from the computed pose; the place of M is assumed.",
        number=assembly,
        phi=np.degrees(phi),
    )
    yield Picture("fig01-six-bar", caption, scheme)


@drawing
def iterations(trials: Sequence[Reals], found: Reals) -> Items:
    """Each trial holds ψ3…ψ6 at every step of Newton's method, from its guess on."""
    axes, tables = canvas(_("Step of Newton's method"), _(r"Angle of link 3, $\psi_3$ (°)")), []
    for number, trial in enumerate(trials, 1):
        psi3 = np.angle(np.exp(1j * trial[:, 0]), deg=True)
        axes.plot(psi3, marker="o", markersize=3, label=_("guess {number}", number=number))
        tables.append(pd.DataFrame({"guess": number, "step": range(len(psi3)), "psi3_deg": psi3}))
    axes.hlines(np.degrees(found[:, 0]), 0, len(trials[0]) - 1, GREY, "-", lw=0.6, zorder=1)
    caption = _("Newton's method from several guesses. The thin level lines are the assemblies.")
    yield Picture("extra-newton", caption, axes, pd.concat(tables))


def turns_fully(motion: Motion) -> bool:
    return bool(np.isclose(np.ptp(motion.phi), 2 * np.pi))


def coordinate(
    name: str, axis: str, motion: Motion, pose: Motion, bm: float, remark: str
) -> Picture:
    """M's x or y over `motion`, counted from where it is in `pose`, with both analogues."""
    part = np.real if axis == "x" else np.imag
    m, origin = motion.point(4, bm), pose.point(4, bm).position[0]
    data = pd.DataFrame({"phi2_deg": np.degrees(motion.phi)})
    data[f"{axis}_from_start_m"] = part(m.position - origin)
    data["velocity_m"], data["acceleration_m"] = part(m.velocity), part(m.acceleration)
    labels = (
        f"${axis}_M - {axis}_{{M0}}$",
        rf"$d{axis}_M/d\varphi_2$",
        rf"$d^2{axis}_M/d\varphi_2^2$",
    )
    curves = dict(zip(data.columns[1:], labels, strict=True))
    axes = chart(data, _(ANGLE_AXIS), _("Position and its analogues (m)"), curves)
    axes.lines[1].set_linestyle(":")  # as in the paper
    axes.lines[2].set_linestyle("--")
    if not turns_fully(motion):
        sizes = abs(data.to_numpy()[:, 1:])
        limit = 1.1 * max(sizes[45:-45].max(), sizes[:, 0].max())
        axes.set_ylim(-limit, limit)
        remark += " " + _("At both ends the analogues grow without bound, and leave the plot.")
    caption = _(
        "The {axis} coordinate of M and its analogues, for an assumed BM = {bm:g} m.",
        axis=axis,
        bm=bm,
    )
    return Picture(name, f"{caption} {remark}", axes, data)


@drawing
def point(axis: str, motion: Motion, pose: Motion, bm: float, assembly: int) -> Items:
    remark = _(
        "Assembly {number}, counted from {phi:g}°.", number=assembly, phi=np.degrees(pose.phi[0])
    )
    yield coordinate(
        "fig02-point-x" if axis == "x" else "extra-point-y", axis, motion, pose, bm, remark
    )


@drawing
def paths(sweeps: Sequence[Motion], bm: float) -> Items:
    axes, tables = canvas(_("$x_M$ (m)"), _("$y_M$ (m)"), 3.5), []
    for number, motion in enumerate(sweeps, 1):
        path = motion.point(4, bm).position
        axes.plot(path.real, path.imag, label=_("assembly {number}", number=number))
        columns = {"phi2_deg": np.degrees(motion.phi), "x_m": path.real, "y_m": path.imag}
        tables.append(pd.DataFrame({"assembly": number, **columns}))
    axes.set_aspect("equal", "datalim")
    caption = _("The path of M in each assembly, for an assumed BM = {bm:g} m.", bm=bm)
    yield Picture("extra-path", caption, axes, pd.concat(tables))


def side_by_side(name: str, caption: str, six: SixBar, phi: float, found: Reals) -> Picture:
    page = inches(6.9)
    across = min(3 if page > 4.5 else 2, len(found))
    down = -(-len(found) // across)
    places = np.array(np.broadcast_arrays(0, six.pivot, *six.joints(phi, found)))
    width, height = (1.06 * np.ptp(part, axis=0).max() for part in (places.real, places.imag))
    shape = np.clip(height / width, 0.4, 1.0)
    figure = blank(page, down * (page / max(across, 2) * shape + 0.3))
    figure.subplots_adjust(0.01, 0.01, 0.99, 1 - 0.28 / figure.get_figheight(), 0.05, 0.3)
    for number, (angles, joints) in enumerate(zip(found, places.T, strict=True), 1):
        axes = figure.add_subplot(down, across, number, aspect="equal")
        o, f, a, b, c, d, e = joints
        x, y = joints.real, joints.imag
        axes.set_xlim((x.min() + x.max() - width) / 2, (x.min() + x.max() + width) / 2)
        axes.set_ylim(y.max() - 0.97 * height, y.max() + 0.03 * height)
        for plate, shade in ((np.array([a, b, c]), "0.55"), (np.array([f, d, e]), "0.85")):
            axes.fill(plate.real, plate.imag, fc=shade, ec="black", linestyle="-", alpha=0.8)
        for bar in np.array([[o, a], [b, d], [c, e]]):
            axes.plot(bar.real, bar.imag, "k-o", ms=3.5, mfc="white")
        axes.plot(x[:2], y[:2], "s", ls="", color=RED, ms=4)
        axes.set_title(rf"{number}:  $\psi_3$ = " + numeral(f"{np.degrees(angles[0]):.1f}°"))
        axes.set_axis_off()
    data = pd.DataFrame(np.degrees(found), columns=[f"psi{i}_deg" for i in range(3, 7)])
    key = _("Link 3 is dark, link 6 light, and squares mark O and F.")
    return Picture(name, f"{caption} {key}", figure, data)


@drawing
def assemblies(six: SixBar, phi: float, found: Reals) -> Items:
    caption = _("Every assembly at a crank angle of {phi:g}°.", phi=np.degrees(phi))
    yield side_by_side("extra-assemblies", caption, six, phi, found)


@drawing
def six_assemblies(six: SixBar, phi: float, found: Reals) -> Items:
    caption = _("One mechanism in six assemblies, with its crank at {phi:g}°.", phi=np.degrees(phi))
    yield side_by_side("extra-six-assemblies", caption, six, phi, found)


@drawing
def branches(sweeps: Sequence[Motion], phi: float) -> Items:
    axes, tables, ends = canvas(_(ANGLE_AXIS), _(r"Angle of link 3, $\psi_3$ (°)"), 3.5), [], []
    for number, motion in enumerate(sweeps, 1):
        x, y = np.degrees([motion.phi, motion.angles[:, 0]])
        axes.plot(x, y, label=_("assembly {number}", number=number))
        tables.append(pd.DataFrame({"assembly": number, "phi2_deg": x, "psi3_deg": y}))
        if not turns_fully(motion):
            ends += [(x[0], y[0]), (x[-1], y[-1])]
    if ends:
        axes.plot(*np.transpose(ends), "o", ls="", color=GREY, ms=5, label=_("two assemblies meet"))
    caption = _(
        "The assemblies that exist at {phi:g}°, each followed as far as it goes.",
        phi=np.degrees(phi),
    )
    yield Picture("extra-branches", caption, axes, pd.concat(tables))


@drawing
def full_turn(found: FullTurn | None, phi: float, bm: float, step: float) -> Items:
    if found is None:
        yield f"No place for $F$ within {30 * step:g} m to either side lets the crank turn fully."
    elif found.boundary is None:
        yield "With this `pivot_x` there is already an assembly whose crank turns fully."
    else:
        x = found.six.pivot.real
        yield f"The crank turns fully with `pivot_x` = {x:g} m. The boundary is at {found.boundary:.4f} m."
        motion, pose = (
            sixbar.sweep(found.six, phi, found.start),
            sixbar.motion(found.six, phi, found.start),
        )
        remark = _("With F moved to x = {x:g} m, the crank turns fully.", x=x)
        yield coordinate("extra-full-turn", "x", motion, pose, bm, remark)
