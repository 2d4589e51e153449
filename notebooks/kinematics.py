# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,jupyter,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -kernelspec,-jupytext.text_representation
# ---

# %% [markdown]
# # How fast does the rocker move?
#
# A *chain unit* breaks up damp chalk by shaking it between curtains of chain. The chains hang on
# a pair of pendulum arms, and a motor swings the arms through a crank and a connecting rod. Frame,
# crank, rod and arm make a **four-bar linkage**. We call the rod the *coupler*, and the arm the
# *rocker*.
#
# The crank turns steadily, but the rocker does not: it speeds up, stops and turns back. How hard
# it shakes the chains depends on its velocity and acceleration. Potapov, Rusan, Sivachenko and
# Bolotov found formulas for both, with nothing more than the law of cosines and the chain rule.
# This lesson follows their paper equation by equation, under their numbers.
#
# By the end you will be able to
#
# - find a four-bar's pose from its crank angle, by cutting it into two triangles;
# - differentiate that pose to get angular velocities and accelerations;
# - find the velocity and acceleration of any point on a link;
# - say what a longer crank does to the motion, and check a long formula by machine.

# %% [markdown]
# Watch it run before any algebra. Pause it where the curve crosses zero: the rocker is turning back,
# and crank and coupler lie in one line. Notice too that the curve is no sine wave, although the
# crank's pin goes round a perfect circle. The rest of the lesson finds the formula of that curve.

# %% jupyter={"source_hidden": true}
import numpy as np
import sympy as sp
from sympy import I, acos, asin, atan, cos, sin, sqrt

import fourbar as fb
from fourbar.report.algebra import Equations
from fourbar.report.notebook import Report, say, watch
from fourbar.report.project import find_drawings

find_drawings()
from drawings import kinematics as draw

# %%
watch(draw.scene(), "The paper's crank-rocker with its longer crank, and the rocker's speed.")

# %% [markdown]
# ## Notation
#
# | Symbol | Meaning |
# | --- | --- |
# | $O_1$, $O_2$ | the fixed pivots of crank and rocker; $O_1$ is the origin |
# | $A$, $B$ | the pins at the two ends of the coupler |
# | $r$, $l$, $h$, $b$ | the lengths of crank $O_1A$, coupler $AB$, rocker $O_2B$ and frame $O_1O_2$ |
# | $\varphi_k$ | the crank angle, **clockwise** from straight up |
# | $\varphi = \varphi_k - \varphi_0$ | the same angle counted from $O_1O_2$, which lies at $\varphi_0$ |
# | $\gamma$ | the coupler angle, counter-clockwise from the $x$ axis |
# | $\psi$ | the rocker angle, counter-clockwise from straight down |
# | $\omega_k$, $\omega_{AB}$, $\omega_h$ | angular velocities of crank (constant), coupler and rocker |
# | $\varepsilon_{AB}$, $\varepsilon_h$ | angular accelerations of coupler and rocker |
# | $\rho = r/l$, $\lambda = h/l$ | the two ratios that fix the linkage's shape |
#
# In the code, a vector in the plane is one complex number, $x + iy$. Multiplying by $i$ turns it
# a quarter turn counter-clockwise.

# %% [markdown]
# ## Setting up
#
# Every figure and every computed number below follows these parameters, which start with the paper's
# values. `report` checks them, saves each figure under the paper's number, and keeps a ledger of what
# the paper claims and what we find. The figures themselves are drawn by `draw`, a module beside this
# notebook; each one's “source” link shows how.

# %% tags=["parameters"]
rho = [0.1, 0.5]  # crank over coupler; each value gets its own plots
lam = 2 / 3  # rocker over coupler
crank_mm = 80  # the last five describe a real machine with a shifted pivot
coupler_mm = 545.9
rocker_mm = 585
pivot_x_mm = 500
speed_rpm = 120
out_dir = "scratch"

# %%
report = Report("kinematics", globals())
globals().update(report.parameters)  # checked, and turned into numbers

# %% [markdown]
# ## The machine
#
# The designers start from one pose: with the crank straight up, the rocker hangs straight down
# and $B$ is level with $O_1$. That puts $O_2$ at $(\sqrt{l^2 - r^2},\ h)$, so the three lengths
# settle everything. We build one linkage for each $\rho$, with a coupler of length 1, and let the
# `fourbar` library turn them all at once.

# %%
turn = np.radians(np.arange(361))
family = fb.FourBar.from_ratios(np.array(rho)[:, None], lam)  # one row for each ρ
swing = fb.swing(family)
motion = fb.motion(family, turn)

# %%
report.show(draw.drive(max(rho), lam))

# %% [markdown]
# The chains (5) hang between the bar (7) at the foot of the rockers and the walls of the chamber, so
# whatever the rocker does, they do too. Now change the shape. With a short crank the curve is almost
# a sine wave. Lengthen the crank and the curve leans over, until the crank is as long as the rocker
# and can no longer go round.

# %%
caption = "The crank-rocker for any ρ and λ, with the rocker's angular velocity."
report.explore(draw.scene, caption, rho=(max(rho), 0.04, 0.84), lam=(lam, 0.3, 1.3))

# %% [markdown]
# ## Where the links are
#
# The crank pin is easy: $x_A = r\sin\varphi_k$ and $y_A = r\cos\varphi_k$. The trick for the rest
# is to draw the diagonal $AO_2$, of length $a$. It cuts the four-bar into two triangles, and a
# triangle with known sides has known angles.

# %%
report.show(draw.triangles(max(rho), lam))

# %% [markdown]
# We will type each of the paper's equations into SymPy just as it is printed. Then `eq.check`
# evaluates it over a whole turn, for every $\rho$, and compares it with the library, which is written
# separately and tested against outside solvers. A ✓ means that they agree to rounding; a ✗ marks a
# line that needs a word.
#
# The names in the code are the paper's symbols. A trailing underscore marks a symbol whose plain name
# is taken by a parameter. First we say which numbers each symbol stands for. A length or a speed of
# exactly 1 would hide a missing factor, so for the checks we enlarge the linkages and turn them faster.

# %%
size, speed = 1.3, 1.7
large = fb.FourBar(size * family.crank, size, size * lam, size * family.pivot)
coupler, rocker = fb.motion(large, turn, speed).coupler, fb.motion(large, turn, speed).rocker
r, l, h, b, omega, rho_, lam_ = sp.symbols("r l h b omega_k rho lambda", positive=True)
phi_k, phi_0 = sp.symbols("varphi_k varphi_0", real=True)
sizes = {r: large.crank, l: size, h: large.rocker, b: large.ground, rho_: family.crank, lam_: lam}
angles = {phi_k: turn, phi_0: np.pi / 2 - np.angle(family.pivot), omega: speed}
eq = Equations(report, sizes | angles)

# %% [markdown]
# ### The coupler
#
# The first triangle, $O_1AO_2$, gives the diagonal: $a^2 = r^2 + b^2 - 2rb\cos\varphi$. With
# $\Delta x = x_{O_2} - x_A$ and $\Delta y = y_{O_2} - y_A$, the diagonal rises at the angle
# $\alpha_1$. The second triangle, $ABO_2$, gives the angle $\alpha$ by which the coupler lies
# below the diagonal:
#
# $$\tan\alpha_1 = f_2 = \frac{\Delta y}{\Delta x}, \qquad
# \cos\alpha = f_1 = \frac{a^2 + l^2 - h^2}{2al}.$$
#
# The coupler angle is their difference,
#
# $$\gamma = \arctan f_2 - \arccos f_1. \tag{1}$$
#
# Both triangles change shape as the crank turns, but only through one length, $a$. That is what
# makes the method work: everything below is a function of $a$, and $a$ is a simple function of
# $\varphi$.

# %%
phi = phi_k - phi_0
x_A, y_A, x_O2, y_O2 = r * sin(phi_k), r * cos(phi_k), b * sin(phi_0), b * cos(phi_0)
dx, dy = x_O2 - x_A, y_O2 - y_A
a = sqrt(r**2 + b**2 - 2 * r * b * cos(phi))
f1, f2 = (a**2 + l**2 - h**2) / (2 * a * l), dy / dx
gamma = atan(f2) - acos(f1)
eq.check("eq1", gamma, coupler.angle)

# %% [markdown]
# Walk from $A$ along the coupler. Half way you reach its centre $C$, and at the end the pin $B$:
#
# $$x_C = x_A + \frac{l}{2}\cos\gamma, \qquad y_C = y_A + \frac{l}{2}\sin\gamma, \tag{2}$$
#
# $$x_B = x_A + l\cos\gamma, \qquad y_B = y_A + l\sin\gamma. \tag{3}$$
#
# As complex numbers, each pair of equations is one line: start at $A$, and add a length times the
# unit vector along the coupler. To check $B$, we ask the library for the *rocker's* tip, so the
# check also shows that the two links meet.

# %%
A, along_AB = x_A + I * y_A, cos(gamma) + I * sin(gamma)
B = rocker.point(large.rocker).position
eq.check("eq2", A + l / 2 * along_AB, coupler.point(size / 2).position)
eq.check("eq3", A + l * along_AB, B)

# %% [markdown]
# ### The rocker
#
# You can also reach $B$ by walking down the rocker:
#
# $$x_B = x_{O_2} + h\sin\psi, \qquad y_B = y_{O_2} - h\cos\psi. \tag{4}$$
#
# Both walks end at the same pin. Setting (3) equal to (4) gives
# $\sin\psi = f_3 = (l\cos\gamma - \Delta x)/h$ and $\cos\psi = f_4 = (\Delta y - l\sin\gamma)/h$,
# from which the paper takes two formulas:
#
# $$\psi = \arcsin f_3, \qquad \psi = \arccos f_4. \tag{5}$$

# %%
f3, f4 = (l * cos(gamma) - dx) / h, (dy - l * sin(gamma)) / h
psi = sp.atan2(f3, f4)
eq.check("eq4", x_O2 + h * sin(psi) + I * (y_O2 - h * cos(psi)), B)
eq.check("eq5-arcsin", asin(f3), rocker.angle)
by_cosine = acos(sp.Min(f4, 1, evaluate=False), evaluate=False)  # rounding can push f4 past 1
signed = sp.deg(sp.atan2(f3, f4))
eq.check("eq5-arccos", sp.deg(by_cosine), np.degrees(rocker.angle), reading=signed)

# %% [markdown]
# **A caveat.** The second formula is right if $\arccos f_4$ is read as *the angle whose cosine is
# $f_4$*, on the side that the sign of $f_3$ shows. The paper gives sine and cosine together, so it can
# be read that way. A calculator's arccosine is never negative, though, and would mirror the left half
# of the swing onto the right. In a program, write `atan2(f3, f4)`.
#
# There is a second route to $\psi$, which does not need $\gamma$. Add up the angles at $O_2$.

# %%
report.show(draw.directions(max(rho), lam))

# %% [markdown]
# From the frame line, turn by $\psi_1$ to reach the diagonal and by $\psi_2$ to reach the rocker.
# The vertical lies at $\psi_0 = \arctan(x_{O_2}/h)$ from the frame line, so
# $\psi = \psi_1 + \psi_2 - \psi_0$. The right triangle $AA''O_2$ and the law of cosines give
#
# $$\tan\psi_1 = f_5 = \frac{r\sin\varphi}{b - r\cos\varphi}, \qquad
# \cos\psi_2 = f_6 = \frac{a^2 + h^2 - l^2}{2ah},$$
#
# $$\psi = \arctan f_5 + \arccos f_6 - \arctan\frac{x_{O_2}}{h}. \tag{6}$$

# %%
f5, f6 = r * sin(phi) / (b - r * cos(phi)), (a**2 + h**2 - l**2) / (2 * a * h)
eq6 = atan(f5) + acos(f6) - atan(x_O2 / h)
eq.check("eq6", eq6, rocker.angle)

# %% [markdown]
# ## How fast the coupler turns
#
# The paper now differentiates by hand, and the formulas grow long. To check them we want a second
# opinion that starts from the geometry alone. The gap between the two walks to $B$ is always zero,
# so its time derivative is zero too. That is two linear equations for $\omega_{AB}$ and
# $\omega_h$, and SymPy solves them.
#
# This is the *vector loop* method of most textbooks. It gives short formulas, but they contain
# $\gamma$ and $\psi$, so the pose must be solved first. The paper's formulas are longer, and need
# nothing but the crank angle. Below, `G` and `P` stand for $\gamma$ and $\psi$ as unknowns.

# %%
G, P = sp.symbols("gamma psi", real=True)
gap = sp.Matrix([l * cos(G) - dx - h * sin(P), l * sin(G) - dy + h * cos(P)])
rates = (-gap.jacobian([G, P]).inv(method="ADJ") * gap.diff(phi_k) * omega).applyfunc(sp.trigsimp)
rates

# %% [markdown]
# With those two rates, the chain rule gives the time derivative of anything. Applied to the rates
# themselves it gives the accelerations.
#
# Short formulas we prove equal symbolically. Those with square roots take SymPy too long to
# simplify, so we evaluate both sides with 50 digits on five poses. Each check says which it did.


# %%
def d_dt(x):
    return x.diff(phi_k) * omega + x.diff(G) * rates[0] + x.diff(P) * rates[1]


true_w_AB, true_w_h = (rate.xreplace({G: gamma, P: psi}) for rate in rates)
true_e_AB, true_e_h = (d_dt(rate).xreplace({G: gamma, P: psi}) for rate in rates)

# %% [markdown]
# Eq. (1) has two terms, and so has its derivative:
#
# $$\omega_{AB} = \omega_{AB1} - \omega_{AB2}. \tag{7}$$
#
# The first is the rate at which the diagonal turns. The second is the rate at which the angle
# $\alpha$ opens. With $q^2 = a^2 + l^2 - h^2$,
#
# $$\omega_{AB1} = \frac{r\omega_k\,(x_{O_2}\sin\varphi_k + y_{O_2}\cos\varphi_k - r)}{a^2},
# \tag{8}$$
#
# $$\omega_{AB2} = \frac{rb\,\omega_k\sin\varphi\,(q^2 - 2a^2)}{a^2\sqrt{4a^2l^2 - q^4}}. \tag{9}$$
#
# Where do these come from? The derivative of $\arctan f_2$ is $f_2'/(1 + f_2^2)$, and that
# denominator is $a^2/\Delta x^2$. The derivative of $\arccos f_1$ is $-f_1'/\sqrt{1 - f_1^2}$, and
# clearing the fraction under that root leaves $\sqrt{4a^2l^2 - q^4}$. By Heron's formula this is four
# times the area of the triangle $ABO_2$, so it vanishes only if coupler and rocker fall into line.
#
# The library has no such parts, so we get the diagonal's rates from the motion of $A$. If a vector
# $z$ changes at the rate $z'$, it turns at the rate $\mathrm{Im}(z'/z)$.

# %%
pin = coupler.point(0)
diagonal = large.pivot - pin.position
diagonal_w = (-pin.velocity / diagonal).imag
diagonal_e = (-pin.acceleration / diagonal - (pin.velocity / diagonal) ** 2).imag

# %%
q2, p = a**2 + l**2 - h**2, x_O2 * sin(phi_k) + y_O2 * cos(phi_k) - r
w_AB1 = r * omega * p / a**2
w_AB2 = r * b * omega * sin(phi) * (q2 - 2 * a**2) / (a**2 * sqrt(4 * a**2 * l**2 - q2**2))
eq.check("eq8", w_AB1, diagonal_w, d_dt(atan(f2)), symbolic=True)
eq.check("eq9", w_AB2, diagonal_w - coupler.velocity, d_dt(acos(f1)))
eq.check("eq7", w_AB1 - w_AB2, coupler.velocity)

# %% [markdown]
# Put together, with $p = x_{O_2}\sin\varphi_k + y_{O_2}\cos\varphi_k - r$:
#
# $$\omega_{AB} = r\omega_k\left[\frac{p}{a^2} -
# \frac{b\sin\varphi\,(q^2 - 2a^2)}{a^2\sqrt{4a^2l^2 - q^4}}\right]. \tag{10}$$
#
# A point $M$ on the coupler moves with $A$ and also swings about it. Its velocity is that of $A$,
# of size $\omega_k r$, plus $\omega_{AB} \cdot AM$ at right angles to $AM$.

# %%
root = sqrt(4 * a**2 * l**2 - q2**2)
w_AB = r * omega * (p / a**2 - b * sin(phi) * (q2 - 2 * a**2) / (a**2 * root))
eq.check("eq10", w_AB, coupler.velocity, true_w_AB)
AM = 0.3 * along_AB
eq.check("point-m", -I * omega * A + I * w_AB * AM, coupler.point(0.3).velocity)

# %% [markdown]
# ## How the coupler accelerates
#
# Differentiate eq. (7) once more:
#
# $$\varepsilon_{AB} = \varepsilon_{AB1} - \varepsilon_{AB2}. \tag{11}$$
#
# The first part is a quotient, $p$ over $k = a^2$. With a prime for the time derivative,
# $p' = \omega_k(x_{O_2}\cos\varphi_k - y_{O_2}\sin\varphi_k)$ and $k' = 2rb\,\omega_k\sin\varphi$:
#
# $$\varepsilon_{AB1} = \frac{r\omega_k\,(kp' - pk')}{k^2}. \tag{12}$$
#
# The crank turns steadily, so $\omega_k$ passes through every derivative as a constant. A crank that
# speeds up would add one more term: its own angular acceleration times $\omega_{AB}/\omega_k$.

# %%
k, dk = a**2, 2 * r * b * omega * sin(phi)
dp = omega * (x_O2 * cos(phi_k) - y_O2 * sin(phi_k))
e_AB1 = r * omega * (k * dp - p * dk) / k**2
eq.check("eq12", e_AB1, diagonal_e, d_dt(w_AB1), symbolic=True)

# %% [markdown]
# The second part is a product of two quotients, $(u/v)(s/w)$, made of these pieces:
#
# | Piece | Its time derivative |
# | --- | --- |
# | $u = \sin\varphi$ | $u' = \omega_k\cos\varphi$ |
# | $v = a^2$ | $v' = 2rb\,\omega_k\sin\varphi$ |
# | $s = q^2 - 2a^2$ | $s' = -2rb\,\omega_k\sin\varphi$ |
# | $w = \sqrt{4a^2l^2 - q^4}$ | $w' = 2rb\,\omega_k\sin\varphi\,(2l^2 - q^2)/w$ |
#
# The product rule gives one term for each quotient:
#
# $$\varepsilon_{AB2} = br\omega_k\left[\frac{u\,(ws' - w's)}{vw^2} +
# \frac{s\,(vu' - uv')}{wv^2}\right]. \tag{13}$$
#
# The rocker will need the same bracket with $l$ and $h$ swapped, so we make it a function.


# %%
def bracket(own, other, a=a, rb=r * b, rate=omega):
    """The two terms of eq. (13), for the link of length `own`."""
    q_own = a**2 + own**2 - other**2
    u, v, s, w = sin(phi), a**2, q_own - 2 * a**2, sqrt(4 * a**2 * own**2 - q_own**2)
    du, dv, ds = rate * cos(phi), 2 * rb * rate * sin(phi), -2 * rb * rate * sin(phi)
    dw = 2 * rb * rate * sin(phi) * (2 * own**2 - q_own) / w
    return u * (w * ds - dw * s) / (v * w**2), s * (v * du - u * dv) / (w * v**2)


# %%
first, second = bracket(l, h)
e_AB2 = b * r * omega * (first + second)
eq.check("eq13", e_AB2, diagonal_e - coupler.acceleration, d_dt(w_AB2))
eq.check("eq11", e_AB1 - e_AB2, coupler.acceleration)
line_before = b * r * omega * (first + second / ((q2 - 2 * a**2) / root) ** 2)
eq.check("eq13-line", line_before, diagonal_e - coupler.acceleration)

# %% [markdown]
# **An erratum**, and a harmless one: the line before eq. (13) divides where it should multiply.
#
# | As printed | Corrected |
# | --- | --- |
# | $[(vu' - uv')/v^2]\ /\ (s/w)$ | $[(vu' - uv')/v^2] \cdot (s/w)$ |
#
# Every primed piece holds one factor $\omega_k$. The paper takes it outside, and marks what is
# left with two primes. So $p''$ here means $p'/\omega_k$, and **not** a second derivative.
#
# $$\varepsilon_{AB} = r\omega_k^2\left[\frac{kp'' - pk''}{k^2} - b\left(
# \frac{u\,(ws'' - w''s)}{vw^2} + \frac{s\,(vu'' - uv'')}{wv^2}\right)\right]. \tag{14}$$
#
# A point $N$ of the coupler has three accelerations: that of $A$, a pull $\omega_{AB}^2 \cdot AN$
# toward $A$, and $\varepsilon_{AB} \cdot AN$ at right angles to $AN$.
#
# $$\mathbf{a}_N = \mathbf{a}_A + \mathbf{a}_{NA}^n + \mathbf{a}_{NA}^t. \tag{15}$$

# %%
e_AB = r * omega**2 * ((k * dp - p * dk) / omega / k**2 - b * sum(bracket(l, h, rate=1)))
eq.check("eq14", e_AB, coupler.acceleration, true_e_AB)
AN = 0.7 * along_AB
a_N = -(omega**2) * A - w_AB**2 * AN + I * e_AB * AN
eq.check("eq15", a_N, coupler.point(0.7).acceleration)

# %% [markdown]
# ## The rocker's velocity and acceleration
#
# The same steps, now from eq. (6). Its last term is constant, which leaves two:
#
# $$\omega_h = \omega_{h1} + \omega_{h2}, \qquad
# \omega_{h1} = \frac{r\omega_k\,(b\cos\varphi - r)}{a^2}. \tag{16}$$
#
# You have met $\omega_{h1}$ before. It is the diagonal's turning rate, eq. (8), seen from its
# other end. With $q_1^2 = a^2 + h^2 - l^2$, the second term and the sum are
#
# $$\omega_{h2} = \frac{rb\,\omega_k\sin\varphi\,(q_1^2 - 2a^2)}{a^2\sqrt{4a^2h^2 - q_1^4}},
# \tag{17}$$
#
# $$\omega_h = r\omega_k\left[\frac{b\cos\varphi - r}{a^2} +
# \frac{b\sin\varphi\,(q_1^2 - 2a^2)}{a^2\sqrt{4a^2h^2 - q_1^4}}\right]. \tag{18}$$

# %%
q1 = a**2 + h**2 - l**2  # this is q₁²
opening = b * sin(phi) * (q1 - 2 * a**2) / (a**2 * sqrt(4 * a**2 * h**2 - q1**2))
w_h1, w_h2 = r * omega * (b * cos(phi) - r) / a**2, r * omega * opening
w_h = r * omega * ((b * cos(phi) - r) / a**2 + opening)
eq.check("rocker-part1", w_h1, diagonal_w, d_dt(atan(f5)), symbolic=True)
eq.check("eq17", w_h2, rocker.velocity - diagonal_w, d_dt(acos(f6)))
eq.check("eq16", w_h1 + w_h2, rocker.velocity)
eq.check("eq18", w_h, rocker.velocity, true_w_h)

# %% [markdown]
# One more derivative. The pieces $u_1$, $v_1$, $s_1$, $w_1$ are those of the table above, with
# $l$ and $h$ swapped.
#
# $$\varepsilon_h = \varepsilon_{h1} + \varepsilon_{h2}, \tag{19}$$
#
# $$\varepsilon_{h1} = -\frac{br\omega_k^2\sin\varphi\,[a^2 + 2r(b\cos\varphi - r)]}{a^4},
# \tag{20}$$
#
# $$\varepsilon_{h2} = br\omega_k\left[\frac{u_1(w_1s_1' - w_1's_1)}{v_1w_1^2} +
# \frac{s_1(v_1u_1' - u_1v_1')}{w_1v_1^2}\right], \tag{21}$$
#
# $$\begin{align*}\varepsilon_h = br\omega_k^2\Big[
# &-\frac{\sin\varphi\,[a^2 + 2r(b\cos\varphi - r)]}{a^4} \\
# &+ \frac{u_1(w_1s_1^{\prime\prime} - w_1^{\prime\prime}s_1)}{v_1w_1^2} +
# \frac{s_1(v_1u_1^{\prime\prime} - u_1v_1^{\prime\prime})}{w_1v_1^2}\Big].
# \tag{22}\end{align*}$$
#
# Eq. (22) is the formula that the whole paper works toward. Multiplied by the rocker's length, it
# is the acceleration with which the bar shakes the chains. It holds $\omega_k^2$ as a common factor:
# double the motor's speed, and every acceleration is four times as large, with the same shape.

# %%
sway = -sin(phi) * (a**2 + 2 * r * (b * cos(phi) - r)) / a**4
e_h1, e_h2 = b * r * omega**2 * sway, b * r * omega * sum(bracket(h, l))
e_h = b * r * omega**2 * (sway + sum(bracket(h, l, rate=1)))
eq.check("eq20", e_h1, diagonal_e, d_dt(w_h1), symbolic=True)
eq.check("eq21", e_h2, rocker.acceleration - diagonal_e, d_dt(w_h2))
eq.check("eq19", e_h1 + e_h2, rocker.acceleration)
eq.check("eq22", e_h, rocker.acceleration, true_e_h)

# %% [markdown]
# Points of the rocker move on circles about $O_2$. A point $K$ has the speed
# $\omega_h \cdot O_2K$. A point $L$ is pulled toward $O_2$ by $\omega_h^2 \cdot O_2L$, and along
# its circle by $\varepsilon_h \cdot O_2L$.

# %%
arm = 0.5 * (sin(psi) - I * cos(psi))  # from O2 to the point
eq.check("point-k", I * w_h * arm, rocker.point(0.5).velocity)
eq.check("point-l", -(w_h**2) * arm + I * e_h * arm, rocker.point(0.5).acceleration)

# %% [markdown]
# ## Only two numbers matter
#
# Double every length and no angle changes. So divide all lengths by $l$: the crank becomes $\rho$,
# the rocker $\lambda$, and the frame $\eta_1 = \sqrt{\lambda^2 - \rho^2 + 1}$. Write
# $\eta = \eta_1\rho\cos\varphi$ and, for short, $R = \sqrt{\lambda^2 - \eta^2}$. The diagonal is
# then $a_1^2 = \lambda^2 - 2\eta + 1$, and the paper's velocities are
#
# $$\omega_{AB} = \frac{\rho\,\omega_k}{a_1^2}\left[\sqrt{1 - \rho^2}\sin\varphi +
# \lambda\cos\varphi - \rho + \frac{\eta_1(\lambda^2 - \eta)\sin\varphi}{R}\right],$$
#
# $$\omega_h = -\frac{\rho\,\omega_k}{a_1^2}\left[\rho +
# \eta_1\left(2\sin^2\frac{\varphi}{2} - 1\right) + \frac{\eta_1(1 - \eta)\sin\varphi}{R}\right].$$
#
# We have only collected terms and cancelled a common factor $2R$.

# %%
eta1 = sqrt(lam_**2 - rho_**2 + 1)
eta = eta1 * rho_ * cos(phi)
R, a1 = sqrt(lam_**2 - eta**2), sqrt(lam_**2 - 2 * eta + 1)
rest_AB = -rho_ + eta1 * (lam_**2 - eta) * sin(phi) / R
short_w_AB = rho_ * omega / a1**2 * (sqrt(1 - rho_**2) * sin(phi) + lam_ * cos(phi) + rest_AB)
rest_h = eta1 * (1 - eta) * sin(phi) / R
short_w_h = -rho_ * omega / a1**2 * (rho_ + eta1 * (2 * sin(phi / 2) ** 2 - 1) + rest_h)
eq.check("ratio-coupler-velocity", short_w_AB, coupler.velocity)
eq.check("ratio-rocker-velocity", short_w_h, rocker.velocity)

# %% [markdown]
# **An erratum.** The first two terms of $\omega_{AB}$ come from $p$ in eq. (10), where the angle
# is $\varphi_k$. The subscript was lost on the way.
#
# | As printed | Corrected |
# | --- | --- |
# | $\sqrt{1 - \rho^2}\sin\varphi + \lambda\cos\varphi$ | $\sqrt{1 - \rho^2}\sin\varphi_k + \lambda\cos\varphi_k$ |
#
# The dimensionless accelerations are eqs (14) and (22) with $r$, $l$, $h$, $b$, $a$ replaced by
# $\rho$, 1, $\lambda$, $\eta_1$, $a_1$. (In one place the paper writes $b_1$ for $\eta_1$.)

# %%
p_1 = sqrt(1 - rho_**2) * sin(phi_k) + lam_ * cos(phi_k) - rho_
assert np.allclose(eq.value(rho_ * omega / a1**2 * (p_1 + rho_ + rest_AB)), coupler.velocity)
dp_1, dk_1 = sqrt(1 - rho_**2) * cos(phi_k) - lam_ * sin(phi_k), 2 * rho_ * eta1 * sin(phi)
short_e_AB = (a1**2 * dp_1 - p_1 * dk_1) / a1**4 - eta1 * sum(bracket(1, lam_, a1, rho_ * eta1, 1))
eq.check("ratio-coupler-acceleration", rho_ * omega**2 * short_e_AB, coupler.acceleration)

# %% [markdown]
# And likewise for the rocker. These short forms are the useful ones for a designer: one plot serves
# every machine of the same shape, whether its coupler is ten centimetres long or two metres.

# %%
short_sway = -sin(phi) * (a1**2 + 2 * rho_ * (eta1 * cos(phi) - rho_)) / a1**4
short_e_h = short_sway + sum(bracket(lam_, 1, a1, rho_ * eta1, 1))
eq.check("ratio-rocker-acceleration", eta1 * rho_ * omega**2 * short_e_h, rocker.acceleration)

# %% [markdown]
# ## What a longer crank does
#
# Now the paper's plots. Each shows one rate, divided by $\omega_k$ or $\omega_k^2$ so that it
# holds at any motor speed, with the rocker angle dashed behind it.


# %% [markdown]
# First the coupler. It does not turn at all at $\varphi_k = 0$: crank and rocker are parallel
# there, so its two ends move alike.

# %%
report.show(draw.rate("coupler velocity", motion))

# %% [markdown]
# The rocker's velocity is the slope of the dashed curve, and is zero at its peaks. A short crank
# gives nearly a sine wave, of height $r/h$. A long one makes the rocker linger on the left and
# whip round on the right.

# %%
report.show(draw.rate("rocker velocity", motion))

# %% [markdown]
# Differentiating sharpens every feature, so the accelerations stray further from a sine wave. They
# matter most, because the forces in the machine follow them.

# %%
report.show(draw.rate("coupler acceleration", motion))

# %% [markdown]
# With the short crank, the rocker's acceleration peaks near the ends of the swing, where the rocker
# must be turned back. With the long one the peaks come earlier, and differ more: the turn on the right
# takes over twice the acceleration of the turn on the left.

# %%
report.show(draw.rate("rocker acceleration", motion))

# %% [markdown]
# The paper sums its plots up in six numbers. Among them is the *asymmetry*, the swing to the left
# over the swing to the right. (The paper calls it $\eta$ too. It is the subject of the next
# lesson.) We find the peaks on a finer grid, and compare. The authors sometimes cut digits off
# instead of rounding, and both count as reproduced.

# %%
fine = fb.motion(family, np.radians(np.arange(0, 360, 0.02)))
peak, right, asymmetry = fine.rocker.velocity.max(axis=1), swing.right[:, 0], swing.asymmetry[:, 0]
report.check(
    {"eta-low": asymmetry[0], "eta-high": asymmetry[-1], "swing-growth": right[-1] / right[0]}
    | {"peak-low": peak[0], "peak-high": peak[-1], "peak-growth": peak[-1] / peak[0]}
)

# %%
report.show(draw.extremes(fine))

# %% [markdown]
# ## A shifted pivot
#
# To keep the rocker plumb at the start, the pivot would have to move whenever the crank is
# changed. In the workshop it stays where it is, and the rocker starts at some angle $\psi_0$.
# (The paper reuses the name: this is not the $\psi_0$ of Fig. 4.)

# %%
shifted = fb.FourBar(crank_mm, coupler_mm, rocker_mm, pivot_x_mm + 1j * rocker_mm)
report.show(draw.shifted_pivot(shifted))

# %% [markdown]
# The starting diagonal has the length $c = \sqrt{x_{O_2}^2 + (h - r)^2}$ and leans by
# $\beta = \arctan(x_{O_2}/(h - r))$. The law of cosines gives
# $\cos\psi_0' = f_7 = (c^2 + h^2 - l^2)/(2ch)$, so $\psi_0 = \arccos f_7 - \beta$. The paper adds
# this to the angle $\psi'$ from eq. (6):
#
# $$\psi = \psi_0 + \psi'. \tag{23}$$

# %%
real = fb.motion(shifted, turn, speed).rocker
real_sizes = {r: crank_mm, l: coupler_mm, h: rocker_mm, b: shifted.ground}
real_eq = Equations(report, real_sizes | angles | {phi_0: np.pi / 2 - np.angle(shifted.pivot)})
c = sqrt(x_O2**2 + (h - r) ** 2)
psi_0 = acos((c**2 + h**2 - l**2) / (2 * c * h)) - atan(x_O2 / (h - r))
real_eq.check("psi0", psi_0, real.angle[0])
from_start = sp.deg(psi_0 + eq6 - eq6.subs(phi_k, 0))
real_eq.check("eq23", sp.deg(psi_0 + eq6), np.degrees(real.angle), reading=from_start)
real_eq.check("eq23-rates", w_h, real.velocity)

# %% [markdown]
# **A caveat.** Eq. (23) is exact if $\psi'$ is the angle through which the rocker has turned *since
# the start*. That is what eq. (6) means for the plumb linkage, and the text leaves this reading open.
# But do not simply put the new $x_{O_2}$ into eq. (6). It then measures from the vertical by itself,
# and adding $\psi_0$ would count that angle twice.
#
# There is a third reading, with eq. (6) for the *unshifted* pivot. It gives a good approximation,
# since the true offset between the two linkages hardly changes over a turn.

# %%
if crank_mm < min(coupler_mm, rocker_mm):  # or the unshifted linkage could not turn
    plumb = fb.FourBar.from_ratios(crank_mm / coupler_mm, rocker_mm / coupler_mm)
    offset = np.degrees(real.angle - fb.motion(plumb, turn).rocker.angle)
    say(
        f"The offset starts at {offset[0]:.4f}°, and runs from {offset.min():.3f}° to {offset.max():.3f}°."
    )

# %% [markdown]
# ## Beyond the paper: real units
#
# Ratios hide how violent the motion is. Give the machine of the last section its motor speed, and
# follow the middle of the coupler and the tip of the rocker. Accelerations grow with the *square*
# of the speed.

# %%
running = fb.motion(shifted, turn, speed=speed_rpm * np.pi / 30)
a_middle = abs(running.coupler.point(coupler_mm / 2).acceleration) / 1000  # in m/s²
a_tip = abs(running.rocker.point(rocker_mm).acceleration) / 1000
report.show(draw.point_accelerations(turn, a_middle, a_tip, speed_rpm))
say(f"The tip reaches {a_tip.max() / 9.81:.2f} times the acceleration of gravity.")

# %% [markdown]
# The tip's curve has two peaks, one at each end of the swing. Between them it does not fall to zero:
# in mid-swing the tip moves fastest, and is pulled toward the pivot as any point on a circle is. The
# middle of the coupler shares the motion of both its ends, so its curve is the smoother one.

# %% [markdown]
# ## Exercises
#
# **1. With a pencil.** At $\varphi_k = 0$ crank and rocker are both vertical. Without eq. (18),
# find $\omega_h/\omega_k$ there for $\rho = 0.5$ and $\lambda = 2/3$.
#
# <details><summary>Solution</summary>
#
# Both $A$ and $B$ move horizontally, and the coupler cannot stretch, so they have the same speed:
# $\omega_k r = \omega_h h$. The ratio is $\rho/\lambda = 0.75$.
#
# ```python
# ratio = fb.motion(fb.FourBar.from_ratios(0.5, 2 / 3), 0.0).rocker.velocity
# assert np.isclose(ratio, 0.75)
# print(f"{ratio:.4f}")
# ```
#
# </details>

# %% [markdown]
# **2. With a few lines of code.** For $\lambda = 2/3$, how large can $\rho$ be before the crank
# jams? Which part of eq. (18) warns you?
#
# <details><summary>Solution</summary>
#
# The root $\sqrt{4a^2h^2 - q_1^4}$ is four times the area of the triangle $ABO_2$. It vanishes when
# coupler and rocker fall into line, and the velocity is then unbounded. The diagonal is longest at
# $r + b$, so the crank turns while $\rho + \eta_1 < 1 + \lambda$. Squaring leaves
# $\rho^2 - (1 + \lambda)\rho + \lambda > 0$, or $(1 - \rho)(\lambda - \rho) > 0$: the crank must
# be shorter than the rocker.
#
# ```python
# kinds = fb.FourBar.from_ratios([0.66, 0.67], 2 / 3).kind
# assert list(kinds) == ["crank-rocker", "rocker-crank"]
# print(*kinds, sep=", then ")
# ```
#
# </details>

# %% [markdown]
# **3. A design task.** Suppose that the chains must be shaken harder than gravity pulls on
# them. A unit has a 585 mm rocker, its pivot 540 mm to the side, and runs at 100 rpm. Find the
# shortest crank, in whole millimetres, for which the rocker's tip reaches 9.81 m/s².
#
# <details><summary>Solution</summary>
#
# A first guess treats the tip as a sine wave of amplitude $r$: $r\omega_k^2 = 9.81$ gives 89 mm.
# The real peak is higher than a sine's, so a shorter crank will do. One call tries them all.
#
# ```python
# cranks = np.arange(50, 111)
# units = fb.FourBar.chain_unit(cranks[:, None] / 1000, reach=0.54, rocker=0.585)
# tip = fb.motion(units, turn, speed=100 * np.pi / 30).rocker.point(0.585)
# shortest = cranks[abs(tip.acceleration).max(axis=1) >= 9.81][0]
# assert 70 < shortest < 89
# print(shortest, "mm")
# ```
#
# </details>

# %% [markdown]
# ## What holds, and what does not
#
# The method holds. For the paper's own values, its formulas for the angles, velocities and
# accelerations, eqs (6), (10), (14), (18) and (22), are exact, and all six quoted numbers are
# reproduced. Two printed lines hold a slip, and two more need the right reading; none changes a
# conclusion. The high-speed photographs of Fig. 2 cannot be regenerated.

# %%
report.finish()

# %% [markdown]
# **The paper.** V. A. Potapov, S. I. Rusan, L. A. Sivachenko, S. V. Bolotov. Development of an
# algorithm for the analytical method for the kinematic analysis of a four-link mechanism of a
# chain unit. *Vestnik of Brest State Technical University*, 2022, no. 2, 105–112. In Belarusian.
#
# **Next:** [Why does the rocker swing further one way?](asymmetry.ipynb)
