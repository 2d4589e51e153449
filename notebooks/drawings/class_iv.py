"""The figures of the six-bar lesson."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fourbar import sixbar
from fourbar.arrays import Reals, Vectors
from fourbar.report import captions
from fourbar.report.charts import GREY, blank, canvas, chart, inches, lettered
from fourbar.report.drawing import Items, Picture, drawing
from fourbar.report.labels import N_, _, formula, joined
from fourbar.report.lettering import Target
from fourbar.report.pen import Pen
from fourbar.report.scheme import SCHEME_POINTS, Scheme
from fourbar.report.statements import Assumed, Headline
from fourbar.sixbar import Motion, SixBar
from fourbar.sixbar.turning import MOST_STEPS, FullTurn

ANGLE_AXIS = N_(r"Crank angle $\varphi_2$ (°)")
LINK_3_AXIS = N_(r"Angle of link 3, $\psi_3$ (°)")
NEAR_A_LIMIT = 45  # poses at each end of a sweep, whose rates would flatten the rest of a plot
PANEL_MARGIN = 19  # points round an assembly, for its supports and their letters
TITLE_HEIGHT = 18  # points above it, for its own letter


@drawing
def choices(
    given_assembly: float | None, count: int, given_bm: float | None, bm: float, used_bm: float
) -> Items:
    """What the paper leaves open, unless the user has settled it."""
    if given_assembly is None and count > 1:
        yield Assumed(f"Assembly 1 of the {count} is followed. Set assembly for another one.")
    if used_bm != bm:
        yield Assumed(
            f"The default bm = {bm:g} m lies beyond the bar BD, so the point M is put at the "
            f"bar's middle, {used_bm:g} m from B. Set bm for another place."
        )
    elif given_bm is None:
        yield Assumed(f"The point M lies {bm:g} m from B. Set bm for another place.")


def note_on_m(assumed: bool) -> str:
    return _("The place of the point $M$ is assumed.") if assumed else ""


def place_of_m(bm: float, assumed: bool) -> str:
    if assumed:
        return _("$l_{BM}$ = {bm:g} m (assumed)", bm=bm)
    return _("$l_{BM}$ = {bm:g} m", bm=bm)


@drawing
def mechanism(
    six: SixBar, phi: float, angles: Reals, assembly: int, bm: float, assumed: bool
) -> Items:
    a, b, c, d, e = map(complex, six.joints(phi, angles))
    m = b + bm * np.exp(1j * angles[1])
    places = np.array([0, a, b, c, d, e, six.pivot, m])
    width = abs(places - places[:, None]).max()
    span = 0.72 * width
    scheme = Scheme(span)
    scheme.line(b, m)  # which shows where M lies beyond the bar
    scheme.plate(a, b, c, label="3")
    scheme.plate(six.pivot, d, e, label="6")
    for one, other, number in ((0, a, "2"), (b, d, "4"), (c, e, "5")):
        scheme.line(one, other, style="link")
        scheme.label_along(one, other, number)
    for at, name in zip((a, b, c, d, e), "ABCDE", strict=True):
        scheme.point(at, name, hinge=True)
    scheme.support(0, "O")
    scheme.support(six.pivot, "F")
    scheme.point(m, "M")
    scheme.axes(max(0, a.real, b.real, c.real) + 0.08 * width, 0.24 * width)  # past link 3
    scheme.line(a, a + 0.12 * width * a / abs(a))  # the crank is too short to carry its own angle
    scheme.arc(0, 1, np.angle(a), r"\varphi_2", SCHEME_POINTS * abs(a) / span + 22)
    for at, angle, index in zip((a, b, c, six.pivot), angles, "3456", strict=True):
        scheme.line(at, at + (0.08 if abs(angle) > 1 else 0.17) * width)
        scheme.arc(at, 1, angle, rf"\psi_{index}", 20 if abs(angle) > 1 else 58)
    caption = _(
        r"The six-bar linkage in assembly {number}, at $\varphi_2$ = {phi:g}°. "
        "Its two loops are $OABDFO$ and $OACEFO$.",
        number=assembly,
        phi=np.degrees(phi),
    )
    parts = {"2": _("crank"), "3, 6": _("triangular links"), "4, 5": _("bars")}
    note = joined(" ", filter(None, [_("Redrawn from the computed pose."), note_on_m(assumed)]))
    yield Picture("fig01-six-bar", caption, scheme, key=captions.key_to_parts(parts), note=note)


@drawing
def headlines(
    count: int, crank_deg: float, limits: tuple[float, float], motion: Motion, bm: float
) -> Items:
    """`limits` are the ends of the crank's range, in degrees."""
    low, high = limits
    reach = "a full turn" if np.isinf(high) else f"{low:.2f}° to {high:.2f}°".replace("-", "−")
    path = motion.point(4, bm).position
    during = "in one turn" if motion.is_full_turn else "over that range"
    yield Headline(f"Assemblies with the crank at {crank_deg:g}°", count)
    yield Headline("The crank's range in the assembly followed", reach)
    yield Headline(f"Travel of M along x, {during}", np.ptp(path.real), "m")
    yield Headline(f"Travel of M along y, {during}", np.ptp(path.imag), "m")


@drawing
def iterations(trials: Sequence[Reals], found: Reals) -> Items:
    """Each trial holds ψ3…ψ6 at every step of Newton's method, from its guess on."""
    axes, tables = canvas(_("Step of Newton's method"), _(LINK_3_AXIS)), []
    for number, (trial, marker) in enumerate(zip(trials, cycle("os^Dv<>p")), 1):
        psi3 = np.angle(np.exp(1j * trial[:, 0]), deg=True)
        name = _("guess {number}", number=number)
        axes.plot(psi3, marker=marker, ms=4.5, mfc="white", mew=0.8, label=name)
        tables.append(pd.DataFrame({"guess": number, "step": range(len(psi3)), "psi3_deg": psi3}))
    axes.hlines(np.degrees(found[:, 0]), 0, len(trials[0]) - 1, GREY, "-", lw=0.6, zorder=1)
    caption = _(
        r"The angle $\psi_3$ at each step of Newton's method, from several guesses. "
        r"Thin horizontal lines mark $\psi_3$ in each assembly."
    )
    yield Picture("extra-newton", caption, axes, pd.concat(tables))


def coordinate(
    name: str, axis: str, motion: Motion, pose: Motion, bm: float, assumed: bool, remark: str
) -> Picture:
    """M's x or y over `motion`, counted from where it is in `pose`, with both analogues."""
    part = np.real if axis == "x" else np.imag
    m, origin = motion.point(4, bm), pose.point(4, bm).position[0]
    data = pd.DataFrame({"phi2_deg": np.degrees(motion.phi)})
    data[f"{axis}_from_start_m"] = part(m.position - origin)
    data["velocity_m"], data["acceleration_m"] = part(m.velocity), part(m.acceleration)
    tex = f"{axis}_M - {axis}_{{M0}}", rf"d{axis}_M/d\varphi_2", rf"d^2{axis}_M/d\varphi_2^2"
    labels = position, velocity, acceleration = [formula(each) for each in tex]
    curves = dict(zip(data.columns[1:], labels, strict=True))
    axes = chart(data, _(ANGLE_AXIS), _("Position and its analogues (m)"), curves)
    axes.lines[1].set_linestyle(":")  # as in the paper
    axes.lines[2].set_linestyle("--")
    if not motion.is_full_turn:
        sizes = abs(data.to_numpy()[:, 1:])
        limit = 1.1 * max(sizes[NEAR_A_LIMIT:-NEAR_A_LIMIT].max(), sizes[:, 0].max())
        axes.set_ylim(-limit, limit)
        if sizes[[0, -1]].max(axis=1).min() > limit:
            remark += " " + _("At both ends of the crank's range the analogues leave the plot.")
    caption = _(
        "The coordinate {position} of the point $M$, its velocity analogue {velocity} and its "
        "acceleration analogue {acceleration}, for {place}.",
        position=position,
        velocity=velocity,
        acceleration=acceleration,
        place=place_of_m(bm, assumed),
    )
    return Picture(name, caption + " " + remark, axes, data)


@drawing
def point(
    axis: str, motion: Motion, pose: Motion, bm: float, assembly: int, assumed: bool
) -> Items:
    remark = _(
        r"Assembly {number}; {origin} is the value at $\varphi_2$ = {phi:g}°.",
        number=assembly,
        origin=formula(f"{axis}_{{M0}}"),
        phi=np.degrees(pose.phi[0]),
    )
    name = "fig02-point-x" if axis == "x" else "extra-point-y"
    yield coordinate(name, axis, motion, pose, bm, assumed, remark)


@drawing
def paths(sweeps: Sequence[Motion], bm: float, assumed: bool) -> Items:
    axes, tables = canvas(_("$x_M$ (m)"), _("$y_M$ (m)"), 3.5), []
    for number, motion in enumerate(sweeps, 1):
        path = motion.point(4, bm).position
        axes.plot(path.real, path.imag, label=_("assembly {number}", number=number))
        columns = {"phi2_deg": np.degrees(motion.phi), "x_m": path.real, "y_m": path.imag}
        tables.append(pd.DataFrame({"assembly": number, **columns}))
    axes.set_aspect("equal", "datalim")
    caption = _(
        "The path of the point $M$ in each assembly, for {place}.", place=place_of_m(bm, assumed)
    )
    yield Picture("extra-path", caption, axes, pd.concat(tables))


def draw_assembly(axes: Axes, joints: Vectors) -> None:
    """O, F and A to E are in printer's points, as are the axes."""
    o, f, a, b, c, d, e = joints
    pen = Pen(axes, hinge_size=3)  # larger ones would hide the short crank
    for plate, shade in ((np.array([a, b, c, a]), "0.55"), (np.array([f, d, e, f]), "0.85")):
        axes.fill(plate.real, plate.imag, fc=shade, linewidth=0, linestyle="-", alpha=0.8)
        pen.line(plate, "frame")
    for bar in np.array([[o, a], [b, d], [c, e]]):
        pen.line(bar, "link")
    for pivot in (o, f):
        pen.support(pivot, -1j)
    for joint in joints:
        pen.point(joint, 0, hinge=True)
    for pivot, name in ((o, "O"), (f, "F")):
        outward = Target(np.array([pivot]), np.array([pivot - joints.mean()]))
        pen.write(outward, formula(name), "link", joints, axes.get_xlim())


def side_by_side(name: str, caption: str, six: SixBar, phi: float, found: Reals) -> Picture:
    page = inches(6.9) * 72
    across = min(3 if page > 320 else 2, len(found))
    places = np.array(np.broadcast_arrays(0, six.pivot, *six.joints(phi, found)))
    width, height = (np.ptp(part, axis=0).max() for part in (places.real, places.imag))
    if page < 320 and width > 1.5 * height:  # two flat ones in a narrow column would be too small
        across = 1
    panel_width = (page - 4) / across
    places = places * min((panel_width - 2 * PANEL_MARGIN) / width, 130 / height)
    tops = places.imag.max(axis=0) + 4
    needed = tops - np.minimum(places.imag.min(axis=0) - 6, places[:2].imag.min() - PANEL_MARGIN)
    rows = np.maximum.reduceat(needed, np.arange(0, len(found), across))
    whole = rows.sum() + len(rows) * TITLE_HEIGHT
    figure = blank(page / 72, whole / 72)
    grid = figure.add_gridspec(len(rows), across, height_ratios=rows)
    top, between = 1 - TITLE_HEIGHT / whole, TITLE_HEIGHT / rows.mean()
    figure.subplots_adjust(2 / page, 0, 1 - 2 / page, top, 0, between)
    for number, joints in enumerate(places.T):
        axes, middle = figure.add_subplot(grid[number]), (joints.real.min() + joints.real.max()) / 2
        axes.set_xlim(middle - panel_width / 2, middle + panel_width / 2)
        axes.set_ylim(tops[number] - rows[number // across], tops[number])
        axes.set_axis_off()
        draw_assembly(axes, joints)
    data = pd.DataFrame(np.degrees(found), columns=[f"psi{i}_deg" for i in range(3, 7)])
    meanings = [
        _(r"assembly {number}, $\psi_3$ = {psi:.1f}°", number=number, psi=psi)
        for number, psi in enumerate(data["psi3_deg"], 1)
    ]
    caption += " " + _("Link 3 is dark, and link 6 is light.")
    return Picture(name, caption, figure, data, key=lettered(figure.axes, meanings))


@drawing
def assemblies(six: SixBar, phi: float, found: Reals) -> Items:
    caption = _(r"Every assembly at $\varphi_2$ = {phi:g}°.", phi=np.degrees(phi))
    yield side_by_side("extra-assemblies", caption, six, phi, found)


@drawing
def six_assemblies(six: SixBar, phi: float, found: Reals) -> Items:
    caption = _(
        r"A six-bar linkage of other dimensions, which has six assemblies at "
        r"$\varphi_2$ = {phi:g}°.",
        phi=np.degrees(phi),
    )
    picture = side_by_side("extra-six-assemblies", caption, six, phi, found)
    yield replace(picture, note=_("This mechanism is our own example."))


@drawing
def branches(sweeps: Sequence[Motion], phi: float) -> Items:
    axes, tables, ends = canvas(_(ANGLE_AXIS), _(LINK_3_AXIS), 3.5), [], []
    for number, motion in enumerate(sweeps, 1):
        x, y = np.degrees([motion.phi, motion.angles[:, 0]])
        axes.plot(x, y, label=_("assembly {number}", number=number))
        tables.append(pd.DataFrame({"assembly": number, "phi2_deg": x, "psi3_deg": y}))
        if not motion.is_full_turn:
            ends += [(x[0], y[0]), (x[-1], y[-1])]
    if ends:
        axes.plot(*np.transpose(ends), "o", ls="", color=GREY, ms=5, label=_("two assemblies meet"))
    caption = _(
        r"The angle $\psi_3$ against the crank angle, in each assembly that exists at "
        r"$\varphi_2$ = {phi:g}°.",
        phi=np.degrees(phi),
    )
    if ends:
        caption += " " + _("At a dot the assembly meets another one, and the crank must stop.")
    yield Picture("extra-branches", caption, axes, pd.concat(tables))


@drawing
def full_turn(found: FullTurn | None, phi: float, step: float, bm: float, assumed: bool) -> Items:
    if found is None:
        yield (
            f"The crank turns fully at none of the places tried for $F$: up to "
            f"{MOST_STEPS * step:g} m to the left and to the right, in steps of {step:g} m."
        )
    elif found.boundary is None:
        yield "The pivot $F$ need not move: in at least one assembly the crank turns fully."
    else:
        x = found.six.pivot.real
        yield (
            f"With `pivot_x` = {x:g} m there is an assembly whose crank turns fully. "
            f"The boundary is at {found.boundary:.5g} m."
        )
        motion = sixbar.sweep(found.six, phi, found.start)
        pose = sixbar.motion(found.six, phi, found.start)
        remark = _("With the pivot moved to $x_F$ = {x:g} m, the crank turns fully.", x=x)
        yield coordinate("extra-full-turn", "x", motion, pose, bm, assumed, remark)
