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

# %% [markdown]
# Here is the authors' rig at 120 rpm. The crank is short, and the rocker barely seems to move. But it
# carries 17 kg of steel, and the curve shows how sharply that mass is turned back, twice in every
# turn of the crank. All of the force for it comes through the coupler, from the motor.

# %% jupyter={"source_hidden": true}
from functools import partial

import numpy as np
import pandas as pd
import sympy as sp
from sympy import I, acos, cos, pi, sin, sqrt

import fourbar as fb
from fourbar import experiment
from fourbar.experiment import comparison, gap, overlay, ripple
from fourbar.experiment.rig import FINE_TURN, Rig
from fourbar.report.algebra import Equations
from fourbar.report.notebook import Report, say, watch
from fourbar.report.project import find_drawings

find_drawings()
from drawings import force as draw

# %%
watch(draw.opening(), "The test rig with its 80 mm crank, and the rocker's angular acceleration.")

# %% [markdown]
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
rig = Rig.of(report.parameters, experiment.read_table(report.data("couplers.csv")))
run = rig.run(crank_mm, speed_rpm)
pin, coupler, rocker = run.bodies

# %% jupyter={"source_hidden": true}
lengths = {f"coupler-{x:g}": rig.run(x, 1, 0).motion.linkage.coupler for x in rig.couplers.crank_mm}
report.check(
    {claim: 1000 * v for claim, v in ({"ground": run.motion.linkage.ground} | lengths).items()}
)

# %% [markdown]
# `rig` holds the dimensions and masses, and `run` is the rig with one crank at one speed. Each of its
# three links is a `Body`: a mass, its centre, and its moment of inertia about that centre. Of the
# crank, only the pin $A$ counts, since the disc is balanced. The rocker's body includes the cross
# bar, as a point mass.
#
# The real crank is so short beside the other links that its angles would be hard to see. The
# schemes in this lesson therefore draw a longer one.

# %%
report.show(draw.linkage(run))

# %% [markdown]
# Here is where we are going. The curve is the torque with which the motor must drive the crank to
# keep its speed steady. Twice a turn it is negative: the moving links then drive the motor.


# %%
caption = "The rig in motion, with the torque that drives its crank clockwise."
sliders = {"crank_mm": (crank_mm, 20, 650), "speed_rpm": (speed_rpm, 10, 487)}
report.explore(partial(draw.scene, rig), caption, **sliders)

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

# %%
report.show(draw.virtual_work(run))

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

# %%
report.show(draw.accelerations(run))

# %% [markdown]
# The inertia force $\Phi_2 = -m_2\mathbf{a}_{C_2}$ points against that acceleration. Add the weight
# $G_2$ to get $F_2$. The moment $M_2 = -J_{C_2}\varepsilon_{AB}$ resists the coupler's angular
# acceleration in the same way.

# %%
report.show(draw.coupler_loads(run))

# %% [markdown]
# For their moments about $P_2$, the two components of $F_2$ need lever arms: the height $C_2D$ and
# the width $DP_2$. The paper finds $P_2C_2$ and the angle $\beta$ in the triangle $AP_2C_2$. With
# $\eta = \varphi_k - \beta$, the arms are $C_2D = P_2C_2\cos\eta$ and $DP_2 = P_2C_2\sin\eta$.

# %%
report.show(draw.lever_arms(run))

# %% [markdown]
# ### The loads on the rocker
#
# The rocker is a pendulum. Its weight and the bar's pull it back toward the vertical, and their
# inertia resists its angular acceleration:
#
# $$M_3 = -(m_3 \cdot O_2C_3 + m_S \cdot O_2S)\,g\sin\psi -
# (J_{O_2} + m_S \cdot O_2S^2)\,\varepsilon_h.$$

# %%
report.show(draw.rocker_loads(run))

# %% [markdown]
# ### Checking the formulas
#
# We now type the paper's route into SymPy. `eq.check` evaluates each formula over a turn and
# compares it with the `fourbar` library, which takes another route. Then it proves the formula equal
# to one that SymPy derives. A ✓ means that all agree; a ✗ marks an erratum. First, the numbers:

# %%
sampled = run.at(np.radians(np.arange(360) + 0.5))
motion, linkage = sampled.motion, sampled.motion.linkage
r, l, h, s, phi, gamma, psi = sp.symbols("r l h AC_2 varphi_k gamma psi", real=True)
values = {r: linkage.crank, l: linkage.coupler, h: linkage.rocker, s: coupler.centre}
values |= {phi: motion.crank.angle, gamma: motion.coupler.angle, psi: motion.rocker.angle}

# %% [markdown]
# The loads get symbols of their own, so that SymPy's proofs hold whatever their sizes are.

# %%
w_k, w_AB, e_AB, Fx, Fy, M2, M3, G_A = sp.symbols("w_k w_AB e_AB F_2x F_2y M_2 M_3 G_A", real=True)
omega = motion.crank.velocity
values |= {w_k: omega, w_AB: motion.coupler.velocity, e_AB: motion.coupler.acceleration}
values |= {Fx: sampled.f2.real, Fy: sampled.f2.imag, M2: sampled.m2, M3: sampled.m3}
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
c1, c2 = r / r1, r * h1 / (r1 * h)
eq.check("c1", c1, motion.coupler.velocity / omega, ratios[0], symbolic=True)
eq.check("c2", c2, motion.rocker.velocity / omega, ratios[1], symbolic=True)
eq.check("sine-rule", c2.subs(gamma, -gamma), motion.rocker.velocity / omega)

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
a_x = -r * w_k**2 * sin(phi) - w_AB**2 * s * cos(gamma) - e_AB * s * sin(gamma)
a_y = -r * w_k**2 * cos(phi) - w_AB**2 * s * sin(gamma) + e_AB * s * cos(gamma)
eq.check("eq4", a_x + I * a_y, sampled.c2.acceleration)
DP2, C2D = A * (r + r1) / r - C2  # from C2 to P2
M_Fx, M_Fy = Fx * C2D, -Fy * DP2
eq3 = -c1 * (M_Fx + M_Fy + M2) - c2 * M3
eq.check(
    "eq3", eq3, fb.loads(motion, None, coupler, rocker, gravity).torque, true_torque, symbolic=True
)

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
one_pose.check("lever-arms", P2C2 * (sin(eta) + I * cos(eta)), eq.value(DP2 + I * C2D)[at])

# %% [markdown]
# ### An unbalanced crank
#
# So far the crank was balanced. The real one carries the pin $A$ with its bearing, of mass $m_A$.
# At a steady speed the pin's inertia force points straight away from $O_1$ and does no work. Its
# weight has the lever arm $O_1E = r\sin\varphi_k$.

# %%
report.show(draw.unbalanced_crank(run))

# %% [markdown]
# That adds one term to eq. (2), with $M_{O_1}(G_A) = G_A\,r\sin\varphi_k$:
#
# $$[M_y + M_{O_1}(G_A)]\,\delta\varphi_k + [M_{P_2}(F_{2x}) + M_{P_2}(F_{2y}) + M_2]\,
# \delta\varphi_2 + M_3\,\delta\psi = 0. \tag{5}$$

# %%
M_y = fb.loads(motion, pin, coupler, rocker, gravity).torque
M_GA = G_A * r * sin(phi)
eq.check("eq5", eq3 - M_GA, M_y, true_torque + G_A * A[1].diff(phi), symbolic=True)
eq.check("after-eq5", -M_GA - c1 * (M_Fx - M_Fy - M2) - c2 * M3, M_y)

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
balanced_crank = -fb.loads(run.motion, None, coupler, rocker, gravity).torque
lobes = fb.lobes(run.at(FINE_TURN).moment)
report.show(draw.torque(run, balanced_crank, lobes))

# %% [markdown]
# There are two humps a turn, because the links' kinetic energy peaks on both strokes. The areas
# $S_1$ and $S_2$ are work, and they are equal: without friction, a turn costs nothing. So the mean
# over a turn is zero. What the paper calls the *mean* is taken over the positive lobes alone, or
# over the negative ones. Power is $N = M\omega_k$.

# %%
report.show(draw.lobe_table(run, lobes))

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
recording = overlay.examine(run, trace_file, trace_rpm, trace_sign)
report.show(draw.record(run, recording))
report.show(draw.reduction(run, recording))

# %% jupyter={"source_hidden": true}
report.record({"samples": len(overlay.simulate(run))})
# %% [markdown]
# ### The plan
#
# To learn how two factors act together, vary both at once. The paper's plan tries three cranks at
# three speeds, and makes each of the nine runs three times. Each factor is *coded*: its middle
# level becomes 0, and the outer ones −1 and +1. Coefficients of coded factors can be compared
# directly.

# %%
plan = experiment.read_plan(plan_file or report.data("measurements.csv"))
study = comparison.Study(plan, plan_quantity, plan_file)
report.show(draw.levels(study))

# %% [markdown]
# Each row below is one quantity in one run: the coded levels, the repeats $y$, and their mean. The
# starred columns are the squares, shifted so that they add up to zero. In the paper's plan that
# makes all the columns orthogonal, so that each coefficient can be found by hand, on its own.

# %%
report.show(draw.measurements(study))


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

# %%
report.show(draw.regressions(study))

# %% jupyter={"source_hidden": true}
if report.applies("cochran"):
    up, down = study.fits["mean_positive"], study.fits["mean_negative"]
    equations = {6: up.coded, 7: down.coded, 8: up.natural, 9: down.natural}
    report.check({f"eq{n}-{i}": v for n, terms in equations.items() for i, v in enumerate(terms)})

# %% [markdown]
# A polynomial is easier to read as a map. In the paper's data the bands crowd toward the upper
# right: a longer crank matters more at a higher speed. That is the term $x_1x_2$ at work.

# %%
report.show(draw.surfaces(study, run))

# %% [markdown]
# Can the surface be trusted? The repeats tell us how much a measurement scatters by chance, and
# two tests build on that.
#
# - **Cochran's** $G$ is the largest run's variance over the sum of all. If it is below its critical
#   value, no run is unusually noisy.
# - **Fisher's** $F$ compares the surface's misses with the scatter of the repeats. If it is below
#   its critical value, the misses could be chance, and the surface is *adequate*.

# %%
report.show(draw.tests(study))

# %% jupyter={"source_hidden": true}
if report.applies("cochran"):
    fisher = {f"fisher-{fit.coded.name}": fit.fisher.statistic for fit in (up, down)}
    fisher |= {
        "fisher-critical": up.fisher.critical,
        "adequate": up.fisher.passed and down.fisher.passed,
    }
    report.check(fisher | {"cochran": all(fit.cochran.passed for fit in study.fits.values())})

# %% [markdown]
# ## Theory against experiment
#
# The model leaves out friction, play in the joints and much else. The paper gathers all of that
# into *influence coefficients*, by which a designer can multiply the theory:
#
# $$k_{\text{mean}} = \frac{M_{\text{mean}}^{\text{measured}}}{M_{\text{mean}}^{\text{theory}}}, \qquad
# k_{\text{max}} = \frac{M_{\text{max}}^{\text{measured}}}{M_{\text{max}}^{\text{theory}}}. \tag{10}$$

# %%
theory = study.theory(rig)
k = study.measured[theory.columns] / theory
report.show(draw.influence(study, run, theory, k))

# %% jupyter={"source_hidden": true}
if report.applies("k-mean"):
    report.check(by_claim("theory", theory) | by_claim("k", k))
    fitted = [fit.predict(theory.index.to_frame()) / theory[fit.coded.name] for fit in (up, down)]
    largest = {"k-mean": k.iloc[:, :2], "k-peak": k.iloc[:, 2:], "k-regression": fitted}
    report.check({claim: np.max(np.asarray(each)) for claim, each in largest.items()})
elif report.applies("cochran"):
    say("**The measurements are those of the paper's rig, but the theory is for your machine.**")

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


# %% jupyter={"source_hidden": true}
if report.applies("theory-maximum-1"):
    printed = pd.DataFrame(
        {n: [report.published(f"theory-{n}-{i}") for i in range(1, 10)] for n in theory}
    )
    variants = {
        "as printed": theory,
        "at h/2 and h (inferred)": study.theory_with_moved_weights(rig),
    }
    report.show(draw.table4_cause(comparison.misses(variants, printed)))
else:
    say("This run has another machine or plan than Table 4, so the comparison is left out.")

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


# %% [markdown]
# A fitted parameter always improves the fit to the data that chose it, so that proves nothing. The
# fair test is to leave one run out, choose the size from the others, and see how well the run left
# out is predicted. We do that for every run in turn.


# %%
suspects = gap.Suspects(study, rig)
trials = [suspects.test(cause, scaled=scaled) for cause, scaled in draw.SUSPECTS if study.lobes]
report.show(draw.gap(trials))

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
load = -load_nm * np.sign(run.motion.rocker.velocity)
working = run.loads(load, friction_radius_mm / 1000)
assert np.allclose(working.reactions.torque, working.torque)
assumed = draw.working(run, load_nm, friction_radius_mm)
report.show(draw.joint_forces(run, working.reactions, assumed))

# %% [markdown]
# The *shaking force* is what the mechanism does to its frame, apart from its steady weight. The
# steps in the joint forces come where the rocker turns back, and the load with it.
#
# A motor is chosen by three numbers. The peak torque must not stall it. The root-mean-square torque
# sets how hot it gets. The mean power is what you pay for.

# %%
cases = {"idle, no friction": run.loads(), "working": working}
report.show(
    draw.motor({case: fb.duty(loads.torque, omega) for case, loads in cases.items()}, assumed)
)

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
wheel = fb.flywheel(working.torque, omega, fluctuation, working.inertia)
speeds = ripple.free_speed(run, working, wheel)
report.show(draw.flywheel(run, speeds, wheel, fluctuation, assumed))
say(f"With {wheel:.3f} kg·m² the speed fluctuates by {100 * np.ptp(speeds) / omega:.2f} %.")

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
# turn = np.radians(np.arange(360))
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
# swinging = fb.motion(unit, turn, 4 * np.pi)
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
