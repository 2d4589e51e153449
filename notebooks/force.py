# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,jupyter,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -kernelspec,-jupytext.text_representation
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
# - compute a driving torque yourself, from the balance of power;
# - turn a problem of motion into one of balance, with d'Alembert's inertia forces;
# - find a driving torque by virtual work, without solving for any joint force;
# - fit a surface through a planned experiment, and test whether it fits;
# - choose a motor and a flywheel, and make the machine need less of both.
#
# It has three parts, of about one sitting each: **I**, the theory; **II**, the experiment; and
# **III**, design, which goes beyond the paper.

# %% [markdown]
# Here is the authors' rig at 120 rpm. The crank is short, and the rocker barely seems to move. But it
# carries 17 kg of steel, and the curve shows how sharply that mass is turned back, twice in every
# turn of the crank. Gravity helps a little, but most of the force for it comes through the coupler.

# %% jupyter={"source_hidden": true}
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import sympy as sp
from sympy import I, acos, cos, pi, sin, sqrt

import fourbar as fb
from fourbar import experiment
from fourbar.experiment import campaign, comparison, design, influence, overlay, ripple
from fourbar.experiment.rig import FINE_TURN, Rig
from fourbar.report.algebra import Equations
from fourbar.report.notebook import Report, say, watch
from fourbar.report.notices import progress
from fourbar.report.project import find_drawings

find_drawings()
from drawings import force as draw
from drawings import (
    force_design,
    force_drive,
    force_experiment,
    force_fits,
    force_gap,
    force_records,
    force_scenes,
    force_schemes,
    force_surfaces,
)

# %%
watch(force_scenes.opening(), "The test rig with its 80 mm crank, and the rocker's acceleration.")

# %% [markdown]
# ## Setting up
#
# Every figure and every computed number below follows these parameters, which start with the paper's
# values. You need not read them now. `report` checks them, saves what `draw` draws, and keeps a ledger
# of the paper's claims.

# %% tags=["parameters"]
crank_mm = 80  # the run to draw; the paper does not say which it drew, so this is the plan's centre
speed_rpm = 120
reach_mm = 540
rocker_mm = 585
coupler_mm = None  # None lets the rocker hang plumb when the crank is upright
pivot_y_mm = None  # the height of O2 above O1; None takes the rocker's length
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
plan_sheet = None  # a workbook's sheet, by name or by number
plan_factors = None  # the headings of factors besides crank and speed; None finds them
plan_levels = None  # the coding, such as {"r_mm": [80, 15]}; None finds it
plan_interactions = 2  # 3 adds the products of three factors
plan_load_nm = 0  # the load on the rocker while your plan and record were measured
plan_turning = "clockwise"  # the way the crank turned then, or "counter-clockwise"
trace_file = None  # your own sensor record, in place of the simulated one
trace_rpm = None  # its speed; None reads it from the file or finds it from the torque
trace_sign = 1  # -1 if your sensor counts clockwise torque as positive
trace_time = None  # a record's columns, by heading or by number, if they are not found
trace_torque = None
trace_unit = None  # the torque's, if the file does not say
trace_rate_hz = None  # samples a second, if the file has no time
trace_sheet = None
trace_speed = None  # the columns of speed and angle; False ignores one
trace_angle = None
trace_zero = None  # what the sensor reads with no torque, in N·m, or "rest"
load_nm = 20  # assumed, as are the next two: the working load on the rocker
friction_radius_mm = 1  # friction coefficient times pin radius
fluctuation = 0.05  # the speed ripple that the flywheel may leave
counterweight_radius_mm = 150  # assumed
out_dir = "scratch"

# %%
report = Report("force", globals())
globals().update(report.parameters)  # checked, and turned into numbers

# %% [markdown]
# ## Part I. The theory
#
# ### The machine
#
# The rig's crank is a disc with a row of holes, and its coupler can be lengthened. For each crank
# the authors set the coupler so that the rocker hangs plumb when the crank is upright. They give
# the coupler's centre of mass and its inertia for three cranks. Any other coupler gets the same
# proportions here, and the page says so.

# %%
rig = Rig.of(report.parameters, experiment.read_table(report.data("couplers.csv")))
run = rig.run(crank_mm, speed_rpm)
pin, coupler, rocker = run.bodies

# %% jupyter={"source_hidden": true}
lengths = {f"coupler-{crank:g}": rig.coupler_length_mm(crank) for crank in rig.couplers.crank_mm}
report.check({"ground": abs(rig.pivot_mm)} | lengths)

# %% [markdown]
# `rig` holds the dimensions and masses, and `run` is the rig with one crank at one speed. Each of its
# three links is a `Body`: a mass, its centre, and its moment of inertia about that centre. Of the
# crank, only the pin $A$ counts, since the disc is balanced. The rocker's body includes the cross
# bar, as a point mass.
#
# The real crank is so short beside the other links that its angles would be hard to see. The
# schemes in this lesson therefore draw a longer one.

# %%
report.show(force_schemes.linkage(run))

# %% [markdown]
# ### The torque from the balance of power
#
# Look at the machine at one instant, when the crank is 60° past upright. The kinematics tell us how
# the coupler moves just then. A vector is a complex number here: its real part points to the right,
# and its imaginary part, marked `j`, points up.

# %%
pose = run.at(np.radians(60))
print(f"The coupler's centre moves at {pose.c2.velocity:.3f} m/s,")
print(f"and accelerates at {pose.c2.acceleration:.2f} m/s².")
print(f"The coupler turns at {pose.motion.coupler.velocity:.3f} rad/s,")
print(f"and gains {pose.motion.coupler.acceleration:.2f} rad/s².")

# %% [markdown]
# How many watts does the coupler take at this instant? On the paper's rig it has a mass of 7.791 kg,
# and a moment of inertia of 0.299 kg·m². It can store energy in three ways.
#
# | The coupler is | Rule | Numbers | Watts |
# | --- | --- | --- | --- |
# | slowing down | mass × acceleration · velocity | 7.791 × (−11.55 × 0.531 + 3.82 × 0.428) | −35.0 |
# | spinning up | inertia × angular acceleration × angular velocity | 0.299 × 9.56 × 1.730 | 4.9 |
# | sinking | weight × upward velocity | 7.791 × 9.81 × (−0.428) | −32.7 |
#
# The sum is negative, so the coupler gives power back. Now the idea of this whole lesson: with no
# friction and no load, **what the links take is what the motor gives**. Add up the three links, and
# divide by the crank's speed, since power is torque times speed. That is the whole program:


# %%
def watts(link, body):
    """The power that goes into one link's speed, spin and height."""
    centre = link.point(body.centre)
    v, a = centre.velocity, centre.acceleration
    speeding_up = body.mass * (a.real * v.real + a.imag * v.imag)
    spinning_up = body.inertia * link.acceleration * link.velocity
    rising = body.mass * rig.gravity * v.imag
    return speeding_up + spinning_up + rising


def driving_torque(moving):
    """What the motor must give to turn the crank clockwise at a steady speed."""
    power = watts(moving.crank, pin) + watts(moving.coupler, coupler) + watts(moving.rocker, rocker)
    return power / moving.crank.velocity


print(f"The coupler takes {watts(pose.motion.coupler, coupler):.1f} W.")
print(f"The motor must give {driving_torque(pose.motion):.3f} N·m.")

# %% [markdown]
# The same function takes a whole turn at once. We use it for a first result: which link asks for
# the torque? This cell is plain Matplotlib, so copy it and change it as you like.

# %%
degrees = np.arange(361)
one_turn = run.at(np.radians(degrees)).motion
crank_speed = one_turn.crank.velocity

plt.figure(figsize=(6, 3), layout="constrained")
plt.plot(degrees, driving_torque(one_turn), "k-", label="all links")
plt.plot(degrees, watts(one_turn.rocker, rocker) / crank_speed, "--", label="rocker and bar")
plt.plot(degrees, watts(one_turn.coupler, coupler) / crank_speed, ":", label="coupler")
plt.xlabel("Crank angle (°)")
plt.ylabel("Driving torque (N·m)")
plt.grid(True)
plt.legend()
plt.show()

# %% [markdown]
# On the paper's rig the rocker with its bar asks for most. Twice a turn the torque is negative: the
# moving links then drive the motor. The library's version of your function is `fb.loads`. It also
# knows outside loads and friction, and we use it from here on.

# %%
from_library = fb.loads(one_turn, pin, coupler, rocker, rig.gravity).torque
print("The library agrees:", np.allclose(driving_torque(one_turn), from_library))

# %% [markdown]
# Try another crank and another speed. Watch the numbers on the axis: the torque grows nearly with
# the square of each.

# %%
report.explore(
    partial(force_scenes.driving, rig),
    "The machine in motion, with the torque that drives its crank clockwise.",
    **force_scenes.sliders_around(run),
)

# %% [markdown]
# The paper reaches the same torque by another route, which needs only a drawing board and a
# calculator. The rest of Part I follows it, with these symbols.

# %% [markdown]
# ### Notation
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
# | $M_y$, $M$ | the torque that drives the crank, clockwise; the counter-clockwise moment, $M = -M_y$ |
# | $x_1$, $x_2$ | crank length and speed, scaled to run from −1 to +1 |

# %% [markdown]
# ### Virtual work
#
# Two ideas do the job. **D'Alembert's:** write $F = ma$ as $F - ma = 0$, and call $-ma$ one more
# force. The moving machine is then in balance, like a bridge. **Lagrange's:** if a machine in
# balance is nudged in any way that its joints allow, the forces on it do no net work.
#
# $$\sum_i \delta A_i = 0. \tag{1}$$
#
# Here $\delta A_i$ is the work of one force or moment during the nudge, its *virtual work*. This is
# your balance of power, multiplied by a short time.
# The forces inside frictionless joints come in opposite pairs that move together, so they drop
# out. We nudge the crank by $\delta\varphi_k$. The rocker turns by $\delta\psi$ about $O_2$. The
# coupler turns by $\delta\varphi_2$ about its *instant centre* $P_2$, where the lines of crank and
# rocker cross, because $A$ and $B$ each move at right angles to those lines.

# %%
report.show(force_schemes.virtual_work(run))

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
# $$c_1 = \frac{r}{r_1}, \qquad c_2 = \frac{rh_1}{r_1h}.$$
#
# Both distances are sides of the triangle $ABP_2$, whose angles follow from those of the links.

# %%
report.show(force_schemes.instant_centre(run))

# %% [markdown]
# The instant centre does not stay there. Twice a turn the crank and the rocker are parallel, and
# their lines do not cross at all. Watch $P_2$ run off to infinity and come back from the other
# side. Just then $c_1$ passes through zero: the coupler shifts without turning.

# %% tags=["lesson"]
watch(force_scenes.instant_centre(run), "The instant centre P₂, and the ratio c₁ = r/r₁.")

# %% [markdown]
# The side opposite $P_2$ is the coupler, so the law of sines gives
#
# $$r_1 = \frac{l\sin(90° - \psi + \gamma)}{\sin(\varphi_k + \psi)}, \qquad
# h_1 = \frac{l\sin(90° - \varphi_k - \gamma)}{\sin(\varphi_k + \psi)}.$$
#
# Dividing eq. (2) by $\delta\varphi_k$ leaves
#
# $$M_y = -c_1[M_{P_2}(F_{2x}) + M_{P_2}(F_{2y}) + M_2] - c_2M_3. \tag{3}$$
#
# ### The loads on the coupler
#
# Inertia forces need accelerations. The centre $C_2$ has that of $A$, a pull toward $A$, and a
# part across the coupler:
#
# $$\mathbf{a}_{C_2} = \mathbf{a}_A + \mathbf{a}_{C_2A}^n + \mathbf{a}_{C_2A}^\tau. \tag{4}$$

# %%
report.show(force_schemes.accelerations(run))

# %% [markdown]
# The inertia force $\Phi_2 = -m_2\mathbf{a}_{C_2}$ points against that acceleration. Add the weight
# $G_2$ to get $F_2$. The moment $M_2 = -J_{C_2}\varepsilon_{AB}$ resists the coupler's angular
# acceleration in the same way. The angle $\alpha$ is the slope of $\Phi_2$, so its components are
# $\Phi_2\cos\alpha$ and $\Phi_2\sin\alpha$.

# %%
report.show(force_schemes.coupler_loads(run))

# %% [markdown]
# For their moments about $P_2$, the two components of $F_2$ need lever arms: the height $C_2D$ and
# the width $DP_2$. The paper finds $P_2C_2$ and the angle $\beta$ in the triangle $AP_2C_2$, by the
# law of cosines:
#
# $$P_2C_2^2 = r_1^2 + AC_2^2 - 2r_1 \cdot AC_2\cos(90° - \varphi_k - \gamma), \qquad
# \cos\beta = \frac{P_2C_2^2 + r_1^2 - AC_2^2}{2r_1 \cdot P_2C_2}.$$
#
# With $\eta = \varphi_k - \beta$, the arms are $C_2D = P_2C_2\cos\eta$ and $DP_2 = P_2C_2\sin\eta$.

# %%
report.show(force_schemes.lever_arms(run))

# %% [markdown]
# ### The loads on the rocker
#
# The rocker is a pendulum. Its weight and the bar's pull it back toward the vertical, and their
# inertia resists its angular acceleration:
#
# $$M_3 = -(m_3 \cdot O_2C_3 + m_S \cdot O_2S)\,g\sin\psi -
# (J_{O_2} + m_S \cdot O_2S^2)\,\varepsilon_h.$$
#
# Mind where the rocker's inertia force acts. Its part along the rocker has no moment about $O_2$. The
# part across it, $\Phi_3^\tau$, has the size $m_3 \cdot O_2C_3 \cdot \varepsilon_h$, but
# the outer parts accelerate more than the inner ones. To have the moment $J_{O_2}\varepsilon_h$, it
# must act beyond $C_3$, in the *centre of percussion* $K$, with $O_2K = J_{O_2}/(m_3 \cdot O_2C_3)$.

# %%
report.show(force_schemes.rocker_loads(run))

# %% [markdown]
# Here are all the inertia forces in motion, to one scale. They are largest at the ends of the swing,
# where the rocker stands still for an instant. They then point outward, and do little work. The torque
# peaks in between, where both force and speed are large.

# %% tags=["lesson"]
watch(force_scenes.inertia_forces(run), "The inertia forces of coupler, rocker and bar.")

# %% [markdown]
# ### Checking the formulas
#
# We now type the paper's route into SymPy. `eq.check` evaluates each formula over a turn and
# compares it with the `fourbar` library, which takes another route. Then it proves the formula equal
# to one that SymPy derives. A ✓ means that all agree; a ✗ or a (✓) marks a line that needs a word.
# First, the geometry:

# %%
sampled = run.at(np.radians(np.arange(360) + 0.5))
motion, omega = sampled.motion, sampled.motion.crank.velocity
r, l, h, s, phi, gamma, psi = sp.symbols("r l h AC_2 varphi_k gamma psi", real=True)
sizes = {r: motion.linkage.crank, l: motion.linkage.coupler, h: motion.linkage.rocker}

# %% [markdown]
# The rates and the loads get symbols of their own, so that SymPy's proofs hold whatever their sizes
# are. In the code, `s` is the distance $AC_2$.

# %%
w_k, w_AB, e_AB, Fx, Fy, M2, M3, G_A = sp.symbols("w_k w_AB e_AB F_2x F_2y M_2 M_3 G_A", real=True)


def with_numbers(of):
    angles = {
        phi: of.motion.crank.angle,
        gamma: of.motion.coupler.angle,
        psi: of.motion.rocker.angle,
    }
    rates = {w_k: omega, w_AB: of.motion.coupler.velocity, e_AB: of.motion.coupler.acceleration}
    loads = {Fx: of.f2.real, Fy: of.f2.imag, M2: of.m2, M3: of.m3, G_A: pin.mass * rig.gravity}
    return Equations(report, sizes | {s: coupler.centre} | angles | rates | loads)


eq = with_numbers(sampled)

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
eq.show(r"\frac{d\gamma}{d\varphi_k}", ratios[0])
eq.show(r"\frac{d\psi}{d\varphi_k}", ratios[1])

# %% [markdown]
# Those two should be the paper's $c_1$ and $c_2$.

# %%
r1 = l * sin(pi / 2 - psi + gamma) / sin(phi + psi)
h1 = l * sin(pi / 2 - phi - gamma) / sin(phi + psi)
c1, c2 = r / r1, r * h1 / (r1 * h)
with report.gathered():
    eq.check("c1", c1, motion.coupler.velocity / omega, ratios[0], symbolic=True)
    eq.check("c2", c2, motion.rocker.velocity / omega, ratios[1], symbolic=True)
eq.check("sine-rule", c2.subs(gamma, -gamma), motion.rocker.velocity / omega)

# %% [markdown]
# **An erratum.** In $r_1$ and $h_1$ we have changed the sign of $\gamma$. The paper's sines fit a
# $\gamma$ that is measured *downward*, as a drawing suggests. But it takes $\gamma$ from the
# kinematics paper, and uses it in eq. (4), counted upward.
#
# | As printed in the copy used | Corrected |
# | --- | --- |
# | $\sin(90° - \psi - \gamma)$ | $\sin(90° - \psi + \gamma)$ |
# | $\sin(90° - \varphi_k + \gamma)$ | $\sin(90° - \varphi_k - \gamma)$ |
# | $\cos(90° - \varphi_k + \gamma)$, in $P_2C_2$ | $\cos(90° - \varphi_k - \gamma)$ |
#
# From here on we use the corrected signs. Next eq. (4), in $x$ and $y$, and eq. (3) itself. We count
# $F_{2x}$ to the right and $F_{2y}$ upward, so their counter-clockwise moments about $P_2$ are
# $F_{2x} \cdot C_2D$ and $-F_{2y} \cdot DP_2$.

# %%
a_x = -r * w_k**2 * sin(phi) - w_AB**2 * s * cos(gamma) - e_AB * s * sin(gamma)
a_y = -r * w_k**2 * cos(phi) - w_AB**2 * s * sin(gamma) + e_AB * s * cos(gamma)
DP2, C2D = A * (r + r1) / r - C2  # from C2 to P2
M_Fx, M_Fy = Fx * C2D, -Fy * DP2
eq3 = -c1 * (M_Fx + M_Fy + M2) - c2 * M3
without_pin = fb.loads(motion, None, coupler, rocker, rig.gravity).torque
with report.gathered():
    eq.check("eq4", a_x + I * a_y, sampled.c2.acceleration)
    eq.check("eq3", eq3, without_pin, true_torque, symbolic=True)

# %% [markdown]
# That took $M_3$ as given. Here is the paper's formula for it, with the rig's numbers. Through
# $c_2$, it must give the torque that the rocker alone asks for.

# %%
e_h = sp.Symbol("e_h", real=True)
O2C3, O2S = rocker_centre_mm / 1000, bar_centre_mm / 1000
weights = (rocker_mass_kg * O2C3 + bar_mass_kg * O2S) * gravity * sin(psi)
inertias = (rocker_inertia_kgm2 + bar_mass_kg * O2S**2) * e_h
rocker_eq = Equations(report, {psi: motion.rocker.angle, e_h: motion.rocker.acceleration})
alone = fb.loads(motion, rocker=rocker, gravity=gravity).torque
rocker_eq.check("m3", -weights - inertias, -alone / eq.value(c2))

# %% [markdown]
# We took the lever arms from coordinates. The paper takes them from the triangle $AP_2C_2$, and we
# check that over the whole turn too.

# %%
at_A = pi / 2 - phi - gamma
P2C2 = sqrt(r1**2 + s**2 - 2 * r1 * s * cos(at_A))
beta = acos((P2C2**2 + r1**2 - s**2) / (2 * P2C2 * r1))
arms, signed = (P2C2 * (sin(phi - b) + I * cos(phi - b)) for b in (beta, sp.sign(sin(at_A)) * beta))
eq.check("lever-arms", arms / P2C2, eq.value((DP2 + I * C2D) / P2C2), reading=signed / P2C2)
print("The length P₂C₂ agrees:", np.allclose(eq.value(P2C2), abs(eq.value(DP2 + I * C2D))))

# %% [markdown]
# **A caveat.** The formulas are written for a pose like Fig. 7, and hold on that half of the turn. On
# the other half $C_2$ lies on the other side of the crank's line, and $\beta$ must be read as negative,
# which an arccosine will not do for you.
#
# One more caution, if you program this yourself. When $P_2$ is at
# infinity, eq. (3) becomes zero times infinity. That is why our angles above are odd half degrees.
# The library uses displacements, as SymPy did, and has no such gap.

# %% [markdown]
# ### An unbalanced crank
#
# So far the crank was balanced. The real one carries the pin $A$ with its bearing, of mass $m_A$.
# At a steady speed the pin's inertia force points straight away from $O_1$ and does no work. Its
# weight has the lever arm $O_1E = r\sin\varphi_k$.

# %%
report.show(force_schemes.unbalanced_crank(run))

# %% [markdown]
# That adds one term to eq. (2), with $M_{O_1}(G_A) = G_A\,r\sin\varphi_k$:
#
# $$[M_y + M_{O_1}(G_A)]\,\delta\varphi_k + [M_{P_2}(F_{2x}) + M_{P_2}(F_{2y}) + M_2]\,
# \delta\varphi_2 + M_3\,\delta\psi = 0. \tag{5}$$
#
# As in eq. (2), each moment counts the way its link is nudged. The two on the crank, $M_y$ and
# $M_{O_1}(G_A)$, count clockwise, and all the others counter-clockwise.

# %%
M_y = fb.loads(motion, pin, coupler, rocker, gravity).torque
M_GA = G_A * r * sin(phi)
eq.check("eq5", eq3 - M_GA, M_y, true_torque + G_A * A[1].diff(phi), symbolic=True)

# %% [markdown]
# The paper then solves eq. (5) for the torque, and prints
#
# $$M_y = -M_{O_1}(G_A) - c_1[M_{P_2}(F_{2x}) - M_{P_2}(F_{2y}) - M_2] - c_2M_3.$$
#
# The minus signs in the bracket look like slips, but they are not. The paper resolves the inertia
# force along the *acceleration*, and adds the weight as a positive number. So, as we read it, its
# $F_{2x}$ counts to the left and its $F_{2y}$ downward. With those components the bracket is right:
# it is the *clockwise* moment of the coupler's loads about $P_2$.

# %%
clockwise = (-Fx) * C2D - (-Fy) * DP2 - M2
eq.check("after-eq5", -M_GA - c1 * clockwise - c2 * M3, M_y)
print("With +c₁ it agrees:", np.allclose(eq.value(-M_GA + c1 * clockwise - c2 * M3), M_y))

# %% [markdown]
# **An erratum**, of one sign. The line mixes two conventions. With a clockwise bracket,
# $-c_1[\dots]$ is the coupler's part of the *counter-clockwise* moment on the crank, which the
# paper's tables hold. The other two terms are parts of the *clockwise* torque $M_y$ of eq. (5).
# Write $+c_1$ and the line is exact. The paper's computed values are not affected.
#
# ### One pose, by the paper's route
#
# Formulas are easier to trust once you have pushed numbers through them. Go back to the crank at 60°,
# and find the torque again, with the very expressions that we have just checked. The table starts
# with the machine's data. Take a calculator, and follow each later line from those above it.

# %%
there = with_numbers(pose)
steps = {
    "a_x (m/s²)": a_x,
    "a_y (m/s²)": a_y,
    "F_2x (N)": Fx,
    "F_2y (N)": Fy,
    "M_2 (N·m)": M2,
    "M_3 (N·m)": M3,
    "r_1 (m)": r1,
    "h_1 (m)": h1,
    "c_1 (–)": c1,
    "c_2 (–)": c2,
    "C₂D (m)": C2D,
    "DP₂ (m)": DP2,
    "M_P₂ (N·m)": M_Fx + M_Fy,
    "M_O₁ (N·m)": M_GA,
    "M_y (N·m)": eq3 - M_GA,
}
report.show(draw.worked_pose(pose, {name: there.value(step) for name, step in steps.items()}))

# %% [markdown]
# The angles and their rates come from the kinematics. The components of eq. (4) are
#
# $$\begin{align*}
# a_x &= -r\omega_k^2\sin\varphi_k - AC_2\,(\omega_{AB}^2\cos\gamma + \varepsilon_{AB}\sin\gamma), \\
# a_y &= -r\omega_k^2\cos\varphi_k - AC_2\,(\omega_{AB}^2\sin\gamma - \varepsilon_{AB}\cos\gamma).
# \end{align*}$$
#
# Then $F_{2x} = -m_2a_x$ and $F_{2y} = -m_2(a_y + g)$. The lever arms reach from $C_2$ to $P_2$:
#
# $$C_2D = r_1\cos\varphi_k - AC_2\sin\gamma, \qquad DP_2 = r_1\sin\varphi_k - AC_2\cos\gamma.$$
#
# The moment about $P_2$ is $M_{P_2} = F_{2x} \cdot C_2D - F_{2y} \cdot DP_2$, and the last line is
# eq. (5). Its three terms are the three links' shares, which your `watts` must give too:

# %% tags=["lesson"]
for link_name, term, its_link, its_body in (
    ("pin", -M_GA, pose.motion.crank, pin),
    ("coupler", -c1 * (M_Fx + M_Fy + M2), pose.motion.coupler, coupler),
    ("rocker", -c2 * M3, pose.motion.rocker, rocker),
):
    by_power = watts(its_link, its_body) / omega
    print(f"{link_name}: {there.value(term):.3f} N·m by eq. (5), {by_power:.3f} N·m by power")

# %% [markdown]
# ### The torque over a turn
#
# **Mind the sign.** The equations give $M_y$, the torque that drives the crank clockwise. The paper's
# tables hold its negative, the *counter-clockwise* moment; with the other sign, the peaks in its
# Table 4 would be missed by 15 to 33 %. We call that moment $M$. Every curve and table of the
# experiment holds $M$, and so does Fig. 10, which is your own plot upside down. Where $M$ is negative the
# motor drives, and where it is positive the motor brakes. The library's `.torque` is always $M_y$, and
# Part III returns to it for the motor and the flywheel.

# %%
balanced_crank = -fb.loads(run.motion, None, coupler, rocker, rig.gravity).torque
lobes = fb.lobes(run.at(FINE_TURN).moment)
report.show(draw.torque(run, balanced_crank, lobes))

# %% [markdown]
# There are two humps a turn, because the links' kinetic energy peaks on both strokes. The areas
# $S_1$ and $S_2$ are work, and they are equal: without friction, a turn costs nothing. So the mean
# over a turn is zero. A *lobe* is a part of the curve between two zeros.
# What the paper calls the *mean* is taken over the positive lobes alone, or
# over the negative ones. Power is $N = M\omega_k$; in this sign, a positive one flows back to the
# motor.

# %%
report.show(draw.lobe_table(run, lobes))

# %% [markdown]
# ## Part II. The experiment
#
# The authors put a torque sensor between the belt drive and the crank, and recorded each run for
# 30 s at 5 kHz. They reduced each record to four numbers: the two lobe means, and the mean of every
# turn's highest and lowest value.
#
# Their records were not published. To show the reduction at work, we simulate one from the model
# and add noise. (Set `trace_file` to use a real record.) The reduction has three steps. It finds
# the speed: from an angle or a speed channel if there is one, and else from the torque's period.
# It keeps the steady turns, and leaves out rest, run-up and any turn with a flaw. And it averages.
# Whatever it has to guess or leave out, it says in a warning.

# %%
measured_rig = rig.as_measured(plan_load_nm, plan_turning)
reading = {
    "sheet": trace_sheet,
    "time": trace_time,
    "torque": trace_torque,
    "speed": trace_speed,
    "angle": trace_angle,
    "unit": trace_unit,
    "rate_hz": trace_rate_hz,
    "sign": trace_sign,
    "zero": trace_zero,
}
recorded_run = measured_rig.run(crank_mm, speed_rpm)
recording = overlay.examine(
    recorded_run, trace_file, trace_rpm, report.given("speed_rpm"), **reading
)
report.show(force_records.record(recorded_run, recording))

# %% [markdown]
# Noise raises peaks that are taken this way, since the highest sample of each turn is the one that
# noise has pushed furthest. Average the turns first, and the noise cancels. The table gives the
# peaks both ways.

# %%
report.show(force_records.reduction(recorded_run, recording))

# %% [markdown]
# ### The plan
#
# To learn how two factors act together, vary both at once. The paper's plan tries three cranks at
# three speeds, and makes each of the nine runs three times. Each factor is *coded*: its middle
# level becomes 0, and the outer ones −1 and +1. Coefficients of coded factors can be compared
# directly.
#
# A plan may give each run's numbers, as the paper's does, or name its record, which is then reduced as
# above.

# %%
plan_path = plan_file or report.data("measurements.csv")
lab = campaign.read_campaign(
    plan_path, plan_sheet=plan_sheet, factors=plan_factors, progress=progress, **reading
)
study = comparison.Study(
    lab.plan, plan_quantity, plan_file, lab.factors, plan_interactions, plan_levels
)
overlays = overlay.lay_all_over(lab.records, measured_rig)
report.show(force_records.records(study, lab.records, overlays, measured_rig))
report.show(force_experiment.choices(study))
report.show(force_experiment.levels(study))

# %% [markdown]
# Each row below is one quantity in one run: the coded levels, the repeats $y$, and their mean. The
# squares are shifted so that they add up to zero. In the paper's plan that makes all the columns
# *orthogonal*: the products of any two add up to zero. Each coefficient of the surface can then be found by
# hand, from its own column $x$ and the runs' means $\bar{y}$:
#
# $$b = \frac{\sum x\bar{y}}{\sum x^2}.$$
#
# For the column of ones that gives the mean of all runs. Take $\frac{2}{3}(b_{11} + b_{22})$ from it,
# to undo the shift of the squares, and you have the constant $b_0$.

# %%
report.show(force_experiment.measurements(study))


# %% jupyter={"source_hidden": true}
def by_claim(prefix, table):
    return {f"{prefix}-{name}-{i}": v for name in table for i, v in enumerate(table[name], 1)}


if report.applies("cochran"):
    report.check(by_claim("measured", study.measured))

# %% [markdown]
# ### A surface through the measurements
#
# Least squares fits a second-order polynomial,
# $y = b_0 + b_1x_1 + b_2x_2 + b_{12}x_1x_2 + b_{11}x_1^2 + b_{22}x_2^2$. For the positive and the
# negative mean the paper prints these equations, which we have rounded:
#
# $$y = 6.037 + 2.792x_1 + 3.794x_2 + 1.667x_1x_2 + 0.569x_1^2 + 0.644x_2^2, \tag{6}$$
#
# $$y = -5.452 - 1.963x_1 - 2.849x_2 - 1.078x_1x_2 - 0.239x_1^2 - 0.533x_2^2. \tag{7}$$
#
# Undoing the coding gives the same surfaces in $r$ (mm) and $n_k$ (rpm):
#
# $$M = 38.04 - 0.6634r - 0.3417n_k + 10^{-3}(3.705rn_k + 2.531r^2 + 0.716n_k^2), \tag{8}$$
#
# $$M = -21.91 + 0.3265r + 0.2388n_k - 10^{-3}(2.397rn_k + 1.061r^2 + 0.592n_k^2). \tag{9}$$
#
# Our own fit follows. It adds each coefficient's standard error. That rests on the residual variance:
# on how far the measurements lie from the surface, which holds both their scatter and the surface's own
# lack of fit. If a term were really zero, $p$ is the chance that so much variance would give so large a
# coefficient. Below 0.05, the term is called significant. We fit the peaks too, which the paper does
# not; the next section shows why it is right not to.

# %%
report.show(force_fits.regressions(study))

# %% jupyter={"source_hidden": true}
if report.applies("cochran"):
    up, down = study.fits["mean_positive"], study.fits["mean_negative"]
    equations = {6: up.coded, 7: down.coded, 8: up.natural, 9: down.natural}
    report.check({f"eq{n}-{i}": v for n, terms in equations.items() for i, v in enumerate(terms)})

# %% [markdown]
# ### Can the surfaces be trusted?
#
# The repeats tell us how much a measurement scatters by chance, and two tests build on that. Let there
# be $u$ runs of $m$ repeats each, and let $s_i^2$ be the variance of the repeats in run $i$.
#
# **Cochran's test** asks whether one run is noisier than the others:
#
# $$G = \frac{\max s_i^2}{\sum s_i^2}.$$
#
# Its critical value depends on the $m - 1$ degrees of freedom of each variance, and on their number
# $u$: for the paper, 2 and 9. If $G$ is below it, the variances may be pooled into their mean, $s^2$.
#
# **Fisher's test** asks whether the surface misses the runs' means $\bar{y}_i$ by more than that
# scatter would. With $q$ terms in the surface, and $\hat{y}_i$ for its value at a run,
#
# $$F = \frac{m\sum(\bar{y}_i - \hat{y}_i)^2/(u - q)}{s^2}.$$
#
# The top has $u - q$ degrees of freedom and the bottom $u(m - 1)$: for the paper, 3 and 18. If $F$ is
# below its critical value, the misses could be chance, and the surface is *adequate*.

# %%
report.show(force_fits.tests(study))

# %% jupyter={"source_hidden": true}
if report.applies("cochran"):
    fisher = {f"fisher-{fit.coded.name}": fit.fisher.statistic for fit in (up, down)}
    fisher |= {
        "fisher-critical": up.fisher.critical,
        "adequate": up.fisher.passed and down.fisher.passed,
    }
    report.check(fisher | {"cochran": all(fit.cochran.passed for fit in study.fits.values())})

# %% [markdown]
# In the paper's data the two means pass, narrowly. **The peaks fail Fisher's test**, by far, and
# the paper rightly prints no surface for them. A surface that failed shows the trend, but should
# not be used to predict; the maps mark it so.
#
# A polynomial is easier to read as a map. In the paper's data the lines crowd toward the upper right: a
# longer crank matters more at a higher speed. That is the term $x_1x_2$ at work.

# %%
report.show(force_surfaces.surfaces(study, run))

# %% [markdown]
# The paper's abstract promises the same for the power, and the step is short: multiply by the
# speed, $N = M\omega_k$. Power grows faster than torque, so the corner of the long, fast crank
# stands out more. This is the power that flows to and fro within a turn. An idle machine gives
# nearly all of it back.

# %%
report.show(force_surfaces.power_surfaces(study))

# %% [markdown]
# ### Theory against experiment
#
# The model leaves out friction, play in the joints and much else. The paper gathers all of that
# into *influence coefficients*, by which a designer can multiply the theory:
#
# $$k_{\text{mean}} = \frac{M_{\text{mean}}^{\text{measured}}}{M_{\text{mean}}^{\text{theory}}}, \qquad
# k_{\text{max}} = \frac{M_{\text{max}}^{\text{measured}}}{M_{\text{max}}^{\text{theory}}}. \tag{10}$$

# %%
found = influence.compare(study, measured_rig)
theory = found.theory
k = study.measured[theory.columns] / theory
report.show(force_gap.coefficients(found, run))

# %% [markdown]
# Our table has the recomputed theory, so a $k$ may differ from the paper's in its last digit. The
# ledger judges each printed $k$ as the paper defines it, from its own theory column. That column
# has claims of its own.

# %% jupyter={"source_hidden": true}
if report.applies("cochran"):
    printed = pd.DataFrame(
        {n: [report.published(f"theory-{n}-{i}") for i in range(1, 10)] for n in theory},
        theory.index,
    )
    own_k = study.measured / printed
    fitted = [fit.predict(theory.index.to_frame()) / printed[fit.coded.name] for fit in (up, down)]
    largest = {"k-mean": own_k.iloc[:, :2], "k-peak": own_k.iloc[:, 2:], "k-regression": fitted}
    report.check(by_claim("theory", theory) | by_claim("k", own_k))
    report.check({claim: np.max(np.asarray(each)) for claim, each in largest.items()})

# %% [markdown]
# ### Why only “close”?
#
# With the printed masses, the theory column of the paper's Table 4 comes out within 1 %, but not to
# its printed digits. One change removes nearly all of the difference in the peaks, and most of it in a
# typical mean. Let the rocker's *weight* act at
# $h/2$ and the bar's at $h$, keep the inertias as printed, and sample once a degree. That the table
# was computed so is our inference, and the printed values stay the default.

# %% tags=["lesson"]
if report.applies("theory-maximum-1"):
    variants = theory, study.theory_with_moved_weights(rig)
    report.show(force_gap.table4_cause(*(comparison.misses(each, printed) for each in variants)))
else:
    say("This run has another machine or plan than Table 4, so the comparison is left out.")

# %% [markdown]
# ### Beyond the paper: what explains the gap?
#
# The paper names friction among the things that $k$ stands for. We can test that. Each suspect below
# changes the theory in a known way, by an unknown amount.
#
# - **Friction** in the four pins, or a **load** on the rocker. They oppose the motion, and the paper
#   does not say which way the rig turned, so we try both ways. Friction is given as a
#   *friction radius*: the friction coefficient times the pin's radius.
# - **A zero offset** of the sensor, which shifts the whole curve.
# - **Peaks raised** by noise or vibration. The highest sample of a noisy turn is always too high, and
#   the lowest too low, while the means hardly notice.
# - **More inertia** on the rocker, since the paper's masses come from a CAD model and not from a scale.
# - **A common scale**, as from a sensor that reads high, or links that are all heavier.
#
# A fitted parameter always improves the fit to the data that chose it, so that proves nothing. The fair
# test is to leave one run out, choose the size from the others, and see how well the run left out is
# predicted. We do that for every run in turn.
#
# For a common scale that takes three lines. With the theory multiplied by a scale $\sigma$, each $k$ becomes
# $k/\sigma$, and should be 1. So we minimise $\sum(k/\sigma - 1)^2$ over the other runs. Set its derivative to
# zero, and you get $\sigma = \sum k^2/\sum k$.

# %% tags=["lesson"]
others_k, others_k2 = (power.sum().sum() - power.sum(axis=1) for power in (k, k**2))
left_out = k.div(others_k2 / others_k, axis=0) - 1
if study.lobes:
    say(f"On runs left out, a scale misses by {100 * (left_out**2).mean().mean() ** 0.5:.1f} %.")

# %% [markdown]
# One more suspect is in the drive itself. If the crank's speed merely ripples, as it does with a small
# flywheel, the crank gives way to its load and takes the edge off it. Let the speed vary by 10 %:

# %% tags=["lesson"]
rippled = vars(ripple.sensed_lobes(run, 0.1))
shares = [
    f"{draw.LOBES[name]} {rippled[name] / steady:.2f}"
    for name, steady in vars(lobes).items()
    if steady
]
say(f"With ripple, over the steady value: {', '.join(shares)}.")

# %% [markdown]
# On the paper's rig all four numbers fall, so a ripple cannot be to blame. **An elastic drive** is
# another matter. A belt is a spring, and with the masses on it, it has a natural frequency $f_0$. Split the
# torque into its harmonics, which repeat once, twice, three times a turn. A harmonic at $x$ times $f_0$ reaches
# the sensor multiplied by
#
# $$\frac{1 + 2i\zeta x}{1 - x^2 + 2i\zeta x},$$
#
# where $\zeta$ is the damping, which we assume to be 0.1. Well below resonance that is about
# $1/(1 - x^2)$, a little more than 1. So an elastic drive enlarges both lobes, and the more so the faster
# the crank turns. Here is a drive with $f_0$ = 15 Hz:

# %% tags=["lesson"]
harmonics = np.fft.rfft(run.moment)
over_resonance = np.arange(len(harmonics)) * (speed_rpm / 60) / 15
damping = 2j * 0.1 * over_resonance
sensed = np.fft.irfft(harmonics * (1 + damping) / (1 - over_resonance**2 + damping))
print(f"The largest moment is {run.moment.max():.2f} N·m, and the sensor reads {sensed.max():.2f}.")

# %% [markdown]
# The library searches for the best size of each suspect, and of some pairs. It judges them all as we judged the
# scale, on runs left out. Each error is a *root mean square* (rms): square the misses, take their mean, and take
# its root.

# %%
report.show(force_gap.suspects(found))

# %% [markdown]
# What do the paper's nine runs support? Friction, a load or an offset shifts the whole curve one
# way, so it enlarges the lobes of one sign and shrinks the others. But *both* peaks exceed the
# theory in every run, and none of those three helps by itself. Whatever enlarges both signs removes
# between a third and a half of the error. Raised peaks are one such cause. They help, but they cannot be
# the whole cause, since the means are too large as well.
#
# An elastic drive with raised peaks leaves the least: 5.3 %. **That proves nothing.** We have tried
# many models on only nine runs, so one of them had to look best, and the test above cannot tell it from
# some of the others. None comes near the floor that the repeats set.
#
# One measurement would settle it. Lock the motor, tap the crank, and record the torque. If the drive is the cause,
# it rings at about 16 Hz. The raw records would show the same ringing, at the same frequency for every
# speed of the crank.
#
# ## Part III. Design
#
# ### The forces in the joints
#
# Virtual work hides the joint forces, but bearings are chosen by them. The **Newton–Euler** method
# finds them: cut the links apart, and put a force where each joint was. We add an *assumed* working
# load and pin friction later on; first the bare links.

# %%
report.show(force_design.free_bodies(run))

# %% [markdown]
# A pin pushes equally on both its links, in opposite ways. With its own weight and inertia,
# $\mathbf{F}_i$, each link must be in balance: in forces, and in moments about its first joint. The
# cross product $\mathbf{r} \times \mathbf{F} = r_xF_y - r_yF_x$ is a counter-clockwise moment.
#
# $$\begin{align*}
# \mathbf{R}_{O1} - \mathbf{R}_A + \mathbf{F}_1 &= 0, &
# M + \mathbf{r}_{O_1A} \times (\mathbf{F}_1 - \mathbf{R}_A) &= 0, \\
# \mathbf{R}_A - \mathbf{R}_B + \mathbf{F}_2 &= 0, &
# M_2 + \mathbf{r}_{AC_2} \times \mathbf{F}_2 - \mathbf{r}_{AB} \times \mathbf{R}_B &= 0, \\
# \mathbf{R}_{O2} + \mathbf{R}_B + \mathbf{F}_3 &= 0, &
# M_3 + \mathbf{r}_{O_2B} \times \mathbf{R}_B &= 0.
# \end{align*}$$
#
# The rocker's loads are gathered at $O_2$, into the force $\mathbf{F}_3$ and the moment $M_3$.
# These are nine equations, for four forces and $M$. Start with the last two on the right, which
# hold nothing but $\mathbf{R}_B$: two equations for its two components. The coupler's forces then give
# $\mathbf{R}_A$, and the crank's moments give $M$ once more, with no virtual work, which is a good check.


# %%
def cross(arm, force):
    return (np.conj(arm) * force).imag


at_pin, at_B = pose.motion.coupler.point([0, motion.linkage.coupler]).position
AB, O2B = at_B - at_pin, at_B - motion.linkage.pivot
about_A = pose.m2 + cross(pose.c2.position - at_pin, pose.f2)

# Two equations for the x and y of R_B: AB × R_B = about_A, and O2B × R_B = −M3.
by_component = [[cross(arm, 1), cross(arm, 1j)] for arm in (AB, O2B)]
R_B = complex(*np.linalg.solve(by_component, [about_A, -pose.m3]))
R_A = R_B - pose.f2
# The pin's inertia force lies along the crank, so only its weight has a moment.
pins_weight = -1j * pin.mass * rig.gravity
print(f"At 60° the pin B carries {abs(R_B):.1f} N, and the pin A {abs(R_A):.1f} N.")
print(f"M is {-cross(at_pin, pins_weight - R_A):.3f} N·m, which is minus your driving torque.")

# %% [markdown]
# The library solves the same equations for every pose. Now we give the machine work to do: a moment
# that always resists the rocker, and friction in the pins. Both sizes are our assumptions.

# %%
working = design.working_loads(run, load_nm, friction_radius_mm)
work = force_drive.Work(run, load_nm, friction_radius_mm, report.given)
report.show(force_drive.joint_forces(work, working.reactions))

# %% [markdown]
# The *shaking force* is what the mechanism does to its frame, apart from its steady weight. The
# steps in the joint forces come where the rocker turns back, and the load with it.
#
# ### The motor
#
# For a motor we need no sign, only sizes and words: it *drives* where $M$ is negative, and *brakes*
# where $M$ is positive. The peak driving torque must not stall the motor. The peak *braking* torque
# stalls nothing, but belt and shaft must carry it; on the paper's idle rig it is the larger of the
# two. The root-mean-square torque sets how hot the motor gets, and the mean power is what you pay
# for.
#
# The paper's own rule for design is to multiply the theory by the largest $k$ that was measured:
# $k_{\text{max}}$ for a peak, and $k_{\text{mean}}$ for the rest. Those were measured on an
# **idle** rig. Under load they are only a guess, and one that counts the friction twice.

# %%
motor = design.size_motor(run, working.torque, *found.largest_k)
report.show(force_drive.motor(work, motor, found))

# %% [markdown]
# ### The flywheel
#
# A flywheel lets a motor supply only the mean torque. The wheel takes up the surplus energy
# and gives it back, speeding up and slowing down a little as it does. The surplus so far is the mean
# torque less the needed one, added up over the crank angle:
#
# $$E(\varphi_k) = \int_0^{\varphi_k} (\overline{M}_y - M_y)\,d\varphi.$$
#
# Let the speed fluctuate by $\delta = (\omega_{\text{max}} - \omega_{\text{min}})/\omega_k$. The textbook's
# first estimate of the flywheel's inertia is then $J_f = \Delta E/(\delta\omega_k^2)$, where $\Delta E$ is
# the range of $E$.
#
# But the linkage stores energy too. Write its kinetic energy as $J\omega^2/2$, with the crank's speed $\omega$.
# This *reduced inertia* $J$ is not one number: it varies through the turn, and is small where the rocker
# stands still. With a constant $C$, the balance of energy at each angle is
#
# $$\frac{(J_f + J)\,\omega^2}{2} = \frac{J\omega_k^2}{2} + E + C.$$
#
# `fb.flywheel` finds the $J_f$ with which this $\omega$ just touches both of its limits. That is
# **Wittenbauer's method**, and its size is the one printed below. To confirm it, we solve the same
# balance for $\omega$. The friction is kept as it was at the steady speed.

# %%
wheel = fb.flywheel(working.torque, omega, fluctuation, working.inertia)
speeds = ripple.free_speed(run, working, wheel)
report.show(force_drive.flywheel(work, speeds, wheel, fluctuation))

# %% [markdown]
# ### Which mass matters?
#
# The paper says what all this is for: a drive that needs less power, through its links' masses and
# their centres. One fact makes that easy. Look back at eq. (5): every term is a mass, a mass times
# a distance, or a moment of inertia, multiplied by something that depends on the motion alone.
# **The torque is linear in them**, so each part's share can be had by itself, and shares add up.
#
# First, where should a designer look? We raise each number by one per cent in turn.

# %%
report.show(force_design.sensitivities(run, design.sensitivities(run)))

# %% [markdown]
# On the paper's rig the bar leads, and its place counts twice as much as its mass, since its inertia
# grows with the square of its distance. Still, to halve the torque this way, much of the machine would
# have to go.
#
# ### Balancing
#
# Adding parts can do more than removing them. A counterweight on the crank adds a torque that
# varies once a turn. A spring on the rocker adds one that varies twice a turn: it takes up the
# energy of the swing at each end, and hands it back. Each is a known curve times an unknown size,
#
# $$M = M_{\text{built}} + S_xM_{Sx} + S_yM_{Sy} + \kappa M_\kappa.$$
#
# Here $S_x$ and $S_y$ are the counterweight's mass times its place, along the crank and across it,
# and $\kappa$ is the spring's stiffness. The least rms of such a sum is a least-squares problem,
# the same as fitting a surface. We build the three curves for unit sizes, and solve it.

# %% tags=["lesson"]
M_Sx, M_Sy = (-fb.loads(run.motion, fb.Body(1, at), gravity=gravity).torque for at in (1, 1j))
M_kappa = -fb.loads(run.motion, rocker_torque=-run.motion.rocker.angle).torque
S_x, S_y, kappa = np.linalg.lstsq(np.c_[M_Sx, M_Sy, M_kappa], -run.moment, rcond=1e-9)[0]
say(
    f"The best sizes are {S_x:.4f} kg·m along the crank, {S_y:.4f} across, and {kappa:.1f} N·m/rad."
)

# %% [markdown]
# Before we trust that, try it by hand. The slider starts at half of that stiffness. Stiffen the spring,
# and watch the curve flatten. Too stiff a spring brings the two humps back, upside down. Most of what no
# spring removes varies once a turn, and is the counterweight's job. A small part, three times a turn, will remain.

# %% tags=["lesson"]
report.explore(
    partial(force_scenes.with_spring, run),
    "A spring on the rocker, of so many N·m/rad, and the moment on the crank.",
    stiffness=(abs(kappa) / 2, 0, 2 * abs(kappa) or 1),
)

# %% [markdown]
# `fb.balance` solves the same least-squares problem, with one more rule. A spring cannot have
# a negative stiffness, so at a speed too low to need one it gives the best counterweight alone. We
# fit its answer to the rig, and turn the crank again.

# %%
best = design.balance(run)
balanced = run.fitted_with(best, counterweight_radius_mm / 1000)
report.show(force_design.balanced_torque(run, balanced))

# %% [markdown]
# ### The price of balancing
#
# The spring is tuned: the rocker now swings by itself at about the crank's speed. At a lower speed the
# inertia is gone but the spring is still there, and the motor has to wind it up. A machine must pass
# through all those speeds to start.

# %%
rpms = np.linspace(0, 1.25 * speed_rpm, 51)
before, after = (machine.at_speeds(rpms).moment for machine in (run, balanced))
report.show(force_design.against_speed(run, rpms, before, after))

# %% [markdown]
# If the machine starts often, or runs at many speeds, ask for the least rms over all of them. That
# gives a softer spring, which saves less at full speed and costs less at rest. The table has both
# designs, in sizes that a workshop can use.

# %%
compromise = design.balance(run.at_speeds(np.linspace(0, speed_rpm, 13)))
drives = [design.as_built(run), best, compromise]
machines = [run.fitted_with(drive, counterweight_radius_mm / 1000) for drive in drives]
prices = [design.price(machine, fluctuation) for machine in machines]
report.show(force_design.prices(work, drives, prices, counterweight_radius_mm, fluctuation))

# %% [markdown]
# **What is saved** is the torque that only flings the links about. That means a smaller motor and
# flywheel, less heat in the windings, and less friction in the bearings of crank and coupler, which
# now carry less. The spring does nothing for the shaking force: the same masses move as before, and
# the frame now holds them through the rocker's pivot, whose bearing carries more. Only the
# counterweight changes that force.
#
# **What is not saved** is the work on the material. Spring and counterweight give back in each turn
# just what they took, so the mean power stays as it was. Crushing chalk costs what it costs.

# %% [markdown]
# ## Exercises
#
# Put your answer in place of the dots, and run the cell. It says whether you are right. The exercises
# are about `papers_rig`, which is the rig as the paper prints it, whatever your parameters are.

# %%
papers_rig = rig.papers

# %% [markdown]
# **1. With a pencil.** Turn the paper's rig ($r = 80$ mm) very slowly, and stop at
# $\varphi_k = 0$. What torque holds the crank there?

# %%
report.answer(1, torque_nm=...)

# %% [markdown]
# <details><summary>Solution</summary>
#
# None. In that pose $A$ and $B$ both move horizontally, so no mass rises or falls, and the weights
# do no virtual work. At 120 rpm the motor must drive the crank there with $M_y = 2.88$ N·m, and that is all
# inertia. Fig. 10 shows $M = -M_y$, so its curve starts at −2.88 N·m.
#
# ```python
# @report.solution(1)
# def solution():
#     at_rest = papers_rig.run(80, rpm=0, phi=0.0)
#     return {"torque_nm": round(float(at_rest.loads().torque), 6)}
# ```
#
# </details>

# %% [markdown]
# **2. With a few lines of code.** The torque is a part from the weights plus a part from inertia.
# `papers_rig.run(80, rpm).moment` gives its curve at any speed. Predict the curve at 240 rpm from
# those at rest and at 120 rpm. By what factor does its largest value grow from 120 to 240 rpm, and why
# not fourfold?

# %%
report.answer(2, factor=...)

# %% [markdown]
# <details><summary>Solution</summary>
#
# Every acceleration grows with the square of the speed, so the inertia part grows fourfold. The
# weights' part stays as it is: $M_{240} = M_0 + 4(M_{120} - M_0)$.
#
# ```python
# @report.solution(2)
# def solution():
#     at_rest, at_120 = (papers_rig.run(80, rpm).moment for rpm in (0, 120))
#     at_240 = at_rest + 4 * (at_120 - at_rest)
#     return {"factor": at_240.max() / at_120.max()}
# ```
#
# </details>

# %% [markdown]
# **3. A design task.** The material does not twist the rocker; it pushes on the bar. Suppose that it pushes
# sideways with 100 N, always against the bar's motion. What mean power does that take, on the paper's rig
# with the 80 mm crank at 120 rpm? And with the best spring fitted?

# %%
report.answer(3, power_w=..., with_spring_w=...)

# %% [markdown]
# <details><summary>Solution</summary>
#
# The bar is 546.4 mm from the pivot and swings from +8.44° to −7.28°, so it moves 149.4 mm sideways.
# It goes there and back twice a second, against 100 N: 59.8 W. A spring changes nothing in that.
#
# ```python
# @report.solution(3)
# def solution():
#     machine = papers_rig.run(80, 120)
#     swinging = machine.motion.rocker
#     push = fb.Force("rocker", at=0.5464, value=-100 * np.sign(swinging.velocity))
#
#     def mean_power(stiffness):
#         spring = -stiffness * swinging.angle
#         pushed = fb.loads(machine.motion, *machine.bodies, rocker_torque=spring, forces=[push])
#         return pushed.power.mean()
#
#     best_spring = fb.balance(machine.motion, *machine.bodies).spring
#     return {"power_w": mean_power(0), "with_spring_w": mean_power(best_spring)}
# ```
#
# </details>

# %% [markdown]
# ## What holds, and what does not
#
# For the paper's own values, the virtual-work method is exact, and so are the run means, the
# regressions and the tests, up to the paper's rounding. The theory in its Table 4 is reproduced
# within 1 %, as the counter-clockwise moment. Two printed lines mix conventions of sign, and
# neither changes a result. Every influence coefficient follows from the table's own columns, and
# friction alone does not explain them. The photographs and the sensor's record cannot be regenerated.

# %%
report.finish()

# %% [markdown]
# **The paper.** V. A. Potapov, S. I. Rusan, L. A. Sivachenko, A. K. Holovnich, V. V. Komissarov,
# I. V. Prihodko. Theoretical and experimental studies of mechanical characteristics of the chain
# unit drive mechanism. Received 19 September 2024; the copy used does not name its journal. In
# Russian.
#
# **Next:** [In how many ways does a six-bar go together?](class_iv.ipynb)
