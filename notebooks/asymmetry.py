# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,jupyter,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -kernelspec,-jupytext.text_representation
# ---

# %% [markdown]
# # Why does the rocker swing further one way?
#
# In a chain crusher, a crank swings a hanging arm, the *rocker*, which shakes curtains of chain on
# both sides of it. With the crank upright the rocker hangs plumb, so you might expect it to swing
# equally far left and right. It does not. One half of the crushing chamber then works harder than
# the other.
#
# Potapov, Rusan and Sivachenko measured this asymmetry with two triangles, and found two ways to
# be rid of it. This lesson follows their paper, under their equation numbers. The paper's part needs
# the law of cosines and no calculus at all.
#
# By the end you will be able to
#
# - find how far a crank-rocker swings, and at which crank angles it turns back;
# - explain where the asymmetry comes from;
# - design a linkage that swings equally far to both sides, by a given angle;
# - weigh an equal swing against a good transmission angle;
# - tell an equal swing from an equal action, and say what the second one costs.

# %% [markdown]
# Here is the paper's linkage with its longest crank. Compare the top of the curve with its bottom.
# Then pause at either one, and look at the crank and the coupler: that is the key to the lesson.

# %% jupyter={"source_hidden": true}
from dataclasses import replace

import numpy as np
import sympy as sp
from sympy import acos, atan, cos, sin, sqrt

import fourbar as fb
from fourbar.report.algebra import Equations
from fourbar.report.notebook import Report, say, watch
from fourbar.report.parameters import papers_rig
from fourbar.report.project import find_drawings

find_drawings()
from drawings import asymmetry as draw

# %%
watch(draw.scene(), "A crank-rocker in motion, with the rocker's angle from the vertical.")

# %% [markdown]
# ## Notation
#
# | Symbol | Meaning |
# | --- | --- |
# | $O_1$, $O_2$ | the fixed pivots of crank and rocker, at $(0, 0)$ and $(c, h)$ |
# | $A$, $B$ | the pins at the ends of the coupler, the rod from crank to rocker |
# | $r$, $l$, $h$ | the lengths of crank, coupler and rocker |
# | $c$, $d$ | the *reach*, or sideways distance between the pivots, and the direct distance $O_1O_2$ |
# | index 0, 1, 2 | the starting pose, the right extreme and the left extreme |
# | $\psi_1$, $\psi_2$ | the swing to the right and to the left of the vertical, both positive |
# | $\varphi_1$, $\varphi_2$ | the crank angle at each extreme, clockwise from straight up |
# | $\eta = \psi_2/\psi_1$ | the asymmetry; 1 means an equal swing |
# | $\rho = r/l$, $\lambda = h/l$ | the two ratios that fix the linkage's shape |

# %% [markdown]
# ## Setting up
#
# Every figure and every computed number below follows these parameters. The paper gives no sizes in
# millimetres, so we borrow those of the authors' test rig. `report` checks the parameters, saves what
# `draw` draws, and keeps a ledger of the paper's claims.

# %% tags=["parameters"]
lam = 2 / 3  # rocker over coupler
rho_range = [0.1, 0.5]  # crank over coupler, for Fig. 3
rocker_mm = 585  # these four set the designs with an equal swing
reach_mm = 540
crank_mm = 80
swing_deg = 20
map_rho_range = [0.05, 0.7]  # the design map's edges
map_lam_range = [0.3, 1.6]
speed_rpm = 120  # for the accelerations and forces of the last section
out_dir = "scratch"

# %%
report = Report("asymmetry", globals())
globals().update(report.parameters)  # checked, and turned into numbers

# %% [markdown]
# ## Seeing the asymmetry
#
# A plumb start means that $A_0$ is straight above $O_1$ and $B_0$ level with it, so the reach is
# $c = \sqrt{l^2 - r^2}$. The `fourbar` library builds such a linkage from $\rho$ and $\lambda$. We
# ask it for a whole family, and for each member's swing.

# %%
rho = np.linspace(*rho_range, 41)
family = fb.FourBar.from_ratios(rho, lam)
swing = fb.swing(family)
turn = np.radians(np.arange(361))

# %% [markdown]
# Try the two ratios. Shorten the crank and the two swings draw level. Lengthen the rocker and both
# shrink, but their ratio hardly changes. So the cause must lie with the crank and the coupler.

# %%
caption = "The crank-rocker for any ρ and λ, with the rocker's angle from the vertical."
report.explore(draw.scene, caption, rho=(rho[-1], 0.04, 0.84), lam=(lam, 0.3, 1.3))

# %% [markdown]
# ## The two extremes
#
# At each extreme, crank and coupler lie in one line. The pin $B$ is furthest from $O_1$ when crank
# and coupler are stretched out, at $l + r$, and nearest when they are folded, at $l - r$. So at an
# extreme the four-bar is just a triangle, $O_1O_2B$, whose sides we know.

# %%
report.show(draw.extremes(rho, lam))

# %% [markdown]
# Let $\theta$ be the triangle's angle at $O_2$. Its sides there are $h$ and
# $d = \sqrt{l^2 - r^2 + h^2}$, and the side opposite is $l \pm r$. The law of cosines gives
#
# $$\cos\theta_1 = e_1 = \frac{h^2 - lr - r^2}{hd}, \qquad
# \cos\theta_2 = e_2 = \frac{h^2 + lr - r^2}{hd}.$$
#
# The vertical lies at the angle $\mu$ from the frame line, with $\tan\mu = k = \sqrt{l^2 - r^2}/h$.
# The swings are what is left over:
#
# $$\psi_1 = \arccos e_1 - \arctan k, \tag{1}$$
#
# $$\psi_2 = \arctan k - \arccos e_2. \tag{2}$$
#
# We do not take $e_1$ and $e_2$ on trust. SymPy solves the law of cosines afresh.

# %%
r, l, h, rho_, lam_ = sp.symbols("r l h rho lambda", positive=True)
d, k, cosine = sqrt(l**2 - r**2 + h**2), sqrt(l**2 - r**2) / h, sp.Symbol("e")
law = d**2 + h**2 - 2 * d * h * cosine
true_e1, true_e2 = (sp.solve(law - side**2, cosine, check=False)[0] for side in (l + r, l - r))
sp.Matrix([[true_e1, true_e2]])

# %% [markdown]
# `eq.check` takes an equation as the paper prints it. It compares its values, over the whole
# family, with the library's, and then proves it equal to SymPy's version. A ✓ means that all
# agree; a ✗ marks an erratum.

# %%
size = 1.3  # a coupler of exactly 1 would hide a missing factor
eq = Equations(report, {r: size * rho, l: size, h: size * lam, rho_: rho, lam_: lam})
e1, e2 = (h**2 - l * r - r**2) / (h * d), (h**2 + l * r - r**2) / (h * d)
psi1, psi2 = acos(e1) - atan(k), atan(k) - acos(e2)
eq.check("eq1", psi1, swing.right, acos(true_e1) - atan(k), symbolic=True)
eq.check("eq2", psi2, swing.left, atan(k) - acos(true_e2), symbolic=True)

# %% [markdown]
# ### Where the crank is
#
# At an extreme, $B$ has risen by $h(1 - \cos\psi)$ above the level of $O_1$. Divide that height by
# the distance $O_1B$ and you have the cosine of the angle between $O_1B$ and the vertical:
#
# $$\varphi_1 = \arccos p_1, \qquad p_1 = \frac{h(1 - \cos\psi_1)}{l + r},$$
#
# $$\varphi_2 = \arccos p_2, \qquad p_2 = \frac{h(1 - \cos\psi_2)}{l - r}.$$

# %%
p1, p2 = h * (1 - cos(psi1)) / (l + r), h * (1 - cos(psi2)) / (l - r)
eq.check("phi1", acos(p1), swing.crank_right)
eq.check("phi2", sp.deg(acos(p2)), np.degrees(swing.crank_left), reading=180 + sp.deg(acos(p2)))

# %% [markdown]
# **A caveat.** In the folded pose the crank points *away* from $B$. So $\arccos p_2$ is its angle from
# the **downward** vertical. The text does not say where $\varphi_2$ starts, and the paper's own
# Fig. 2, which the copy used has lost, may well show it so. Counted from straight up, as here,
# $\varphi_2 = 180° + \arccos p_2$.
#
# Written that way, the two angles bring a surprise to light. In this family $O_1$, $B_2$ and $B_1$
# lie on one line. (A line from $O_1$ cuts the rocker's circle at two distances whose product is the
# squared tangent $c^2$, and here $(l + r)(l - r) = c^2$.) So $p_1 = p_2$, and the extremes are
# exactly half a turn apart. The two *amplitudes* differ, but the two *strokes* take the same time.

# %%
assert np.allclose(np.pi + eq.value(acos(p2)), swing.crank_left)
assert np.allclose(swing.time_ratio, 1)
phi1, phi2 = np.degrees([swing.crank_right[-1], swing.crank_left[-1]])
say(f"For ρ = {rho[-1]:.3g} the rocker turns back at {phi1:.4f}° and at {phi2:.4f}°.")

# %% [markdown]
# ## How the asymmetry grows
#
# Angles do not care about size, so divide every length by $l$:
#
# $$e_{1,2} = \frac{\lambda^2 \mp \rho - \rho^2}{\lambda\sqrt{1 - \rho^2 + \lambda^2}}, \qquad
# k = \frac{\sqrt{1 - \rho^2}}{\lambda}.$$
#
# Only two numbers are left, $\rho$ and $\lambda$. The upper sign belongs to the right extreme and the
# lower to the left one, and that sign is all that tells them apart. The paper holds $\lambda$ fixed
# and lets the crank grow.

# %%
below, mu = lam_ * sqrt(1 - rho_**2 + lam_**2), atan(sqrt(1 - rho_**2) / lam_)
eq.check("ratio-right", acos((lam_**2 - rho_ - rho_**2) / below) - mu, swing.right)
eq.check("ratio-left", mu - acos((lam_**2 + rho_ - rho_**2) / below), swing.left)

# %%
report.show(draw.growth(rho, lam, swing))

# %% [markdown]
# Why does the right side win? At the start the coupler slopes down from $A_0$ to $B_0$, and spans
# only $c$, which is less than $l$. With a short crank, it lies nearly level at the extremes and
# spans nearly all of $l$. Both extremes are thus pushed to the right by about $l - c$, which grows
# like $\rho^2$.
#
# The paper reads five statements off this figure.

# %%
right, left = swing.right, swing.left
report.check({"growth-right": right[-1] / right[0], "growth-left": left[-1] / left[0]})
bends = {"right-quickens": all(np.diff(right, 2) > 0), "left-slows": all(np.diff(left, 2) < 0)}
report.check(bends | {"eta-falls": all(np.diff(swing.asymmetry) < 0)})

# %% [markdown]
# **An erratum.** From $\rho = 0.1$ to $0.5$ at $\lambda = 2/3$, the text has $\psi_1$ grow 7.3
# times and $\psi_2$ 3.8 times. Its own eqs (1) and (2) give 6.89 and 4.25, so the printed figures
# are 6 % high and 11 % low. The authors' later paper on the kinematics prints 6.88. The
# conclusion stands: a longer crank makes the swing more lopsided.
#
# Where might 7.3 and 3.8 come from? Suppose that the root in $k$ was dropped while computing, so that
# $\tan\mu = (1 - \rho^2)/\lambda$. **This is our inference**; the paper's formula has the root.

# %%
rootless = Equations(report, {r: np.array([0.1, 0.5]), l: 1, h: 2 / 3})
slipped = atan((l**2 - r**2) / (l * h))
for name, angle in (("ψ₁", acos(e1) - slipped), ("ψ₂", slipped - acos(e2))):
    low, high = np.degrees(rootless.value(angle))
    say(f"Without the root, {name} runs from {low:.2f}° to {high:.2f}°: {high / low:.2f} times.")

# %% [markdown]
# The second ratio is the printed 3.8. The first is 7.3 once the angles are read off a plot in whole
# degrees, as 66 over 9. One small slip would thus account for both numbers.

# %% [markdown]
# ## An equal swing, by changing the coupler
#
# If the swing leans to the right, shorten the coupler. By how much? With an equal swing $\psi$,
# both extremes lie at the same height $e = h(1 - \cos\psi)$, and $p = h\sin\psi$ to either side
# of $B_0$. Pythagoras, once for each extreme, says
#
# $$(l + r)^2 = (c + p)^2 + e^2, \qquad (l - r)^2 = (c - p)^2 + e^2.$$
#
# Subtract one from the other and nearly everything cancels: $lr = cp$. Since
# $c = \sqrt{d^2 - h^2}$, that is the paper's result,
#
# $$l = \frac{h}{r}\sqrt{d^2 - h^2}\,\sin\psi.$$

# %%
c, psi = sp.symbols("c psi", positive=True)
p, e = h * sin(psi), h * (1 - cos(psi))
stretched, folded = (l + r) ** 2 - (c + p) ** 2 - e**2, (l - r) ** 2 - (c - p) ** 2 - e**2
(true_l,) = sp.solve(sp.expand(stretched - folded), l, check=False)
true_l

# %% [markdown]
# There is a catch. With the crank given, $\psi$ is not ours to choose: it depends on $l$ too. We
# also need the *sum* of the two equations, and `fb.equal_swing` solves the pair. To be sure of the
# result, we turn the linkage that it gives, in small steps, and see how far the rocker goes.

# %%
plumb = fb.FourBar.chain_unit(crank_mm / 1000, reach_mm / 1000, rocker_mm / 1000)
shortened = fb.equal_swing(rocker_mm / 1000, reach_mm / 1000, crank=crank_mm / 1000)
fine = np.radians(np.arange(0, 360, 0.01))
evened = np.degrees(fb.motion(shortened, fine).rocker.angle)
assert np.isclose(evened.max(), -evened.min())
say(f"A coupler of {1000 * shortened.coupler:.4f} mm swings ±{evened.max():.5f}°.")

# %% [markdown]
# The paper's formula should give the same coupler when we feed it that swing. The change that it asks
# for is small, a few millimetres in half a metre, and a coupler of adjustable length can make it.

# %%
frame = {c: reach_mm / 1000, h: rocker_mm / 1000}
kept_eq = Equations(report, frame | {r: shortened.crank, psi: fb.swing(shortened).right})
kept_eq.check("coupler-alone", h / r * c * sin(psi), shortened.coupler, true_l, symbolic=True)
lopsided = np.degrees([fb.swing(plumb).right, fb.swing(plumb).left])
say(
    f"The plumb design's {1000 * plumb.coupler:.1f} mm swing {lopsided[0]:.3f}° and {lopsided[1]:.3f}°."
)

# %% [markdown]
# ## An equal swing of a given size
#
# A designer usually works the other way round. The chamber fixes $h$, $c$ and the swing $\psi$;
# the crank and the coupler are both to be found.

# %%
design = fb.equal_swing(rocker_mm / 1000, reach_mm / 1000, angle=np.radians(swing_deg))
ends = fb.swing(design)
turned = fb.motion(design, fine).rocker.angle
assert np.allclose(np.degrees([turned.max(), -turned.min()]), swing_deg)
report.show(draw.equal_swing(design))

# %% [markdown]
# The lines $O_1B_1$ and $O_1B_2$ rise at the angles $\gamma_1$ and $\gamma_2$ to the same height
# $e$. So $l + r = e/\sin\gamma_1$ and $l - r = e/\sin\gamma_2$. Add and subtract:
#
# $$l = \frac{e}{2}\left(\frac{1}{\sin\gamma_1} + \frac{1}{\sin\gamma_2}\right), \qquad
# r = \frac{e}{2}\left(\frac{1}{\sin\gamma_1} - \frac{1}{\sin\gamma_2}\right). \tag{3}$$
#
# The two slopes are $\tan\gamma_1 = e/(c + p)$ and $\tan\gamma_2 = e/(c - p)$, which the paper
# turns into sines.

# %%
design_eq = Equations(report, frame | {psi: np.radians(swing_deg)})
gamma1, gamma2 = atan(e / (c + p)), atan(e / (c - p))
design_eq.check("eq3-coupler", e / 2 * (1 / sin(gamma1) + 1 / sin(gamma2)), design.coupler)
design_eq.check("eq3-crank", e / 2 * (1 / sin(gamma1) - 1 / sin(gamma2)), design.crank)
slopes = fb.motion(design, [ends.crank_right, ends.crank_left]).coupler.angle
design_eq.check("sin-gamma1", e / sqrt((c + p) ** 2 + e**2), np.sin(slopes[0]))
design_eq.check("sin-gamma2", e / sqrt((c - p) ** 2 - e**2), np.sin(slopes[1]))

# %% [markdown]
# **An erratum.** A hypotenuse needs a plus sign. The slip goes no further than this line.
#
# | As printed in the copy used | Corrected |
# | --- | --- |
# | $\sin\gamma_2 = e/\sqrt{(c - p)^2 - e^2}$ | $\sin\gamma_2 = e/\sqrt{(c - p)^2 + e^2}$ |
#
# With the sines put in, $e$ cancels, and the design is done:
#
# $$l = \frac{1}{2}\left[\sqrt{(c + p)^2 + e^2} + \sqrt{(c - p)^2 + e^2}\right], \tag{4}$$
#
# $$r = \frac{1}{2}\left[\sqrt{(c + p)^2 + e^2} - \sqrt{(c - p)^2 + e^2}\right]. \tag{5}$$
#
# For the check, SymPy starts from the coordinates of $B$ at $\pm\psi$, and solves for the two
# lengths.

# %%
O1B = [sqrt((c + h * sin(side)) ** 2 + (h - h * cos(side)) ** 2) for side in (psi, -psi)]
true = sp.solve([l + r - O1B[0], l - r - O1B[1]], [l, r], simplify=False, check=False)
far, near = sqrt((c + p) ** 2 + e**2), sqrt((c - p) ** 2 + e**2)
design_eq.check("eq4", (far + near) / 2, design.coupler, true[l], symbolic=True)
design_eq.check("eq5", (far - near) / 2, design.crank, true[r], symbolic=True)

# %% [markdown]
# The paper ends with the crank angles at the extremes, $\varphi_1 = \pi/2 - \gamma_1$ and
# $\varphi_2 = 3\pi/2 - \gamma_2$, and with the ratio of eq. (5) to eq. (4):
#
# $$\rho = 1 - \frac{2\sqrt{(c - p)^2 + e^2}}{\sqrt{(c + p)^2 + e^2} + \sqrt{(c - p)^2 + e^2}}.$$

# %%
design_eq.check("equal-phi1", sp.pi / 2 - gamma1, ends.crank_right)
design_eq.check("equal-phi2", 3 * sp.pi / 2 - gamma2, ends.crank_left)
design_eq.check("equal-rho", 1 - 2 * near / (far + near), design.crank / design.coupler)

# %% [markdown]
# ## Beyond the paper: the price of an equal swing
#
# Nothing is free. Since $\gamma_1 \ne \gamma_2$, the extremes are no longer half a turn apart, so
# one stroke is a little quicker than the other; the *time ratio* is the slower over the quicker.
# And with the crank upright, the rocker no longer hangs plumb. The table and the plot compare all
# three linkages.

# %%
report.show(draw.designs(plumb, shortened, design))

# %% [markdown]
# ## Beyond the paper: a design map
#
# The *transmission angle* is the angle between coupler and rocker. At 90° all of the coupler's push
# turns the rocker. Near 0° or 180° the push goes into the bearing instead. A common rule keeps it
# at least 40° away from both.
#
# It is worst when the diagonal $AO_2$ is shortest or longest, that is, with the crank along the
# frame line. So two poses judge a design. We map the whole plumb-start family, leaving out
# $\rho \ge \lambda$, where the crank cannot turn.

# %%
rhos, lams = np.meshgrid(np.linspace(*map_rho_range, 53), np.linspace(*map_lam_range, 53))
turns = rhos < lams - 1e-6
grid = fb.FourBar.from_ratios(rhos[turns], lams[turns])
along_frame = np.pi / 2 - np.angle(grid.pivot) + np.array([[0], [np.pi]])
worst = np.arcsin(np.sin(fb.motion(grid, along_frame).transmission_angle)).min(axis=0)
report.show(draw.design_map(rhos, lams, turns, fb.swing(grid).asymmetry, worst))

# %% [markdown]
# Both maps get worse toward the right: a long crank costs symmetry and transmission alike. The
# good designs lie to the left of the dashed line, and a longer rocker moves that line outward.

# %% [markdown]
# ## Beyond the paper: from equal swing to equal action
#
# The authors want an equal swing for two good reasons: that both halves of the chamber be worked
# alike, and that the joints carry less. Their paper settles the geometry, and leaves the forces for
# later. With the masses from their paper on the forces, we can take that step for them. What shakes
# the chains is the rocker's acceleration, so we compare its two peaks.

# %%
rig = replace(papers_rig(), reach_mm=reach_mm, rocker_mm=rocker_mm)
bodies = rig.run(crank_mm, speed_rpm).bodies
motions = [fb.motion(linkage, fine[::10], speed_rpm * np.pi / 30) for linkage in (plumb, shortened)]
in_O1 = [abs(fb.loads(motion, *bodies).reactions.o1) for motion in motions]
report.show(draw.action(motions, in_O1, speed_rpm))

# %% [markdown]
# The swing is now equal, but the two peaks have hardly moved, and neither has the force. The change of
# coupler shifted the whole curve of $\psi$ down, and a shift does not show in a second derivative.
#
# The cause lies elsewhere. At an extreme $B$ is at rest, and the coupler turns about it at the rate
# $\omega_k r/l$. Along the line $O_1B$, the pin $B$ has the acceleration $r\omega_k^2$ of $A$, and the
# coupler's own pull, $l(\omega_k r/l)^2$. Stretched out, the two add; folded, they oppose each other.
# With $\tau$ for the angle between coupler and rocker at that extreme,
#
# $$|\varepsilon_{1,2}| = \frac{r\omega_k^2\,(1 \pm r/l)}{h\sin\tau_{1,2}}.$$
#
# While both angles are near 90°, the peaks stand in the ratio $(l + r)/(l - r)$, however the swing is
# centred. A piston engine has the same lopsidedness, and the same cure: a longer rod. We move the
# pivot away, and design an equal swing for each reach.

# %%
reaches = reach_mm / 1000 * np.geomspace(1, 8, 61)
longer = fb.equal_swing(rocker_mm / 1000, reaches, crank=crank_mm / 1000)
epsilon = fb.motion(longer, fine[::25, None]).rocker.acceleration
peak_ratio = -epsilon.min(axis=0) / epsilon.max(axis=0)
estimate = (longer.coupler + longer.crank) / (longer.coupler - longer.crank)
report.show(draw.equal_action(longer, peak_ratio, estimate))

# %% [markdown]
# The cure is a slow one: the excess only halves when the machine doubles in length. To bring the peaks
# within 10 % of each other takes a coupler 21 times as long as the crank, which for the rig's 80 mm is
# 1.7 m. A longer coupler is heavier too, so it will not lower the forces. For that, the
# [next lesson](force.ipynb) has a better way: a spring. The equal swing keeps its own merit, since the
# chains then reach equally far into both halves of the chamber.

# %% [markdown]
# ## Exercises
#
# **1. With a pencil.** Take $r = 3$, $l = 5$ and $h = 4$. Use eqs (1) and (2) to find both swings.
#
# <details><summary>Solution</summary>
#
# The reach is 4, so $\mu = 45°$ and $d = \sqrt{32}$. Then $e_1 = -8/(4\sqrt{32})$ and
# $e_2 = 22/(4\sqrt{32})$, so $\theta_1 = 110.7°$ and $\theta_2 = 13.5°$. The rocker swings 65.7°
# to the right and 31.5° to the left.
#
# ```python
# answer = fb.swing(fb.FourBar.chain_unit(crank=3, reach=4, rocker=4))
# assert np.allclose(np.degrees([answer.right, answer.left]), [65.7, 31.5], atol=0.05)
# print(f"η = {answer.asymmetry:.3f}")
# ```
#
# </details>

# %% [markdown]
# **2. A rule of thumb.** Both extremes are pushed right by about $l - c \approx r^2/(2l)$. Show
# that $\eta \approx 1 - \rho$ for a short crank, whatever $\lambda$ is. Test it at $\rho = 0.05$.
#
# <details><summary>Solution</summary>
#
# The pin $B$ goes $r(1 + \rho/2)$ to the right and $r(1 - \rho/2)$ to the left. Small angles are
# in proportion to those distances, so $\eta \approx (1 - \rho/2)/(1 + \rho/2) \approx 1 - \rho$.
# That is why the bands in the left-hand map are nearly vertical.
#
# ```python
# ratios = fb.swing(fb.FourBar.from_ratios(0.05, [0.5, 1, 2])).asymmetry
# assert np.allclose(ratios, 0.95, atol=0.002)
# print(ratios.round(4))
# ```
#
# </details>

# %% [markdown]
# **3. A design task.** A chamber has $h = 585$ mm and $c = 540$ mm. Find the widest equal swing, in
# whole degrees, that keeps the transmission angle between 40° and 140°. Give the crank and the
# coupler.
#
# <details><summary>Solution</summary>
#
# Design one linkage for each angle, turn them all, and keep the last that passes.
#
# ```python
# angles = np.arange(1, 41)
# options = fb.equal_swing(585, 540, angle=np.radians(angles))
# between = np.degrees(fb.motion(options, turn[:, None]).transmission_angle)
# best = np.flatnonzero((between.min(axis=0) >= 40) & (between.max(axis=0) <= 140))[-1]
# assert np.isclose(np.degrees(fb.swing(options).left[best]), angles[best])
# print(f"±{angles[best]}°: r = {options.crank[best]:.1f} mm, l = {options.coupler[best]:.1f} mm")
# ```
#
# </details>

# %% [markdown]
# ## What holds, and what does not
#
# For the paper's own values, eqs (1) to (5) are exact, and both ways to an equal swing work when
# the linkage is turned. One formula has a slip of sign, one needs the right reading, and two quoted
# numbers are off; none of that changes a result. An equal swing does not by itself give equal
# accelerations or smaller reactions. The photograph of Fig. 1 cannot be regenerated.

# %%
report.finish()

# %% [markdown]
# **The paper.** V. A. Potapov, S. I. Rusan, L. A. Sivachenko. Investigation of the asymmetry of the
# output link oscillations for the chain unit drive mechanism. *Mechanics. Researches and
# Innovations*, 2021, issue 14, 167–173. In Belarusian.
#
# **Next:** [What torque turns the crank?](force.ipynb)
