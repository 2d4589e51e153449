# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # What torque turns the crank?
#
# The drive of a chain crusher is a four-bar linkage: a motor turns a crank, and a connecting rod,
# the *coupler*, swings a hanging arm, the *rocker*. Even with nothing to crush, the motor must
# fling heavy steel links to and fro. How much torque does that take?
#
# Potapov, Rusan, Sivachenko, Holovnich, Komissarov and Prihodko answered twice. They calculated the
# torque by virtual work, and they measured it on a test rig, for three cranks and three speeds.
# This lesson repeats both halves, under their equation numbers, and then asks why the two answers
# differ. It takes the angles and their rates from the lesson on kinematics.
#
# By the end you will be able to
#
# - turn a problem of motion into one of balance, with d'Alembert's inertia forces;
# - find a driving torque by virtual work, without solving for any joint force;
# - fit a surface through a planned experiment, and test whether it fits;
# - choose a motor and a flywheel for the machine.
#
# ## Notation
#
# | Symbol | Meaning |
# | --- | --- |
# | $O_1$, $O_2$, $A$, $B$ | the fixed pivots of crank and rocker; the pins of the coupler |
# | $r$, $l$, $h$, $b$, $c$ | the lengths of crank, coupler, rocker and frame; the pivots' sideways distance |
# | $\varphi_k$, $\omega_k$, $n_k$ | the crank's angle, **clockwise** from straight up; its speed in rad/s and rpm |
# | $\gamma$, $\omega_{AB}$, $\varepsilon_{AB}$ | the coupler's angle, counter-clockwise from $x$, and its two rates |
# | $\psi$, $\omega_h$, $\varepsilon_h$ | the rocker's angle, counter-clockwise from straight down, and its two rates |
# | $C_2$, $C_3$, $S$ | the centres of mass of coupler, rocker and the cross bar that joins the twin rockers |
# | $m$, $J$, $G$, $\Phi$ | a mass, a moment of inertia, a weight, an inertia force |
# | $P_2$ | the coupler's instant centre |
# | $M_y$ | the torque on the crank |
# | $x_1$, $x_2$ | crank length and speed, scaled to run from −1 to +1 |
#
# ## Setting up
#
# Every figure and every computed number below follows the parameters in the second cell.

# %% jupyter={"source_hidden": true}
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import sympy as sp
from scipy.integrate import odeint
from sympy import acos, cos, pi, sin, sqrt

import fourbar as fb
from fourbar import experiment
from fourbar.experiment.plan import lobe_of
from fourbar.report.algebra import Equations
from fourbar.report.charts import CRANK_AXIS, GREY, RED, blank, canvas, chart, literal
from fourbar.report.notebook import Report, say
from fourbar.report.scene import Scene
from fourbar.report.scheme import Scheme, joints
from fourbar.report.text import plain

# %% tags=["parameters"]
crank_mm = 80  # the run to draw; the paper does not say which it drew, so this is the plan's centre
speed_rpm = 120
reach_mm = 540
rocker_mm = 585
coupler_mass_kg = 7.791
coupler_centre_mm = None  # from A; None takes the paper's value for each crank
coupler_inertia_kgm2 = None  # about its centre; likewise
rocker_mass_kg = 4.696
rocker_centre_mm = 330.5  # from O2
rocker_inertia_kgm2 = 0.736  # about O2
bar_mass_kg = 12.749
bar_centre_mm = 546.4  # from O2
pin_mass_kg = 0.23  # in A
gravity = 9.81
plan_file = None  # your own measurements, in place of the paper's
plan_quantity = "mean"  # what a column named just "torque" holds: "mean" or "peak"
trace_file = None  # your own sensor record, in place of the simulated one
trace_rpm = None  # its speed; None reads it from the file or finds it from the torque
trace_sign = 1  # -1 if your sensor counts clockwise torque as positive
load_nm = 20  # assumed, as are the next two: the working load on the rocker
friction_radius_mm = 1  # friction coefficient times pin radius
fluctuation = 0.05  # the speed ripple that the flywheel may leave
out_dir = "scratch"

# %%
report = Report("force", globals())
globals().update(report.parameters)  # checked, and turned into numbers

# %% [markdown]
# ## The machine
#
# The rig's crank is a disc with a row of holes, and its coupler can be lengthened. For each crank
# the coupler is set to $l = \sqrt{r^2 + c^2}$, so that the rocker hangs plumb when the crank is
# upright. That moves the coupler's centre of mass a little. The paper gives its place for three
# cranks; for any other we follow the straight line through the two nearest.

# %%
couplers = experiment.read_table(report.data("couplers.csv"))


def coupler_body(r_mm):
    nearest = couplers.iloc[np.argsort(abs(couplers.crank_mm - r_mm))[:2]]
    slope, offset = np.polyfit(nearest.crank_mm, nearest[["centre_mm", "inertia_kgm2"]], 1)
    stretch = np.hypot(r_mm, reach_mm) / np.hypot(r_mm, 540)  # the paper's reach is 540 mm
    centre, inertia = (slope * r_mm + offset) * [stretch, stretch**2]
    centre = centre if coupler_centre_mm is None else coupler_centre_mm
    inertia = inertia if coupler_inertia_kgm2 is None else coupler_inertia_kgm2
    return fb.Body(coupler_mass_kg, centre / 1000, inertia)


# %% [markdown]
# A `Body` is a mass, its centre, and its moment of inertia about that centre. The paper gives the
# rocker's inertia about the pivot, so we shift it by the parallel-axis theorem. The bar counts as a
# point mass, and `+` fixes it to the rocker.

# %%
own_inertia = rocker_inertia_kgm2 - rocker_mass_kg * (rocker_centre_mm / 1000) ** 2
if own_inertia < 0:
    raise fb.LinkageError("rocker_inertia_kgm2 is about O2, so it is at least mass × centre²")
rocker_body = fb.Body(rocker_mass_kg, rocker_centre_mm / 1000, own_inertia)
rocker_body += fb.Body(bar_mass_kg, bar_centre_mm / 1000)


# %%
def run(r_mm, rpm, phi):
    """The motion, and the three bodies: the crank (only the pin A counts), coupler and rocker."""
    linkage = fb.FourBar.chain_unit(r_mm / 1000, reach_mm / 1000, rocker_mm / 1000)
    bodies = fb.Body(pin_mass_kg, r_mm / 1000), coupler_body(r_mm), rocker_body
    return fb.motion(linkage, phi, rpm * np.pi / 30), bodies


turn = np.radians(np.arange(3600) / 10)
motion, bodies = run(crank_mm, speed_rpm, turn)

# %% jupyter={"source_hidden": true}
rig = motion.linkage
report.check(
    {"ground": rig.ground * 1000}
    | {f"coupler-{r:g}": run(r, 1, 0)[0].linkage.coupler * 1000 for r in couplers.crank_mm}
)


def tell_coupler_data(cranks):
    if None not in (coupler_centre_mm, coupler_inertia_kgm2):
        return
    for r_mm in sorted(set(cranks) - set(couplers.crank_mm)):
        inside = couplers.crank_mm.min() < r_mm < couplers.crank_mm.max()
        body = coupler_body(r_mm)
        say(
            f"The paper gives no coupler for a crank of {r_mm:g} mm, so its data are "
            f"**{'interpolated' if inside else 'extrapolated'}**: the centre is at "
            f"{1000 * body.centre:.1f} mm, and the inertia is {body.inertia:.4f} kg·m²."
        )


tell_coupler_data([crank_mm])
if "reach_mm" in report.changed and None in (coupler_centre_mm, coupler_inertia_kgm2):
    say("The coupler's data are **extrapolated** to this reach, in proportion to its length.")
if not (50 <= crank_mm <= 110 and speed_rpm <= 487):
    say("This run is beyond the paper's rig, which takes cranks of 50 to 110 mm, up to 487 rpm.")

# %% [markdown]
# The real crank is so short beside the other links that its angles would be hard to see. The
# schemes in this lesson therefore draw a longer one.

# %% jupyter={"source_hidden": true}
drawn_mm = max(crank_mm, min(2.5 * crank_mm, 0.35 * min(reach_mm, rocker_mm)))
pose, drawn_bodies = run(drawn_mm, speed_rpm, np.radians(27))
o1, a, b, o2 = joints(pose)
c2 = pose.coupler.point(drawn_bodies[1].centre)
redrawn = f"Redrawn from the computed pose, with a crank of {drawn_mm:.0f} mm for clarity."

scheme = Scheme(rig.ground * 1.1)
scheme.linkage(run(drawn_mm, speed_rpm, 0.0)[0], "0", ghost=True)
scheme.linkage(pose)
scheme.axes(1.35 * o2.real, 0.8 * o2.imag)
scheme.line(o1, o2, label=r"b\ (4)")
for start, end, name in ((o1, a, r"r\ (1)"), (a, b, r"l\ (2)"), (o2, b, r"h\ (3)")):
    scheme.label(0.4 * start + 0.6 * end, name, (1j if start else -1j) * (end - start))
scheme.label(o2.real / 2, "c", -1j)
scheme.arc(o1, 1j, -pose.crank.angle, r"\varphi_k", 34)
scheme.angle(o2, -1j, b - o2, r"\psi", 100)
scheme.spin(o1, -1 + 0.4j, -1, "n_k", 24)
caption = "Crank (1), coupler (2), rocker (3) and frame (4); the starting pose is dashed."
report.figure(scheme, "fig03-linkage", f"{caption} {redrawn}")

# %% [markdown]
# Here is where we are going. The curve is the torque with which the motor must drive the crank to
# keep its speed steady. Twice a turn it is negative: the moving links then drive the motor.


# %%
def scene(crank_mm, speed_rpm):
    moving, parts = run(crank_mm, speed_rpm, np.radians(np.arange(0, 361, 2)))
    return Scene.of(moving, fb.loads(moving, *parts, gravity).torque, "Driving torque (N·m)")


caption = "The rig in motion, with the torque that drives its crank clockwise."
report.explore(scene, caption, crank_mm=(crank_mm, 20, 650), speed_rpm=(speed_rpm, 10, 487))

# %% [markdown]
# ## Virtual work
#
# Two ideas do the job. **D'Alembert's:** write $F = ma$ as $F - ma = 0$, and call $-ma$ one more
# force. The moving machine is then in balance, like a bridge. **Lagrange's:** if a machine in
# balance is nudged in any way that its joints allow, the forces on it do no net work.
#
# $$\sum_i \delta A_i = 0. \tag{1}$$
#
# Here $\delta A_i$ is the work of one force or moment during the nudge, its *virtual work*.
# The forces inside frictionless joints come in opposite pairs that move together, so they drop
# out. We nudge the crank by $\delta\varphi_k$. The rocker turns by $\delta\psi$ about $O_2$. The
# coupler turns by $\delta\varphi_2$ about its *instant centre* $P_2$, where the lines of crank and
# rocker cross, because $A$ and $B$ each move at right angles to those lines.

# %% jupyter={"source_hidden": true}
p2 = a * (o2 * np.conj(b - o2)).imag / (a * np.conj(b - o2)).imag
inertia_force = -coupler_mass_kg * c2.acceleration
force = inertia_force - 1j * coupler_mass_kg * gravity
rocker_moment = -gravity * rocker_body.mass * rocker_body.centre * np.sin(pose.rocker.angle)
rocker_moment -= (
    rocker_body.inertia + rocker_body.mass * rocker_body.centre**2
) * pose.rocker.acceleration


def loaded_scheme():
    scheme = Scheme(abs(p2) * 1.1)
    scheme.linkage(pose)
    scheme.line(a, p2, label="r_1")
    scheme.line(b, p2)
    scheme.point(p2, "P_2")
    scheme.point(c2.position, "C_2")
    scheme.arrow(c2.position, force.real, "F_{2x}", 34)
    scheme.arrow(c2.position, 1j * force.imag, "F_{2y}", 34)
    scheme.spin(c2.position, -0.45 + 1j, -pose.coupler.acceleration, "M_2", 24)
    scheme.spin(o2, b - o2, rocker_moment, "M_3", 40)
    scheme.spin(o1, -1 + 0.3j, -1, "M_y", 22)
    return scheme


scheme = loaded_scheme()
scheme.label((b + p2) / 2, "h_1 = BP_2", 1)
scheme.arrow(a, -1j * a, r"\delta s_A", 30, "angle")
scheme.arrow(b, 1j * (b - o2), r"\delta s_B", 30, "angle")
scheme.arc(o1, a, -0.6, r"\delta\varphi_k", 32)
scheme.arc(p2, a - p2, 0.3, r"\delta\varphi_2", 62)
scheme.arc(o2, b - o2, 0.2, r"\delta\psi", 110)
caption = "The loads, the virtual displacements (marked δ) and the instant centre."
report.figure(scheme, "fig04-virtual-work", f"{caption} {redrawn}")

# %% [markdown]
# Gather the coupler's loads into a force $F_2$ at its centre and a moment $M_2$, and the rocker's
# into a moment $M_3$. Work is moment times angle. Each moment counts the way its own link is
# nudged: clockwise on the crank, counter-clockwise on the other two. With $M_{P_2}$ for a moment
# about $P_2$,
#
# $$M_y\,\delta\varphi_k + [M_{P_2}(F_{2x}) + M_{P_2}(F_{2y}) + M_2]\,\delta\varphi_2 +
# M_3\,\delta\psi = 0. \tag{2}$$
#
# The pin $A$ belongs to both crank and coupler, so $r\,\delta\varphi_k = r_1\,\delta\varphi_2$,
# where $r_1 = AP_2$. The pin $B$ ties coupler to rocker in the same way, through $h_1 = BP_2$.
# So $\delta\varphi_2 = c_1\,\delta\varphi_k$ and $\delta\psi = c_2\,\delta\varphi_k$, with
#
# $$c_1 = \frac{r}{r_1}, \quad c_2 = \frac{rh_1}{r_1h}, \quad
# r_1 = \frac{l\sin(90° - \psi + \gamma)}{\sin(\varphi_k + \psi)}, \quad
# h_1 = \frac{l\sin(90° - \varphi_k - \gamma)}{\sin(\varphi_k + \psi)},$$
#
# by the law of sines in the triangle $ABP_2$. Dividing eq. (2) by $\delta\varphi_k$ leaves
#
# $$M_y = -c_1[M_{P_2}(F_{2x}) + M_{P_2}(F_{2y}) + M_2] - c_2M_3. \tag{3}$$
#
# ### The loads on the coupler
#
# Inertia forces need accelerations. The centre $C_2$ has that of $A$, a pull toward $A$, and a
# part across the coupler:
#
# $$\mathbf{a}_{C_2} = \mathbf{a}_A + \mathbf{a}_{C_2A}^n + \mathbf{a}_{C_2A}^\tau. \tag{4}$$

# %% jupyter={"source_hidden": true}
scheme = Scheme(rig.ground * 1.1)
scheme.linkage(pose)
scheme.point(c2.position, "C_2")
scheme.arrow(c2.position, c2.acceleration, "a_{C_2}", 55)
scheme.arrow(c2.position, a - b, "a_{C_2A}^n", 32)
scheme.arrow(c2.position, 1j * (b - a) * pose.coupler.acceleration, r"a_{C_2A}^\tau", 32)
scheme.arrow(a, -a, "a_A", 36)
scheme.spin(o1, -1 + 0.3j, -1, r"\omega_k", 22)
scheme.spin(a, 1j + 0.5, pose.coupler.velocity, r"\omega_{AB}", 20)
scheme.spin(a, 1j + 0.5, pose.coupler.acceleration, r"\varepsilon_{AB}", 46)
scheme.spin(o2, b - o2, pose.rocker.velocity, r"\omega_h", 40)
scheme.spin(o2, b - o2, pose.rocker.acceleration, r"\varepsilon_h", 75)
caption = "The directions of the links' rates, and of the acceleration of the coupler's centre."
report.figure(scheme, "fig05-accelerations", f"{caption} {redrawn}")

# %% [markdown]
# The inertia force $\Phi_2 = -m_2\mathbf{a}_{C_2}$ points against that acceleration. Add the weight
# $G_2$ to get $F_2$. The moment $M_2 = -J_{C_2}\varepsilon_{AB}$ resists the coupler's angular
# acceleration in the same way.

# %% jupyter={"source_hidden": true}
scheme = Scheme(abs(b - a))
scheme.line(a, b, style="link")
scheme.point(a, "A", hinge=True)
scheme.point(b, "B", hinge=True)
scheme.point(c2.position, "C_2")
per_newton = 110 / max(abs(inertia_force), abs(force), coupler_mass_kg * gravity)
forces = {r"\Phi_2": inertia_force, "G_2": force - inertia_force, "F_2": force}
for name, vector in forces.items():
    scheme.arrow(c2.position, vector, name, per_newton * abs(vector))
tip = inertia_force * per_newton * abs(b - a) / 270  # the scheme's size spans 270 points
scheme.line(c2.position + 1j * tip.imag, c2.position + tip, style="ghost", label=r"\Phi_2^x")
scheme.line(c2.position + tip, c2.position + tip.real, style="ghost", label=r"\Phi_2^y")
scheme.line(c2.position + 1j * tip.imag, c2.position, c2.position + tip.real)
scheme.arrow(c2.position, c2.acceleration, "a_{C_2}", 55, "angle")
scheme.angle(c2.position, 1, inertia_force, r"\alpha", 42)
scheme.spin(c2.position, -1 + 1j, -pose.coupler.acceleration, "M_2", 30)
caption = f"The loads on the coupler at {speed_rpm:g} rpm, with the forces to one scale."
report.figure(scheme, "fig06-coupler-loads", f"{caption} {redrawn}")

# %% [markdown]
# For their moments about $P_2$, the two components of $F_2$ need lever arms: the height $C_2D$ and
# the width $DP_2$. The paper finds $P_2C_2$ and the angle $\beta$ in the triangle $AP_2C_2$. With
# $\eta = \varphi_k - \beta$, the arms are $C_2D = P_2C_2\cos\eta$ and $DP_2 = P_2C_2\sin\eta$.

# %% jupyter={"source_hidden": true}
scheme = Scheme(abs(p2) * 1.1)
scheme.linkage(pose)
corner = complex(c2.position.real, p2.imag)
scheme.line(a, p2, b)
scheme.line(c2.position, corner, p2, c2.position)
for at, name in ((p2, "P_2"), (c2.position, "C_2"), (corner, "D")):
    scheme.point(at, name)
scheme.arrow(c2.position, force.real, "F_{2x}", 34)
scheme.arrow(c2.position, 1j * force.imag, "F_{2y}", 34)
scheme.angle(p2, a - p2, c2.position - p2, r"\beta", 90)
scheme.angle(c2.position, 1j, p2 - c2.position, r"\eta", 75)
scheme.spin(c2.position, -0.45 + 1j, -pose.coupler.acceleration, "M_2", 24)
scheme.line(o1, 0.6j * abs(a))
scheme.angle(o1, 1j, a, r"\varphi_k", 28)
report.figure(scheme, "fig07-lever-arms", f"The lever arms about the instant centre. {redrawn}")

# %% [markdown]
# ### The loads on the rocker
#
# The rocker is a pendulum. Its weight and the bar's pull it back toward the vertical, and their
# inertia resists its angular acceleration:
#
# $$M_3 = -(m_3 \cdot O_2C_3 + m_S \cdot O_2S)\,g\sin\psi -
# (J_{O_2} + m_S \cdot O_2S^2)\,\varepsilon_h.$$

# %% jupyter={"source_hidden": true}
scheme = Scheme(rig.rocker * 1.4)
scheme.line(o2, b, style="link")
scheme.line(o2, o2 - 1j * rig.rocker)
scheme.support(o2, "O_2", 1j)
scheme.point(b, "B", hinge=True)
for name, index, distance in (("C_3", "3", rocker_centre_mm), ("S", "S", bar_centre_mm)):
    at = pose.rocker.point(distance / 1000).position
    scheme.point(at, name)
    scheme.arrow(at, -1j, f"G_{index}", 42)
    scheme.arrow(at, -1j * (b - o2) * pose.rocker.acceleration, rf"\Phi_{index}^\tau", 42)
scheme.angle(o2, -1j, b - o2, r"\psi", 80)
scheme.spin(o2, 1 - 0.4j, pose.rocker.acceleration, r"\varepsilon_h", 30)
scheme.spin(o2, -1 - 0.4j, rocker_moment, "M_3", 30)
report.figure(scheme, "fig08-rocker-loads", f"Weights and inertia forces on the rocker. {redrawn}")

# %% [markdown]
# ### Checking the formulas
#
# We now type the paper's route into SymPy. `eq.check` evaluates each formula over a turn and
# compares it with the `fourbar` library, which takes another route. Then it proves the formula equal
# to one that SymPy derives. A ✓ means that all agree; a ✗ marks an erratum. First, the numbers:

# %%
moving, (pin, coupler, _) = run(crank_mm, speed_rpm, np.radians(np.arange(360) + 0.5))
centre = moving.coupler.point(coupler.centre)
F2 = coupler.mass * (-1j * gravity - centre.acceleration)
first_moment = (rocker_mass_kg * rocker_centre_mm + bar_mass_kg * bar_centre_mm) / 1000
inertia = rocker_inertia_kgm2 + bar_mass_kg * (bar_centre_mm / 1000) ** 2
moment3 = -first_moment * gravity * np.sin(moving.rocker.angle)
moment3 -= inertia * moving.rocker.acceleration

# %%
r, l, h, s, phi, gamma, psi = sp.symbols("r l h AC_2 varphi_k gamma psi", real=True)
w, w2, e2, Fx, Fy, M2, M3, G_A = sp.symbols("w w_2 e_2 F_2x F_2y M_2 M_3 G_A", real=True)
values = {r: rig.crank, l: rig.coupler, h: rig.rocker, s: coupler.centre}
values |= {phi: moving.crank.angle, gamma: moving.coupler.angle, psi: moving.rocker.angle}
values |= {w: moving.crank.velocity, w2: moving.coupler.velocity, e2: moving.coupler.acceleration}
values |= {Fx: F2.real, Fy: F2.imag, M2: -coupler.inertia * values[e2], M3: moment3}
eq = Equations(report, values | {G_A: pin.mass * gravity})

# %% [markdown]
# SymPy's derivation knows nothing of instant centres. The loop $O_1ABO_2$ must stay closed, and
# that fixes how far coupler and rocker turn for a nudge of the crank. The torque is then minus the
# work of all the loads, each times the displacement of its own point.

# %%
A = r * sp.Matrix([sin(phi), cos(phi)])
along = sp.Matrix([cos(gamma), sin(gamma)])
loop = A + l * along - h * sp.Matrix([sin(psi), -cos(psi)])
ratios = (-loop.jacobian([gamma, psi]).inv(method="ADJ") * loop.diff(phi)).applyfunc(sp.trigsimp)
C2 = A + s * along
shift = C2.diff(phi) + C2.diff(gamma) * ratios[0]
true_torque = -(Fx * shift[0] + Fy * shift[1] + M2 * ratios[0] + M3 * ratios[1])
ratios

# %% [markdown]
# Those two should be the paper's $c_1$ and $c_2$.

# %%
r1 = l * sin(pi / 2 - psi + gamma) / sin(phi + psi)
h1 = l * sin(pi / 2 - phi - gamma) / sin(phi + psi)
c_1, c_2 = r / r1, r * h1 / (r1 * h)
eq.check("c1", c_1, values[w2] / values[w], ratios[0], symbolic=True)
eq.check("c2", c_2, moving.rocker.velocity / values[w], ratios[1], symbolic=True)
eq.check("sine-rule", c_2.subs(gamma, -gamma), moving.rocker.velocity / values[w])

# %% [markdown]
# **An erratum.** In $r_1$ and $h_1$ we have changed the sign of $\gamma$.
# The paper's sines fit a $\gamma$ that is measured
# *downward*, as a drawing suggests. But it takes $\gamma$ from the kinematics paper, and uses it in
# eq. (4), counted upward.
#
# | As printed in the copy used | Corrected |
# | --- | --- |
# | $\sin(90° - \psi - \gamma)$ | $\sin(90° - \psi + \gamma)$ |
# | $\sin(90° - \varphi_k + \gamma)$ | $\sin(90° - \varphi_k - \gamma)$ |
# | $\cos(90° - \varphi_k + \gamma)$, in $P_2C_2$ | $\cos(90° - \varphi_k - \gamma)$ |
#
# From here on we use the corrected signs. Next eq. (4), in $x$ and $y$, and eq. (3) itself. We count
# $F_{2y}$ upward, so the two moments are $F_{2x} \cdot C_2D$ and $-F_{2y} \cdot DP_2$. The paper
# has no minus there: it adds the weight as a positive number, so its $F_{2y}$ counts downward.

# %%
a_x = -r * w**2 * sin(phi) - w2**2 * s * cos(gamma) - e2 * s * sin(gamma)
a_y = -r * w**2 * cos(phi) - w2**2 * s * sin(gamma) + e2 * s * cos(gamma)
eq.check("eq4", a_x + sp.I * a_y, centre.acceleration)
DP2, C2D = A * (r + r1) / r - C2  # from C2 to P2
M_Fx, M_Fy = Fx * C2D, -Fy * DP2
eq3 = -c_1 * (M_Fx + M_Fy + M2) - c_2 * M3
balanced = fb.loads(moving, None, coupler, rocker_body, gravity)
eq.check("eq3", eq3, balanced.torque, true_torque, symbolic=True)

# %% [markdown]
# Two cautions, if you program this yourself. We took the lever arms from coordinates, because the
# paper's arccosine and arctangents lose their signs in some poses; in a pose like Fig. 7 both ways
# agree. And when crank and rocker are parallel, $P_2$ flies off to infinity, and eq. (3) becomes
# zero times infinity. That is why our angles above are odd half degrees. The library uses
# displacements, as SymPy did, and has no such gap.

# %%
P2C2 = sqrt(r1**2 + s**2 - 2 * r1 * s * cos(pi / 2 - phi - gamma))
eta = phi - acos((P2C2**2 + r1**2 - s**2) / (2 * P2C2 * r1))
at = 27  # the pose at 27.5°
one_pose = Equations(report, {key: np.broadcast_to(v, 360)[at] for key, v in values.items()})
one_pose.check("lever-arms", P2C2 * (sin(eta) + sp.I * cos(eta)), eq.value(DP2 + sp.I * C2D)[at])

# %% [markdown]
# ### An unbalanced crank
#
# So far the crank was balanced. The real one carries the pin $A$ with its bearing, of mass $m_A$.
# At a steady speed the pin's inertia force points straight away from $O_1$ and does no work. Its
# weight has the lever arm $O_1E = r\sin\varphi_k$.

# %% jupyter={"source_hidden": true}
scheme = loaded_scheme()
scheme.arrow(a, -1j, "G_A", 32)
scheme.line(a, a.real, o1)
scheme.point(a.real, "E", size=2.5)
scheme.point(a, size=8)
report.figure(scheme, "fig09-unbalanced-crank", f"The loads with a mass in the pin A. {redrawn}")

# %% [markdown]
# That adds one term to eq. (2), with $M_{O_1}(G_A) = G_A\,r\sin\varphi_k$:
#
# $$[M_y + M_{O_1}(G_A)]\,\delta\varphi_k + [M_{P_2}(F_{2x}) + M_{P_2}(F_{2y}) + M_2]\,
# \delta\varphi_2 + M_3\,\delta\psi = 0. \tag{5}$$

# %%
unbalanced = fb.loads(moving, pin, coupler, rocker_body, gravity)
M_GA = G_A * r * sin(phi)
eq.check("eq5", eq3 - M_GA, unbalanced.torque, true_torque + G_A * A[1].diff(phi), symbolic=True)
eq.check("after-eq5", -M_GA - c_1 * (M_Fx - M_Fy - M2) - c_2 * M3, unbalanced.torque)

# %% [markdown]
# **An erratum.** Where the paper solves eq. (5) for $M_y$, two signs in the bracket have flipped.
# (The first would be right for an $F_{2y}$ counted upward, but then eqs (3) and (5) would need it
# too.) The paper's computed values follow eq. (5), so the slip is in the print only.
#
# | As printed in the copy used | Corrected |
# | --- | --- |
# | $M_{P_2}(F_{2x}) - M_{P_2}(F_{2y}) - M_2$ | $M_{P_2}(F_{2x}) + M_{P_2}(F_{2y}) + M_2$ |
#
# ## The torque over a turn
#
# **Mind the sign.** The equations give the torque that drives the crank clockwise. The paper's
# tables hold its negative, the *counter-clockwise* moment; with the other sign, the peaks in its
# Table 4 would be missed by 15 to 33 %. From here to the end of the paper's part, we use the sign
# of its tables.


# %%
def moment(r_mm, rpm, phi=turn):
    moving, parts = run(r_mm, rpm, phi)
    return -fb.loads(moving, *parts, gravity).torque


fine = np.radians(np.arange(36_000) / 100)  # a lobe's mean needs its ends found closely
torque = moment(crank_mm, speed_rpm)
lobes = fb.lobes(moment(crank_mm, speed_rpm, fine))

# %% jupyter={"source_hidden": true}
this_run = f"r = {crank_mm:g} mm at {speed_rpm:g} rpm"
data = pd.DataFrame({"phi_deg": np.degrees(turn), "moment_nm": torque})[::10]
data["balanced_crank_nm"] = -fb.loads(motion, None, *bodies[1:], gravity).torque[::10]
MOMENT_AXIS = r"Counter-clockwise moment $M_y$ (N·m)"
axes = chart(
    data,
    CRANK_AXIS,
    MOMENT_AXIS,
    {"moment_nm": "with $m_A$", "balanced_crank_nm": "balanced crank"},
)
for side, hatch, name in ((np.maximum, "////", "$S_1$"), (np.minimum, "\\\\\\\\", "$S_2$")):
    axes.fill_between(
        data.phi_deg, side(data.moment_nm, 0), hatch=hatch, fc="none", ec=GREY, lw=0.4, label=name
    )
axes.hlines(
    [lobes.mean_positive, lobes.mean_negative], 0, 360, "black", ":", lw=1, label="lobe means"
)
report.figure(axes, "fig10-torque", f"The moment on the crank over one turn, for {this_run}.", data)

# %% [markdown]
# There are two humps a turn, because the links' kinetic energy peaks on both strokes. The areas
# $S_1$ and $S_2$ are work, and they are equal: without friction, a turn costs nothing. So the mean
# over a turn is zero. What the paper calls the *mean* is taken over the positive lobes alone, or
# over the negative ones. Power is $N = M\omega_k$.

# %%
LOBES = {"mean_positive": "positive mean", "mean_negative": "negative mean"}
LOBES |= {"maximum": "maximum", "minimum": "minimum"}
summary = pd.DataFrame({"quantity": LOBES.values(), "moment (N·m)": vars(lobes).values()})
summary["power (W)"] = summary["moment (N·m)"] * motion.crank.velocity
report.table(summary, "extra-lobes", f"Lobe means, peaks and power for {this_run}.")

# %% [markdown]
# ## The experiment
#
# The authors put a torque sensor between the belt drive and the crank, and recorded each run for
# 30 s at 5 kHz. They reduced each record to four numbers: the two lobe means, and the mean of every
# turn's highest and lowest value.
#
# Their records were not published. To show the reduction at work, we simulate one from the model
# and add noise. (Set `trace_file` to use a real record.) Where no speed is given,
# `reduce_trace` finds it from the two humps a turn.

# %%
time = np.arange(30 * 5000) / 5000
if trace_file:
    record = experiment.read_trace(trace_file)
    record["torque"] *= trace_sign
    reduced = experiment.reduce_trace(record, trace_rpm)
else:
    time *= max(1, 20 / speed_rpm)  # a slow crank needs longer for ten turns
    clean = np.interp(time * motion.crank.velocity, turn, torque, period=2 * np.pi)
    noise = np.random.default_rng(0).normal(0, 0.02 * lobes.maximum, len(time))
    record = pd.DataFrame({"time": time, "torque": clean + noise})
    reduced = experiment.reduce_trace(record)

# %% jupyter={"source_hidden": true}
report.record({"samples": len(time)})
model = moment(crank_mm, reduced.rpm, fine)
if trace_file:
    # The record does not say where the crank was, so slide it to where it fits best.
    fit_by_shift = np.array([np.roll(reduced.turn, lag) @ model[::100] for lag in range(360)])
    data = pd.DataFrame(
        {"phi_deg": range(360), "record_nm": np.roll(reduced.turn, fit_by_shift.argmax())}
    )
    data["model_nm"] = model[::100]
    axes = chart(
        data, CRANK_AXIS, MOMENT_AXIS, {"record_nm": "record, mean turn", "model_nm": "model"}
    )
    caption = (
        f"The record {Path(trace_file).name}, averaged over "
        f"{reduced.revolutions} turns and shifted to fit, with the model for r = {crank_mm:g} mm "
        f"at the record's {reduced.rpm:.1f} rpm."
    )
    if -fit_by_shift.min() > 1.02 * fit_by_shift.max():
        say("The record fits the model better upside down. Check `trace_sign`.")
else:
    data = record[time < 180 / speed_rpm].set_axis(["time_s", "simulated_nm"], axis=1)
    data = data[:: len(data) // 700 + 1]
    axes = chart(data, "Time (s)", MOMENT_AXIS, {"simulated_nm": "simulated"})
    axes.lines[0].set_linewidth(0.7)
    axes.set_title("SIMULATED: the model plus noise, not a measurement", color=RED)
    caption = f"Three turns of a simulated sensor record, for {this_run}."
report.figure(axes, "fig12-record", caption, data)

kind = "record" if trace_file else "simulated record"
rows = [["speed (rpm)", reduced.rpm, reduced.rpm if trace_file else speed_rpm]]
model_lobes = vars(fb.lobes(model))
rows += [[f"{LOBES[key]} (N·m)", getattr(reduced, key), v] for key, v in model_lobes.items()]
for side, power in (("positive", reduced.power_positive), ("negative", reduced.power_negative)):
    expected = model_lobes[f"mean_{side}"] * reduced.rpm * np.pi / 30
    rows.append([f"power of the {side} mean (W)", power, expected])
caption = f"The {kind}, reduced over {reduced.revolutions} whole turns. Noise raises the peaks."
report.table(pd.DataFrame(rows, columns=["quantity", kind, "model"]), "extra-record", caption)

# %% [markdown]
# ### The plan
#
# To learn how two factors act together, vary both at once. The paper's plan tries three cranks at
# three speeds, and makes each of the nine runs three times. Each factor is *coded*: its middle
# level becomes 0, and the outer ones −1 and +1. Coefficients of coded factors can be compared
# directly.

# %%
plan = experiment.read_plan(plan_file or report.data("measurements.csv"))
FACTORS = ["r_mm", "n_rpm"]
responses = list(plan.columns[2:])
fits = {name: experiment.fit_plan(plan.dropna(subset=[name]), FACTORS, name) for name in responses}
measured = plan.groupby(FACTORS, sort=False).mean()
lobe = {name: lobe_of(plan[name], plan_quantity) for name in responses}

# %% jupyter={"source_hidden": true}
source = "your plan file" if plan_file else "the paper"
names = {name: LOBES.get(name, name) for name in responses}
levels = fits[responses[0]].levels
table = pd.DataFrame({"factor": ["crank r (mm)", "speed n (rpm)"], "coded": ["x₁", "x₂"]})
table["step"] = levels.step.to_numpy()
for level, heading in ((-1, "at −1"), (0, "at 0"), (1, "at +1")):
    table[heading] = (levels.centre + level * levels.step).to_numpy()
report.table(table, "table1-levels", f"The levels of the factors, from {source}.")

# %% [markdown]
# Each row below is one quantity in one run: the coded levels, the repeats $y$, and their mean. The
# starred columns are the squares, shifted so that they add up to zero. In the paper's plan that
# makes all the columns orthogonal, so that each coefficient can be found by hand, on its own.

# %% jupyter={"source_hidden": true}
coded = ((measured.index.to_frame() - levels.centre) / levels.step).to_numpy()
squares = coded**2 - (coded**2).mean(axis=0)
peaks = [name for name in responses if lobe[name] in ("maximum", "minimum")]
for title, chosen in (
    ("table2-means", [n for n in responses if n not in peaks]),
    ("table3-peaks", peaks),
):
    rows = []
    for number, (_, repeats) in enumerate(plan.groupby(FACTORS, sort=False)):
        columns = np.round([*coded[number], coded[number].prod(), *squares[number]], 3)
        matrix = dict(zip(["x₁", "x₂", "x₁x₂", "x₁*", "x₂*"], columns, strict=True))
        for name in chosen:
            ys = {f"y{i}": y for i, y in enumerate(repeats[name].dropna(), 1)}
            rows.append(
                {
                    "run": number + 1,
                    "quantity": names[name],
                    **matrix,
                    "mean": repeats[name].mean(),
                    **ys,
                }
            )
    if rows:
        table = pd.DataFrame(rows)
        caption = f"The plan and the measured {title[7:]} (torques in N·m), from {source}. x* is x² less its mean."
        report.table(table[[*table.columns.drop("mean"), "mean"]], title, caption, 7)


def by_claim(prefix, table):
    return {f"{prefix}-{name}-{i}": v for name in table for i, v in enumerate(table[name], 1)}


if not plan_file:
    report.check(by_claim("measured", measured))

# %% [markdown]
# ### A surface through the measurements
#
# Least squares fits a second-order polynomial,
# $y = b_0 + b_1x_1 + b_2x_2 + b_{12}x_1x_2 + b_{11}x_1^2 + b_{22}x_2^2$. For the positive and the
# negative mean the paper prints, with more digits than we show,
#
# $$y = 6.037 + 2.791x_1 + 3.794x_2 + 1.667x_1x_2 + 0.569x_1^2 + 0.644x_2^2, \tag{6}$$
#
# $$y = -5.451 - 1.962x_1 - 2.848x_2 - 1.078x_1x_2 - 0.238x_1^2 - 0.532x_2^2. \tag{7}$$
#
# Undoing the coding gives the same surfaces in $r$ (mm) and $n_k$ (rpm):
#
# $$M = 38.04 - 0.6633r - 0.3416n_k + 10^{-3}(3.704rn_k + 2.530r^2 + 0.715n_k^2), \tag{8}$$
#
# $$M = -21.91 + 0.3265r + 0.2388n_k - 10^{-3}(2.396rn_k + 1.061r^2 + 0.591n_k^2). \tag{9}$$
#
# Our own fit follows. It adds each coefficient's standard error, and the chance $p$ of getting so
# large a coefficient from scatter alone. Below 0.05, a term is called significant.

# %% jupyter={"source_hidden": true}
tables = []
for name, fit in fits.items():
    table = pd.DataFrame(
        {"quantity": names[name], "term": ["constant", "x₁", "x₂", "x₁x₂", "x₁²", "x₂²"]}
    )
    table["coded"], table["error"] = fit.coded.to_numpy(), fit.errors.to_numpy()
    table["p"] = [
        "no test" if np.isnan(p) else "<0.001" if p < 0.001 else f"{p:.3f}" for p in fit.p_values
    ]
    table["natural term"], table["natural"] = (
        ["constant", "r", "n", "rn", "r²", "n²"],
        fit.natural.to_numpy(),
    )
    tables.append(table)
report.table(
    pd.concat(tables), "extra-regressions", f"The fitted surfaces, for the data of {source}.", 7
)
if not plan_file:
    up, down = fits["mean_positive"], fits["mean_negative"]
    printed = {6: up.coded, 7: down.coded, 8: up.natural, 9: down.natural}
    report.check({f"eq{n}-{i}": v for n, series in printed.items() for i, v in enumerate(series)})

# %% [markdown]
# A polynomial is easier to read as a map. In the paper's data the bands crowd toward the upper
# right: a longer crank matters more at a higher speed. That is the term $x_1x_2$ at work.

# %% jupyter={"source_hidden": true}
columns = min(2, len(fits))
rows = -(-len(fits) // columns)
figure = blank(3.45 * columns, 2.5 * rows, "constrained")
grid = np.meshgrid(*(np.linspace(plan[f].min(), plan[f].max(), 15) for f in FACTORS))
data = pd.DataFrame({factor: mesh.ravel() for factor, mesh in zip(FACTORS, grid, strict=True)})
for number, (name, fit) in enumerate(fits.items(), 1):
    with warnings.catch_warnings(action="ignore", category=experiment.ExtrapolationWarning):
        data[name] = fit.predict(data)  # a round plan leaves the corners of this square empty
    axes = figure.add_subplot(
        rows, columns, number, xlabel="Crank $r$ (mm)", ylabel="Speed $n_k$ (rpm)"
    )
    bands = axes.contourf(
        *grid,
        data[name].to_numpy().reshape(15, 15),
        8,
        cmap="Blues" if data[name].mean() > 0 else "Blues_r",
    )
    figure.colorbar(bands, label=literal(names[name]) + (" (N·m)" if lobe[name] else ""))
    axes.plot(
        *measured.index.to_frame().to_numpy().T,
        "o",
        ls="",
        mfc="white",
        mec="black",
        ms=4,
        clip_on=False,
    )
    axes.grid(False)
report.figure(figure, "extra-surfaces", "The response surfaces. Circles mark the runs.", data)

with warnings.catch_warnings(record=True, action="always") as caught:
    point = pd.DataFrame({"r_mm": [crank_mm], "n_rpm": [speed_rpm]})
    told = [f"{fit.predict(point)[0]:.4g} ({plain(names[name])})" for name, fit in fits.items()]
outside = " **This run lies outside the plan, so these are extrapolations.**" if caught else ""
say(f"For {this_run}, the surfaces give {', '.join(told)}.{outside}")

# %% [markdown]
# Can the surface be trusted? The repeats tell us how much a measurement scatters by chance, and
# two tests build on that.
#
# - **Cochran's** $G$ is the largest run's variance over the sum of all. If it is below its critical
#   value, no run is unusually noisy.
# - **Fisher's** $F$ compares the surface's misses with the scatter of the repeats. If it is below
#   its critical value, the misses could be chance, and the surface is *adequate*.

# %%
rows = []
for name, fit in fits.items():
    for title, test in (("Cochran", fit.cochran), ("Fisher", fit.fisher)):
        result = {True: "passed", False: "failed", None: f"not made: {test.reason}"}[test.passed]
        rows.append([names[name], title, test.statistic, test.critical, result])
table = pd.DataFrame(rows, columns=["quantity", "test", "statistic", "critical", "result"])
report.table(table, "extra-tests", "Cochran's and Fisher's tests, at the 5 % level.")

# %% jupyter={"source_hidden": true}
if not plan_file:
    report.check(
        {f"fisher-{fit.coded.name}": fit.fisher.statistic for fit in (up, down)}
        | {
            "fisher-critical": up.fisher.critical,
            "adequate": up.fisher.passed and down.fisher.passed,
        }
        | {"cochran": all(fit.cochran.passed for fit in fits.values())}
    )
    say(
        "The two means pass, narrowly. The peaks fail Fisher's test, and the paper rightly prints "
        "no surface for them."
    )

# %% [markdown]
# ## Theory against experiment
#
# The model leaves out friction, play in the joints and much else. The paper gathers all of that
# into *influence coefficients*, by which a designer can multiply the theory:
#
# $$k_{\text{mean}} = \frac{M_{\text{mean}}^{\text{measured}}}{M_{\text{mean}}^{\text{theory}}}, \qquad
# k_{\text{max}} = \frac{M_{\text{max}}^{\text{measured}}}{M_{\text{max}}^{\text{theory}}}. \tag{10}$$

# %%
compared = [name for name in responses if lobe[name]]
by_run = [fb.lobes(moment(r_mm, rpm, fine)) for r_mm, rpm in measured.index]
theory = {name: [getattr(one, lobe[name]) for one in by_run] for name in compared}
theory = pd.DataFrame(theory, measured.index)
k = measured[compared] / theory

# %% jupyter={"source_hidden": true}
tell_coupler_data(set(plan.r_mm) - {crank_mm})
machine_changed = report.changed_groups & {"geometry", "masses"}
if plan_file:
    for name in responses:
        use = (
            f"is compared with the model's {LOBES[lobe[name]]}"
            if lobe[name]
            else "matches no torque of the model in name and sign, and is not compared"
        )
        say(f"The column “{plain(name)}” {use}.")
elif machine_changed:
    say("**The measurements are those of the paper's rig, but the theory is for your machine.**")
if compared:
    rows = [
        [number, *levels, names[name], *(t.loc[levels, name] for t in (measured, theory, k))]
        for number, levels in enumerate(measured.index, 1)
        for name in compared
    ]
    headings = ["run", "r (mm)", "n (rpm)", "quantity", "measured (N·m)", "theory (N·m)", "k"]
    data = pd.DataFrame(rows, columns=headings)
    caption = f"Influence coefficients: the measurements of {source} over the recomputed theory."
    report.table(data, "table4-influence", caption)

    axes = canvas("Size of the moment in theory (N·m)", "Size of the measured moment (N·m)", 3.7)
    for name, marker in zip(compared, "o^sv" * len(compared), strict=False):
        axes.plot(
            abs(theory[name]),
            abs(measured[name]),
            marker=marker,
            ls="",
            mfc="none",
            label=literal(names[name]),
        )
    top = abs(theory).max(axis=None)
    axes.plot([0, top], [0, top], "k-", lw=0.7, label="$k$ = 1")
    axes.plot(
        [0, top], [0, top * k.max(axis=None)], "k--", lw=0.7, label=f"$k$ = {k.max(axis=None):.2f}"
    )
    axes.set(xlim=(0, None), ylim=(0, None))
    report.figure(
        axes,
        "extra-theory-against-experiment",
        "Every run's measurements against the theory.",
        data,
    )
if not plan_file:
    report.check(by_claim("theory", theory) | by_claim("k", k))
    surface = [
        fit.predict(measured.index.to_frame()) / theory[fit.coded.name] for fit in (up, down)
    ]
    largest = {"k-mean": k[responses[:2]], "k-peak": k[responses[2:]], "k-regression": surface}
    report.check({claim: np.max(np.asarray(values)) for claim, values in largest.items()})

# %% [markdown]
# ### Why only “close”?
#
# With the printed masses, the theory column of the paper's Table 4 comes out within 1 %, but not to
# its printed digits. One change removes nearly all of the rest. Let the rocker's *weight* act at
# $h/2$ and the bar's at $h$, keep the inertias as printed, and sample once a degree. That the table
# was computed so is our inference, and the printed values stay the default.
#
# The influence coefficients inherit that difference, and are then rounded to two decimals. In run 6
# the two effects add up to 1.05 %, so that one claim counts as differing, though it is no misprint.


# %%
def inferred(r_mm, rpm):
    moving, parts = run(r_mm, rpm, turn[::10])
    moved = (rocker_mass_kg / 2 + bar_mass_kg) * rocker_mm / 1000 - first_moment
    extra = -moved * gravity * np.sin(moving.rocker.angle)
    return vars(fb.lobes(-fb.loads(moving, *parts, gravity, extra).torque))


# %% jupyter={"source_hidden": true}
if plan_file or machine_changed:
    say("This run has another machine or plan than Table 4, so the comparison is left out.")
else:
    claims = pd.read_csv(report.data("claims.csv"), index_col="id")
    published = (
        claims.published[list(by_claim("theory", theory))].astype(float).to_numpy().reshape(4, -1).T
    )
    variants = {
        "as printed": theory,
        "at h/2 and h (inferred)": pd.DataFrame([inferred(*one) for one in measured.index]),
    }
    rows = []
    for title, variant in variants.items():
        miss = abs(variant.to_numpy() - published)
        share = 100 * miss / abs(published)
        rows.append(
            [
                title,
                miss[:, 2:].max(),
                share[:, 2:].max(),
                np.median(share[:, :2]),
                share[:, :2].max(),
            ]
        )
    headings = [
        "weights",
        "peaks, worst (N·m)",
        "peaks, worst (%)",
        "means, median (%)",
        "means, worst (%)",
    ]
    report.table(
        pd.DataFrame(rows, columns=headings),
        "extra-table4-cause",
        "How far the recomputed theory is from that in the paper's Table 4.",
        2,
    )

# %% [markdown]
# ## Beyond the paper: what explains the gap?
#
# The paper names friction among the things that $k$ stands for. We can test that. Each suspect
# below adds a torque of known shape and unknown size: friction in the four pins, a load that
# resists the rocker, or more inertia on the rocker. A sensor that reads high, or links that are all
# heavier, would scale the whole curve instead.
#
# Friction always opposes the motion, so its sign depends on which way the rig turned. We try both
# ways, and take its torque as proportional to the friction radius.


# %%
def effects(r_mm, rpm):
    moving, parts = run(r_mm, rpm, turn[::10])
    backward = run(r_mm, -rpm, turn[::10])[0]
    load = -np.sign(moving.rocker.velocity)
    base = fb.loads(moving, *parts, gravity).torque
    rough = [fb.loads(m, *parts, gravity, friction_radius=1e-5).torque for m in (moving, backward)]
    loaded = fb.loads(moving, gravity=0, rocker_torque=load).torque
    heavy = fb.loads(moving, rocker=fb.Body(inertia=1)).torque
    return -np.array([base, 100 * (rough[0] - base), 100 * (rough[1] - base), loaded, heavy])


# %% [markdown]
# A fitted parameter always improves the fit to the data that chose it, so that proves nothing. The
# fair test is to leave one run out, choose the size from the others, and see how well the run left
# out is predicted. We do that for every run in turn.


# %%
def left_out_error(predictions):
    """Rows of `predictions` are trial sizes. Returns the rms of k − 1, and the best row."""
    squares = (measured[compared].to_numpy() / np.where(predictions, predictions, 1e-9) - 1) ** 2
    by_run = np.nansum(squares, axis=2)
    chosen = (by_run.sum(axis=1, keepdims=True) - by_run).argmin(axis=0)
    errors = squares[chosen, np.arange(len(chosen))]
    return np.sqrt(np.nanmean(errors)), by_run.sum(axis=1).argmin()


# %% jupyter={"source_hidden": true}
base, *shapes = np.stack([effects(*one) for one in measured.index], axis=1)
friction, friction_backward, working_load, more_inertia = shapes
suspects = {
    "nothing": (None, "", False),
    "pin friction, turning clockwise": (friction, "friction radius {:.1f} mm", False),
    "pin friction, turning counter-clockwise": (
        friction_backward,
        "friction radius {:.1f} mm",
        False,
    ),
    "a load on the rocker, turning clockwise": (working_load, "load {:.1f} N·m", False),
    "more inertia on the rocker": (more_inertia, "inertia {:.2f} kg·m²", False),
    "a common scale": (None, "", True),
    "scale and friction, clockwise": (friction, "friction radius {:.1f} mm", True),
    "scale and friction, counter-clockwise": (friction_backward, "friction radius {:.1f} mm", True),
}
if compared:
    rows = []
    for title, (shape, wording, scaled) in suspects.items():
        # Trial sizes run up to the one whose torque is 40 % of the model's own.
        sizes = (
            np.zeros(1)
            if shape is None
            else np.linspace(0, 0.4, 81) * np.sqrt((base**2).sum() / (shape**2).sum())
        )
        scales = np.arange(0.5, 2, 0.01) if scaled else np.ones(1)
        trials = fb.lobes(base + sizes[:, None, None] * (0 if shape is None else shape))
        trials = np.stack([getattr(trials, lobe[name]) for name in compared], axis=2)
        error, best = left_out_error(np.concatenate([scale * trials for scale in scales]))
        scale, size = scales[best // len(sizes)], sizes[best % len(sizes)]
        words = [f"scale {scale:.2f}" if scaled else "", wording.format(size)]
        rows.append([title, ", ".join(filter(None, words)), 100 * error])
    gaps = pd.DataFrame(rows, columns=["suspect", "best size", "rms error (%)"])
    gaps["gap explained (%)"] = 100 * (1 - (gaps["rms error (%)"] / rows[0][2]) ** 2)
    caption = "The rms of k − 1 on runs left out of the fit, and the share of its square that each suspect removes."
    report.table(gaps, "extra-gap", caption, 3)
    winner, friction_error = (
        gaps.loc[gaps["rms error (%)"].idxmin()],
        gaps["rms error (%)"][1:3].min(),
    )
    say(
        f"The bare model is off by {rows[0][2]:.1f} %, and friction alone leaves {friction_error:.1f} % at best. "
        f"The smallest error, {winner['rms error (%)']:.1f} %, comes with {winner.suspect}."
    )
else:
    say("No column of the plan is a torque, so there is no gap to explain.")

# %% [markdown]
# Friction shifts the whole curve one way, so it enlarges the lobes of one sign and shrinks the
# others. In the paper's data *both* peaks exceed the theory in every run, and friction alone cannot
# do that. More inertia can (the paper's masses come from a CAD model, not from a scale), and so
# could a ripple in the speed. Four numbers a run cannot tell these apart; the raw records could.
#
# ## Beyond the paper: bearings, motor and flywheel
#
# Virtual work hides the joint forces, but bearings are chosen by them. The Newton–Euler method
# finds them: cut the links apart, and balance forces and moments on each. It gives the torque a
# second time, which is a good check. We add an *assumed* working load and pin friction, and go back
# to the sign of the driving torque.

# %%
load = -load_nm * np.sign(motion.rocker.velocity)
working = fb.loads(motion, *bodies, gravity, load, friction_radius_mm / 1000)
pins = working.reactions
assert abs(pins.torque - working.torque).max() < 1e-10 * max(1, abs(working.torque).max())

# %% jupyter={"source_hidden": true}
assumed = f"{this_run}, with an assumed load of {load_nm:g} N·m and friction radius of {friction_radius_mm:g} mm"
curves = {"o1": "$O_1$", "a": "$A$", "b": "$B$", "o2": "$O_2$", "shaking": "shaking force"}
data = pd.DataFrame(
    {"phi_deg": np.degrees(turn)} | {f"{key}_n": abs(getattr(pins, key)) for key in curves}
)[::10]
axes = chart(
    data, CRANK_AXIS, "Size of the force (N)", {f"{key}_n": name for key, name in curves.items()}
)
caption = f"The forces in the four joints, and the shaking force on the frame, for {assumed}."
report.figure(axes, "extra-joint-forces", caption, data)

# %% [markdown]
# The *shaking force* is what the mechanism does to its frame, apart from its steady weight. The
# steps in the joint forces come where the rocker turns back, and the load with it.
#
# A motor is chosen by three numbers. The peak torque must not stall it. The root-mean-square torque
# sets how hot it gets. The mean power is what you pay for.

# %%
cases = {"idle, no friction": -torque, "working": working.torque}
duties = {case: vars(fb.duty(curve, motion.crank.velocity)) for case, curve in cases.items()}
table = pd.DataFrame(duties).round(9)
quantities = [
    key.replace("_", " ") + (" (W)" if "power" in key else " (N·m)") for key in table.index
]
table.insert(0, "at the crank", quantities)
report.table(table, "extra-motor", f"What the motor must give, for {assumed}.", 4)

# %% [markdown]
# A flywheel lets a motor supply only the mean torque. The wheel takes up the surplus energy
# and gives it back, speeding up and slowing down a little as it does. Add up mean torque less
# needed torque over the crank angle; $\Delta E$ is the range of that sum. For a fluctuation
# $\delta = (\omega_{\text{max}} - \omega_{\text{min}})/\omega_k$ it needs about
# $J_f = \Delta E/(\delta\omega_k^2)$, less the inertia $J(\varphi_k)$ that the linkage has itself,
# which is defined by its kinetic energy, $J\omega^2/2$.
#
# To confirm the size we let the speed go. The kinetic energy $(J_f + J)\,\omega^2/2$ grows by the
# net work, and the product rule turns that into an equation of motion to integrate. Here $Q$ is the
# torque of weights, load and friction, with the friction kept as it was at the steady speed.
#
# $$(J_f + J)\,\frac{d}{d\varphi_k}\frac{\omega^2}{2} + \frac{dJ}{d\varphi_k}\,\frac{\omega^2}{2}
# = M_{\text{motor}} - Q.$$

# %%
omega = motion.crank.velocity
wheel = fb.flywheel(working.torque, omega, fluctuation, working.inertia)
slope_J = 2 * fb.loads(motion, *bodies, gravity=0).torque / omega**2
surplus = working.torque.mean() - (working.torque - slope_J * omega**2 / 2)


def rate(energy, angle):
    J, dJ, net = (np.interp(angle, turn, curve) for curve in (working.inertia, slope_J, surplus))
    return (net - dJ * energy) / (wheel + J)


# %%
start = omega**2 / 2
for _ in range(6):  # adjust the starting speed until the speeds lie evenly about ω_k
    speeds = np.sqrt(2 * odeint(rate, start, turn[::10], rtol=1e-10)[:, 0].clip(0))
    start *= (2 * omega / (speeds.max() + speeds.min())) ** 2

# %% jupyter={"source_hidden": true}
data = pd.DataFrame({"phi_deg": np.degrees(turn[::10]), "speed_rpm": speeds * 30 / np.pi})
axes = chart(data, CRANK_AXIS, "Crank speed (rpm)", {"speed_rpm": "integrated"})
limits = speed_rpm * (1 + np.array([-0.5, 0.5]) * fluctuation)
axes.hlines(limits, 0, 360, RED, "--", lw=1, label="allowed")
caption = f"The crank's speed under a steady motor torque, with a flywheel of {wheel:.3g} kg·m², for {assumed}."
report.figure(axes, "extra-flywheel", caption, data)
say(
    f"For a fluctuation of {100 * fluctuation:g} %, the flywheel needs {wheel:.3f} kg·m². "
    f"The integrated motion fluctuates by {100 * np.ptp(speeds) / omega:.2f} %."
)

# %% [markdown]
# ## Exercises
#
# **1. With a pencil.** Turn the paper's rig ($r = 80$ mm) very slowly, and stop at
# $\varphi_k = 0$. What torque holds the crank there?
#
# <details><summary>Solution</summary>
#
# None. In that pose $A$ and $B$ both move horizontally, so no mass rises or falls, and the weights
# do no virtual work. The 2.88 N·m that the crank needs there at 120 rpm is all inertia.
#
# ```python
# unit = fb.FourBar.chain_unit(0.08, 0.54, 0.585)
# arms = fb.Body(4.696, 0.3305, 0.736 - 4.696 * 0.3305**2) + fb.Body(12.749, 0.5464)
# parts = fb.Body(0.23, 0.08), fb.Body(7.791, 0.2566, 0.299), arms
# still, running = fb.loads(fb.motion(unit, 0.0, speed=[0, 4 * np.pi]), *parts).torque
# assert abs(still) < 1e-12
# print(f"{abs(still):.2f} N·m at rest, {running:.2f} N·m at 120 rpm")
# ```
#
# </details>

# %% [markdown]
# **2. With a few lines of code.** The torque is a part from the weights plus a part from inertia.
# Predict the curve at 240 rpm from those at rest and at 120 rpm. Why does the peak not simply grow
# fourfold?
#
# <details><summary>Solution</summary>
#
# Every acceleration grows with the square of the speed, so the inertia part grows fourfold. The
# weights' part stays as it is: $M_{240} = M_0 + 4(M_{120} - M_0)$. We reuse `unit` and `parts`
# from the first solution.
#
# ```python
# three_speeds = np.array([[0], [120], [240]]) * np.pi / 30
# m0, m120, m240 = fb.loads(fb.motion(unit, turn, three_speeds), *parts).torque
# assert np.allclose(m240, m0 + 4 * (m120 - m0))
# print(f"The peak grows {abs(m240).max() / abs(m120).max():.2f} times")
# ```
#
# </details>

# %% [markdown]
# **3. A design task.** A spring on the rocker can store the energy that the motor otherwise puts in
# and takes back. Which torsion spring, slack with the rocker plumb, gives the paper's rig the least
# rms torque at 120 rpm?
#
# <details><summary>Solution</summary>
#
# Tune the rocker to swing by itself at the crank's speed. Its inertia about $O_2$ is 4.5 kg·m², and
# the coupler, moving sideways with $B$, adds 2.7. That calls for $7.2\,\omega_k^2 \approx 1140$
# N·m/rad, less about 100 that gravity supplies. Take this as an upper bound: the coupler's other
# end moves up and down just when the rocker rests, and so stores some of the energy itself.
#
# ```python
# springs = np.arange(0, 2000, 10)
# swinging = fb.motion(unit, turn[::10], 4 * np.pi)
# sprung = fb.loads(swinging, *parts, rocker_torque=-springs[:, None] * swinging.rocker.angle)
# rms = fb.duty(sprung.torque, 4 * np.pi).rms_torque
# assert 0 < springs[rms.argmin()] < 1040 and rms.min() < rms[0] / 2
# print(f"{springs[rms.argmin()]} N·m/rad cuts the rms torque from {rms[0]:.1f} to {rms.min():.1f} N·m")
# ```
#
# </details>

# %% [markdown]
# ## What holds, and what does not
#
# For the paper's own values, the virtual-work method is exact, and so are the run means, the
# regressions and the tests, up to the paper's rounding. The theory in its Table 4 is reproduced
# within 1 %, as the counter-clockwise moment. Two printed formulas need their signs corrected, and
# neither changes a result. The influence coefficients come within 1 % too, all but one, and friction
# alone does not explain them. The photographs and the sensor's record cannot be regenerated.

# %%
report.finish()

# %% [markdown]
# **The paper.** V. A. Potapov, S. I. Rusan, L. A. Sivachenko, A. K. Holovnich, V. V. Komissarov,
# I. V. Prihodko. Theoretical and experimental studies of mechanical characteristics of the chain
# unit drive mechanism. Received 19 September 2024; the copy used does not name its journal. In
# Russian.
