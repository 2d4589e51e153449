"""Part I of the force lesson: the schemes of the machine and of its loads."""

import numpy as np

import fourbar as fb
from drawings.force import guesses, pin_has_weight
from fourbar.experiment.rig import Run
from fourbar.report import captions
from fourbar.report.drawing import Items, Picture, drawing
from fourbar.report.labels import N_, _
from fourbar.report.scheme import SCHEME_POINTS, Scheme, joints
from fourbar.report.statements import Headline

ARROWS = N_("The forces $F_{2x}$ and $F_{2y}$ and the moments are drawn in their positive senses.")
ONE_MOMENT = N_(
    "The forces $F_{2x}$ and $F_{2y}$ and the moment $M_2$ are drawn in their positive senses."
)
SCHEME_ANGLES = np.radians(27 + 9 * np.arange(40))  # the first of them suits the paper's rig


def with_longer_crank(run: Run) -> Run:
    """In the paper's family the coupler follows the crank, so a longer one shows the angles better."""
    rig = run.rig
    if rig.coupler_mm is not None or not rig.is_chain_unit(run.r_mm):
        return run
    longest = 0.35 * min(rig.reach_mm, rig.rocker_mm)
    return rig.run(max(run.r_mm, min(2.5 * run.r_mm, longest)), run.rpm)


def for_schemes(run: Run) -> Run:
    """One pose, in which P₂ is neither on top of a pin nor far out of the picture."""
    poses = with_longer_crank(run).at(SCHEME_ANGLES)
    linkage = poses.motion.linkage
    to_pins = abs(poses.p2 - np.array(joints(poses.motion)[1:3]))
    too_near = np.maximum(0.25 * linkage.coupler - to_pins.min(axis=0), 0)
    too_far = np.maximum(to_pins.max(axis=0) - 1.5 * max(linkage.ground, linkage.coupler), 0)
    return poses.at(SCHEME_ANGLES[np.nanargmin(too_near + too_far)])


def size_of(pose: Run, *others: complex) -> float:
    """What a scheme of this pose must span, with some room for labels."""
    places = np.array([*joints(pose.motion), *others])
    return 1.1 * float(abs(places[:, None] - places).max())


def radius_on(link: complex, size: float, usual: float) -> float:
    """The radius of an angle's arc, in points: the `usual` one, unless that misses a short link."""
    return min(usual, 0.6 * SCHEME_POINTS * abs(link) / size)


def redrawn(name: str, caption: str, scheme: Scheme, pose: Run, key: str = "") -> Picture:
    note = _(
        "Redrawn from the computed pose at {phi:.0f}°, with a crank of {r:.3g} mm.",
        phi=np.degrees(pose.motion.crank.angle),
        r=pose.r_mm,
    )
    return Picture(name, caption, scheme, key=key, note=note)


@drawing
def linkage(run: Run) -> Items:
    yield from guesses(run.rig, [run.r_mm])
    rig, pose = run.rig, for_schemes(run)
    if rig.has_papers_geometry and not (50 <= run.r_mm <= 110 and run.rpm <= 487):
        yield "This run is beyond the paper's rig, which takes cranks of 50 to 110 mm, up to 487 rpm."
    swing = fb.swing(run.motion.linkage)
    yield Headline(
        "Swing of the rocker, from end to end", float(np.degrees(swing.right + swing.left)), "°"
    )

    scheme = Scheme(size := size_of(pose))
    scheme.linkage(pose.at(0.0).motion, "0", ghost=True)
    o1, a, b, o2 = scheme.linkage(pose.motion)
    scheme.axes(1.35 * max(o2.real, b.real), max(0.8 * o2.imag, 1.5 * abs(a)))
    scheme.line(o1, o2, label=r"b\ (4)")
    for start, end, name in ((a, o1, r"r\ (1)"), (a, b, r"l\ (2)"), (o2, b, r"h\ (3)")):
        scheme.label_along(start, end, name)
    if rig.is_chain_unit(run.r_mm):
        scheme.label(o2.real / 2, "c", -1j)
    else:
        scheme.line(o2, o2 - 0.7j * abs(b - o2))
        yield (
            "This machine's rocker does not hang plumb when the crank is upright, "
            "so the paper's formula for the coupler, $l = \\sqrt{r^2 + c^2}$, is left out."
            if rig.coupler_mm is not None
            else "This machine's rocker does not hang plumb when the crank is upright."
        )
    scheme.arc(o1, 1j, -pose.motion.crank.angle, r"\varphi_k", radius_on(a, size, 34))
    scheme.angle(o2, -1j, b - o2, r"\psi", radius_on(b - o2, size, 100))
    scheme.line(a, a + 0.5 * abs(b - a))
    scheme.angle(a, 1, b - a, r"\gamma", 70)
    scheme.spin(o1, -1 + 0.4j, -1, "n_k", 24)
    caption = _("Kinematic diagram of the drive{sign}.", sign=sign_of_gamma(pose))
    caption += " " + _(r"Dashed lines show the position at $\varphi_k$ = 0.")
    parts = {"1": _("crank"), "2": _("coupler"), "3": _("rocker"), "4": _("frame")}
    yield redrawn("fig03-linkage", caption, scheme, pose, captions.key_to_parts(parts))


def sign_of_gamma(pose: Run) -> str:
    slopes_down = np.sin(pose.motion.coupler.angle) < 0
    return " " + _(r"($\gamma$ < 0 as drawn)") if slopes_down else ""


def coupler_loads_as_counted(scheme: Scheme, c2: complex) -> None:
    """In the senses that the equations count as positive."""
    scheme.arrow(c2, 1, "F_{2x}", 34)
    scheme.arrow(c2, 1j, "F_{2y}", 34)
    scheme.spin(c2, -0.45 - 1j, 1, "M_2", 22)


def loaded(pose: Run) -> Scheme:
    p2, c2 = complex(pose.p2), complex(pose.c2.position)
    scheme = Scheme(size_of(pose, p2))
    o1, a, b, o2 = scheme.linkage(pose.motion)
    scheme.line(a, p2, label="r_1")
    scheme.line(b, p2)
    scheme.point(p2, "P_2")
    scheme.point(c2, "C_2")
    coupler_loads_as_counted(scheme, c2)
    scheme.spin(o2, 1j * (b - o2), 1, "M_3", 34)
    scheme.spin(o1, -1 + 0.3j, -1, "M_y", 22)
    return scheme


@drawing
def virtual_work(run: Run) -> Items:
    pose = for_schemes(run)
    scheme, (o1, a, b, o2), p2 = loaded(pose), joints(pose.motion), complex(pose.p2)
    size = size_of(pose, p2)
    scheme.label_along(p2, b, "h_1 = BP_2")
    scheme.arrow(a, -1j * a, r"\delta s_A", 30, "angle")
    # A clockwise nudge of the crank turns each other link the way it really moves.
    coupler_way, rocker_way = np.sign([pose.motion.coupler.velocity, pose.motion.rocker.velocity])
    scheme.arrow(b, 1j * (b - o2) * rocker_way, r"\delta s_B", 30, "angle")
    scheme.arc(o1, a, -0.9, r"\delta\varphi_k", radius_on(a, size, 22))
    scheme.arc(p2, a - p2, 0.3 * coupler_way, r"\delta\varphi_2", 62)
    scheme.arc(o2, b - o2, 0.35 * rocker_way, r"\delta\psi", radius_on(b - o2, size, 56))
    caption = _(
        r"The loads, the virtual displacements (marked $\delta$) and the instant centre $P_2$."
    )
    caption += " " + _(ARROWS)
    yield redrawn("fig04-virtual-work", caption, scheme, pose)


@drawing
def instant_centre(run: Run) -> Items:
    pose = for_schemes(run)
    (o1, a, b, o2), p2 = joints(pose.motion), complex(pose.p2)
    scheme = Scheme(size := size_of(pose, p2))
    scheme.linkage(pose.motion)
    scheme.line(a, p2, label="r_1")
    scheme.line(b, p2)
    scheme.label_along(p2, b, "h_1 = BP_2")
    scheme.point(p2, "P_2")
    scheme.line(a, a + 0.6 * abs(b - a))
    scheme.line(o1, 0.9j * abs(a))
    scheme.line(o2, o2 - 0.7j * abs(b - o2))
    scheme.arc(o1, 1j, -pose.motion.crank.angle, r"\varphi_k", radius_on(a, size, 30))
    scheme.angle(o2, -1j, b - o2, r"\psi", radius_on(b - o2, size, 70))
    scheme.angle(a, 1, b - a, r"\gamma", 75)
    scheme.angle(a, b - a, p2 - a, r"\angle A", 24)
    scheme.angle(b, p2 - b, a - b, r"\angle B", 22)
    at_p2 = pose.motion.crank.angle + pose.motion.rocker.angle
    # Elsewhere in the turn, the triangle's angles are these sums' supplements.
    if np.isclose(np.angle((b - p2) / (a - p2)), at_p2) and ((p2 - a) / a).real > 0:
        scheme.angle(p2, a - p2, b - p2, r"\varphi_k + \psi", 50)
        caption = _(
            r"The triangle $ABP_2$, in which $\angle A$ = 90° − $\varphi_k$ − $\gamma$ "
            r"and $\angle B$ = 90° − $\psi$ + $\gamma${sign}.",
            sign=sign_of_gamma(pose),
        )
    else:
        caption = _("The triangle $ABP_2${sign}.", sign=sign_of_gamma(pose))
    yield redrawn("extra-instant-centre", caption, scheme, pose)


@drawing
def accelerations(run: Run) -> Items:
    pose = for_schemes(run)
    scheme = Scheme(size_of(pose))
    o1, a, b, o2 = scheme.linkage(pose.motion)
    c2, coupler, rocker = pose.c2, pose.motion.coupler, pose.motion.rocker
    scheme.point(c2.position, "C_2")
    scheme.arrow(c2.position, c2.acceleration, "a_{C_2}", 55)
    scheme.arrow(c2.position, a - b, "a_{C_2A}^n", 32)
    scheme.arrow(c2.position, 1j * (b - a) * coupler.acceleration, r"a_{C_2A}^\tau", 32)
    scheme.arrow(a, -a, "a_A", 36)
    scheme.spin(o1, -1 + 0.3j, -1, r"\omega_k", 22)
    scheme.spin(a, 1j + 0.5, coupler.velocity, r"\omega_{AB}", 20)
    scheme.spin(a, 1j + 0.5, coupler.acceleration, r"\varepsilon_{AB}", 46)
    scheme.spin(o2, -1j * (b - o2), rocker.velocity, r"\omega_h", 26)
    scheme.spin(o2, -1j * (b - o2), rocker.acceleration, r"\varepsilon_h", 56)
    caption = _(
        "The directions of the links' angular velocities and accelerations, "
        "and of the acceleration of the coupler's centre of mass $C_2$."
    )
    yield redrawn("fig05-accelerations", caption, scheme, pose)


@drawing
def coupler_loads(run: Run) -> Items:
    pose, mass = for_schemes(run), run.rig.coupler_mass_kg
    (a, b), c2 = joints(pose.motion)[1:3], complex(pose.c2.position)
    force, inertia = complex(pose.f2), complex(-mass * pose.c2.acceleration)
    scheme = Scheme(abs(b - a))
    scheme.line(a, b, style="link")
    scheme.point(a, "A", hinge=True)
    scheme.point(b, "B", hinge=True)
    scheme.point(c2, "C_2")
    per_newton = 110 / max(abs(inertia), abs(force), mass * run.rig.gravity)
    forces = {r"\Phi_2": inertia}
    if run.rig.gravity:
        forces |= {"G_2": force - inertia, "F_2": force}
    for name, vector in forces.items():
        scheme.arrow(c2, vector, name, per_newton * abs(vector))
    tip = inertia * per_newton * abs(b - a) / SCHEME_POINTS
    scheme.line(c2 + 1j * tip.imag, c2 + tip, style="ghost", label=r"\Phi_2^x")
    scheme.line(c2 + tip, c2 + tip.real, style="ghost")  # the tip of F₂ lies on this side
    scheme.line(c2, c2 + 1j * tip.imag, label=r"\Phi_2^y")
    scheme.line(c2, c2 + tip.real)
    scheme.arrow(c2, pose.c2.acceleration, "a_{C_2}", 55, "angle")
    scheme.angle(c2, 1, inertia, r"\alpha", 42)
    scheme.spin(c2, -1 + 1j, -pose.motion.coupler.acceleration, "M_2", 30)
    caption = _(
        r"The loads on the coupler as they act at $n_k$ = {n:g} rpm, with the forces to one scale. "
        r"The inertia force $\Phi_2$ makes the angle $\alpha$ with the $x$ axis.",
        n=run.rpm,
    )
    yield redrawn("fig06-coupler-loads", caption, scheme, pose)


@drawing
def lever_arms(run: Run) -> Items:
    pose = for_schemes(run)
    p2, c2 = complex(pose.p2), complex(pose.c2.position)
    size, corner = size_of(pose, p2), complex(c2.real, p2.imag)
    scheme = Scheme(size)
    o1, a, b, _o2 = scheme.linkage(pose.motion)
    scheme.line(a, p2, b)
    scheme.line(c2, corner, p2, c2)
    for at, name in ((p2, "P_2"), (c2, "C_2"), (corner, "D")):
        scheme.point(at, name)
    coupler_loads_as_counted(scheme, c2)
    scheme.angle(p2, a - p2, c2 - p2, r"\beta", 90)
    scheme.angle(c2, 1j, p2 - c2, r"\eta", 75)
    scheme.line(o1, 0.9j * abs(a))
    scheme.arc(o1, 1j, -pose.motion.crank.angle, r"\varphi_k", radius_on(a, size, 28))
    caption = _("The lever arms $C_2D$ and $DP_2$ about the instant centre $P_2$.")
    yield redrawn("fig07-lever-arms", caption + " " + _(ONE_MOMENT), scheme, pose)


@drawing
def rocker_loads(run: Run) -> Items:
    pose, rig = with_longer_crank(run), run.rig
    # At the end of the swing the weights stand most clear of the rocker.
    pose = pose.at(fb.swing(pose.motion.linkage).crank_right)
    (b, o2), rocker = joints(pose.motion)[2:], pose.motion.rocker
    furthest_mm = max(
        rig.rocker_mm, rig.percussion_mm or 0, rig.bar_centre_mm if rig.bar_mass_kg else 0
    )
    scheme = Scheme(1.2 * furthest_mm / 1000)
    scheme.line(o2, b, style="link")
    scheme.line(o2, o2 - 1j * (rig.rocker_mm / 1000))
    scheme.support(o2, "O_2", 1j)
    scheme.point(b, "B", hinge=True)
    across = -1j * (b - o2) * rocker.acceleration

    def mark(name: str, distance_mm: float) -> complex:
        scheme.line(o2, at := complex(rocker.point(distance_mm / 1000).position))
        scheme.point(at, name)
        return at

    caption = _("The loads on the rocker, as they act in this pose.")
    if not rig.rocker.mass and not rig.rocker.inertia:
        caption = _("The rocker. It has no mass, so it carries no loads of its own.")
    if rig.rocker_mass_kg:
        centre = mark("C_3", rig.rocker_centre_mm)
        if rig.gravity:
            scheme.arrow(centre, -1j, "G_3", 42)
    if rig.percussion_mm:
        scheme.arrow(mark("K", rig.percussion_mm), across, r"\Phi_3^\tau", 42)
        caption += " " + _(
            "The rocker's inertia force acts at $K$, {k:.4g} mm from $O_2$.", k=rig.percussion_mm
        )
    if rig.bar_mass_kg and rig.bar_centre_mm:
        bar = mark("S", rig.bar_centre_mm)
        scheme.arrow(bar, across, r"\Phi_S^\tau", 42)
        if rig.gravity:
            scheme.arrow(bar, -1j, "G_S", 42)
    scheme.angle(o2, -1j, b - o2, r"\psi", 80)
    scheme.spin(o2, 1j * (b - o2), rocker.acceleration, r"\varepsilon_h", 30)
    if pose.m3:
        scheme.spin(o2, -1j * (b - o2), pose.m3, "M_3", 30)
    yield redrawn("fig08-rocker-loads", caption, scheme, pose)


@drawing
def unbalanced_crank(run: Run) -> Items:
    pose = for_schemes(run)
    scheme, (o1, a) = loaded(pose), joints(pose.motion)[:2]
    caption = _("The loads. The pin $A$ has no weight, so it adds nothing to the torque.")
    if pin_has_weight(run.rig):
        scheme.arrow(a, -1j, "G_A", 32)
        scheme.line(a, a.real, o1)
        scheme.point(a.real, "E", size=2.5)
        scheme.point(a, size=8)
        caption = _("The loads, with the weight $G_A$ of the mass at the pin $A$.")
    yield redrawn("fig09-unbalanced-crank", caption + " " + _(ARROWS), scheme, pose)
