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
# First you will compute the motion yourself, in a few lines. Then we follow their paper equation
# by equation, under their numbers.
#
# By the end you will be able to
#
# - find a four-bar's *pose*, the place of all its links, by cutting it into two triangles;
# - find its angular velocities and accelerations in that pose;
# - find the velocity and acceleration of any point on a link;
# - say what a longer crank does to the motion, and let a computer check a long formula.

# %% [markdown]
# Watch it run before any algebra. Pause it where the curve crosses zero: the rocker is turning back,
# and crank and coupler lie in one line. Notice too that the curve is not a sine wave, although the
# crank's pin goes round a perfect circle. The rest of the lesson finds the formula of that curve.

# %% jupyter={"source_hidden": true}
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from sympy import I, acos, asin, atan, atan2, cos, sin, sqrt
from sympy.simplify.fu import TR10i as join_angles

import fourbar as fb
from fourbar.report.algebra import Equations
from fourbar.report.notebook import Report, say, watch
from fourbar.report.project import find_drawings

find_drawings()
from drawings import kinematics as draw
from drawings import kinematics_scenes as scenes

# %%
watch(
    scenes.family(), "The paper's linkage with its longer crank, and the rocker's angular velocity."
)

# %% [markdown]
# ## Notation
#
# | Symbol | Meaning |
# | --- | --- |
# | $O_1$, $O_2$ | the fixed pivots of crank and rocker; $O_1$ is the origin |
# | $A$, $B$ | the pins at the two ends of the coupler |
# | $r$, $l$, $h$, $b$ | the lengths of crank $O_1A$, coupler $AB$, rocker $O_2B$ and frame $O_1O_2$ |
# | $a$ | the length of the diagonal $AO_2$, which changes as the crank turns |
# | $\varphi_k$ | the crank angle, **clockwise** from straight up |
# | $\varphi = \varphi_k - \varphi_0$ | the same angle counted from $O_1O_2$, which lies at $\varphi_0$ |
# | $\gamma$ | the coupler angle, counter-clockwise from the $x$ axis |
# | $\psi$ | the rocker angle, counter-clockwise from straight down |
# | $\omega_k$, $\omega_{AB}$, $\omega_h$ | angular velocities of crank (constant), coupler and rocker |
# | $\varepsilon_{AB}$, $\varepsilon_h$ | angular accelerations of coupler and rocker |
# | $\rho = r/l$, $\lambda = h/l$ | the two ratios that fix the linkage's shape |
#
# A *rate* is any of these angular velocities and accelerations.
#
# In the code, a vector in the plane is one complex number, $x + iy$, and Python writes $i$ as `1j`.
# `abs` gives a vector's length, and `np.angle` its direction. Multiplying by $i$ turns it a quarter
# turn counter-clockwise.

# %% [markdown]
# ## Build it yourself
#
# ### One pose, in numbers
#
# Take the linkage that you have just watched, with a crank of 300 mm, a coupler of 600 mm and a
# rocker of 400 mm. The rocker hangs from $O_2 = (519.6,\ 400)$. Stop the crank at 90°, so that $A$ is
# at $(300,\ 0)$. Where is $B$?
#
# It is 600 mm from $A$ and 400 mm from $O_2$, so it lies where two circles cross. To find that point,
# draw the diagonal from $A$ to $O_2$.
#
# 1. The diagonal goes 219.6 mm to the right and 400 mm up. So it is 456.3 mm long, and rises at 61.23°.
# 2. We now know all three sides of the triangle $ABO_2$. By the law of cosines, its angle at $A$ has
#    the cosine $(456.3^2 + 600^2 - 400^2)/(2 \cdot 456.3 \cdot 600) = 0.7455$. That angle is 41.80°.
# 3. The coupler lies that much below the diagonal, so it rises at 61.23° − 41.80° = 19.43°.
# 4. Walk 600 mm from $A$ in this direction, and you reach $B = (865.8,\ 199.6)$.
#
# The circles also cross at a second point, above the diagonal. That is the other way to put the same
# four links together. The chain unit uses the lower point.

# %%
watch(scenes.two_triangles(), "The diagonal cuts the linkage into two triangles, in every pose.")

# %% [markdown]
# The four steps work at any crank angle. Here they are as a function.


# %%
def pose(crank_angle, r, l, h, O2):
    """The places of the pins A and B."""
    A = r * (np.sin(crank_angle) + 1j * np.cos(crank_angle))
    a = abs(O2 - A)
    alpha = np.arccos((a**2 + l**2 - h**2) / (2 * a * l))
    gamma = np.angle(O2 - A) - alpha
    return A, A + l * np.exp(1j * gamma)


crank, coupler, rocker, pivot = 300, 600, 400, 519.615 + 400j
A_90, B_90 = pose(np.radians(90), crank, coupler, rocker, pivot)
print(f"B is at ({B_90.real:.1f}, {B_90.imag:.1f}) mm")

# %% [markdown]
# ### Its velocities
#
# Let the crank turn at 1 rad/s. Each pin moves at right angles to the link that holds it to the frame.
# So in our pose $A$ moves straight down, at 300 mm/s. We know the direction of $B$'s velocity too,
# but not yet its size.
#
# One fact gives that size: **the coupler cannot stretch**. Measured along the coupler, both of its ends
# must have the same velocity. For $A$ this is $-300 \sin 19.43° = -99.8$ mm/s.
#
# Seen from $O_2$, the pin $B$ lies 346.2 mm to the right and 200.4 mm down. So the rocker stands 59.94°
# from the vertical, and $B$'s path rises at 59.94°. That is 59.94° − 19.43° = 40.51° to the coupler.
# The velocity of $B$ is thus $-99.8/\cos 40.51° = -131.3$ mm/s, and the rocker turns at
# $-131.3/400 = -0.328$ rad/s. The minus sign means clockwise.

# %%
watch(
    scenes.velocities(),
    "The velocity of B is that of A, plus a part at right angles to the coupler.",
)

# %% [markdown]
# The part $v_{BA}$ comes from the turning of the coupler. To find it, measure along the *rocker*
# instead: $B$ has no velocity in that direction, so there $v_{BA}$ must cancel $v_A$.


# %%
def along(vector, line):
    """The part of a vector that lies along a line."""
    return (vector / line).real * abs(line)


def rates(A, B, O2):
    """The angular velocities of coupler and rocker, when the crank turns at 1 rad/s."""
    v_A, AB, O2B = -1j * A, B - A, B - O2
    of_coupler = -along(v_A, O2B) / along(1j * AB, O2B)
    of_rocker = along(v_A, AB) / along(1j * O2B, AB)
    return of_coupler, of_rocker


print("coupler {:.3f} rad/s, rocker {:.3f} rad/s".format(*rates(A_90, B_90, pivot)))

# %% [markdown]
# ### A whole turn
#
# NumPy works on arrays as it does on single numbers, so the same two functions give a whole turn at
# once. This cell is plain Matplotlib. Copy it, and change what you like.

# %%
degrees = np.arange(361)
turn = np.radians(degrees)
path_of_A, path_of_B = pose(turn, crank, coupler, rocker, pivot)
coupler_rate, rocker_rate = rates(path_of_A, path_of_B, pivot)

plt.figure(figsize=(6, 3))
plt.plot(degrees, rocker_rate, label="rocker")
plt.plot(degrees, coupler_rate, "--", label="coupler")
plt.xlabel("Crank angle (°)")
plt.ylabel("Angular velocity (rad/s)")
plt.legend(loc="upper center")
plt.grid()
plt.show()
print(f"The rocker is fastest at {degrees[rocker_rate.argmax()]}°: {rocker_rate.max():.4f} rad/s")

# %% [markdown]
# That is the curve of the opening picture, and its peak is one of the paper's results. It is printed
# there as 1.145, with the next digit cut off.
#
# The `fourbar` library does the same job. It also finds the accelerations, turns many linkages at once,
# and tells you if a crank cannot go round. From here on we use it. Does it agree with you?

# %%
same_linkage = fb.FourBar(crank, coupler, rocker, pivot)
np.allclose(fb.motion(same_linkage, turn).rocker.velocity, rocker_rate)

# %% [markdown]
# ## Setting up
#
# Every figure and every computed number below follows these parameters, which start with the paper's
# values. To try your own, change them here and run all cells again. `report` checks them, saves each
# figure under the paper's number, and keeps a list of what the paper claims and what we find. The
# figures themselves are drawn by `draw`, a module beside this notebook.

# %% tags=["parameters"]
rho = [0.1, 0.5]  # crank over coupler; each value gets its own plots
lam = 2 / 3  # rocker over coupler
crank_mm = 80  # from here to speed_rpm: a real machine with a shifted pivot
coupler_mm = 545.9
rocker_mm = 585
pivot_x_mm = 500
speed_rpm = 120
out_dir = "scratch"

# %%
report = Report("kinematics", globals())
globals().update(report.parameters)  # checked, and turned into numbers

# %% [markdown]
# ## The machine, by its two ratios
#
# The designers start from one pose: with the crank straight up, the rocker hangs straight down
# and $B$ is level with $O_1$. We call this a *plumb start*. It puts $O_2$ at
# $(\sqrt{l^2 - r^2},\ h)$, so the three lengths settle everything. We build one linkage for each
# $\rho$, with a coupler of length 1, and turn them all at once.

# %%
family = fb.FourBar.from_ratios(np.array(rho)[:, None], lam)  # one row for each ρ
motion = fb.motion(family, turn)
swing = fb.swing(family)
report.show(draw.drive(max(rho), lam))

# %% [markdown]
# The chains (5) hang between the bar (7) at the foot of the rockers and the walls of the chamber, so
# they follow every move of the rocker. Now change the shape. With a short crank the curve is almost
# a sine wave. Lengthen the crank and the curve leans over, until the crank can no longer go round.

# %%
report.explore(
    scenes.family,
    "The linkage and its rocker's angular velocity. The sliders change ρ and λ.",
    rho=(max(rho), 0.04, 0.84),
    lam=(lam, 0.45 * lam, 1.95 * lam),
)

# %% [markdown]
# ## Where the links are
#
# Now the paper. It takes the same steps as your `pose`, but in symbols, because it wants formulas that
# can be differentiated. The crank pin is at $x_A = r\sin\varphi_k$ and $y_A = r\cos\varphi_k$, and the
# diagonal $AO_2$ cuts the four-bar into two triangles.

# %%
report.show(draw.triangles(max(rho), lam))

# %% [markdown]
# We will type each of the paper's equations into SymPy just as it is printed. Then `eq.check`
# evaluates it over a whole turn, for every $\rho$, and compares it with the library, which is written
# separately and tested against other programs. A ✓ means that they agree. A ✗ marks an *erratum*, a
# mistake in print. A (✓) marks a *caveat*: the line is right, but only if it is read in a certain way.
#
# The names in the code are the paper's symbols. An underscore at the end marks a symbol whose plain
# name is taken by a parameter. First we say which numbers each symbol stands for. A length or a speed
# of exactly 1 would hide a missing factor, so for the checks we enlarge the linkages and turn them
# faster.

# %%
size, speed = 1.3, 1.7
large = fb.FourBar(size * family.crank, size, size * lam, size * family.pivot)
library = fb.motion(large, turn, speed)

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
# Once $a$ is known, so is the shape of the triangle $ABO_2$. But $a$ does not say how that triangle
# is tilted: $\varphi = 40°$ and $\varphi = -40°$ give the same $a$, and different $\gamma$. The tilt
# comes from $\alpha_1$. So every formula below will have two terms, one for each triangle.

# %%
phi = phi_k - phi_0
x_A, y_A = r * sin(phi_k), r * cos(phi_k)
x_O2, y_O2 = b * sin(phi_0), b * cos(phi_0)
dx, dy = x_O2 - x_A, y_O2 - y_A
a = sqrt(r**2 + b**2 - 2 * r * b * cos(phi))
f1, f2 = (a**2 + l**2 - h**2) / (2 * a * l), dy / dx

short_crank = max(rho) < 2**-0.5, "its arctan jumps by 180° when ρ is above 1/√2 = 0.707"
eq.check("eq1", atan(f2) - acos(f1), library.coupler.angle, only_if=short_crank)

# %% [markdown]
# **Eq. (1) has a limit.** An arctangent lies between −90° and 90°. If $A$ passes to the right of $O_2$,
# then $\Delta x$ changes sign, and $\arctan f_2$ jumps by $\pi$. That happens when $r > x_{O_2}$, or
# $\rho > 1/\sqrt{2}$. The paper stays at $\rho \le 0.5$, so it is no erratum. In a program, write
# `atan2(dy, dx)`, which knows all four quadrants. We do so from here on.
#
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
gamma = atan2(dy, dx) - acos(f1)
A, along_AB = x_A + I * y_A, cos(gamma) + I * sin(gamma)
B = library.rocker.point(large.rocker).position
with report.gathered():
    eq.check("eq2", A + l / 2 * along_AB, library.coupler.point(size / 2).position)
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
psi = atan2(f3, f4)
below_pivot = swing.right.max() < np.pi / 2, "an arcsine cannot give a rocker angle above 90°"
with report.gathered():
    eq.check("eq4", x_O2 + h * sin(psi) + I * (y_O2 - h * cos(psi)), B)
    eq.check("eq5-arcsin", asin(f3), library.rocker.angle, only_if=below_pivot)

by_cosine = acos(sp.Min(f4, 1, evaluate=False), evaluate=False)  # rounding can push f4 past 1
eq.check("eq5-arccos", sp.deg(by_cosine), np.degrees(library.rocker.angle), reading=sp.deg(psi))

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
eq.check("eq6", eq6, library.rocker.angle)

# %% [markdown]
# ## How fast the coupler turns
#
# The paper now differentiates by hand, and the formulas grow long. To check them we want a second
# opinion that starts from the geometry alone. The gap between the two walks to $B$ is always zero,
# so its time derivative is zero too. That gives two linear equations for $\omega_{AB}$ and
# $\omega_h$, and SymPy solves them. Below, `G` and `P` stand for $\gamma$ and $\psi$ as unknowns, and
# `join_angles` applies the formulas for the sine and the cosine of a sum.

# %%
G, P = sp.symbols("gamma psi", real=True)
gap = sp.Matrix([l * cos(G) - dx - h * sin(P), l * sin(G) - dy + h * cos(P)])
solved = -gap.jacobian([G, P]).inv(method="ADJ") * gap.diff(phi_k) * omega
loop_w_AB, loop_w_h = (join_angles(sp.factor(rate)) for rate in solved)
eq.show(r"\omega_{AB}", loop_w_AB)
eq.show(r"\omega_h", loop_w_h)

# %% [markdown]
# This is the *vector loop* method of most textbooks, and it is your function `rates` in symbols. Put in
# the pose that you worked out: $300 \cos 109.43° / (400 \cos 40.51°) = -0.328$, as before. These
# formulas are short, but they contain $\gamma$ and $\psi$, so the pose must be found first. The paper's
# formulas are longer, and need nothing but the crank angle.
#
# With those two rates, the chain rule gives the time derivative of anything. Applied to the rates
# themselves, it gives the accelerations. We keep all four, to check the paper against them.


# %%
def d_dt(x):
    return x.diff(phi_k) * omega + x.diff(G) * loop_w_AB + x.diff(P) * loop_w_h


def at_pose(x):
    """Put the formulas for γ and ψ in place of the unknowns."""
    return x.xreplace({G: gamma, P: psi})


true_w_AB, true_w_h = at_pose(loop_w_AB), at_pose(loop_w_h)
true_e_AB, true_e_h = at_pose(d_dt(loop_w_AB)), at_pose(d_dt(loop_w_h))

# %% [markdown]
# Now the paper's way. Eq. (1) has two terms, and so has its derivative:
#
# $$\omega_{AB} = \omega_{AB1} - \omega_{AB2}. \tag{7}$$
#
# The first is the rate at which the diagonal turns. The second is the rate at which the angle
# $\alpha$ opens. That angle changes only because the diagonal changes its length, so we begin with
# $a'$, and then find $f_1'$. From here on, a prime on a formula's letter marks its time derivative.


# %%
def in_short(x):
    """Write a and φ in place of their formulas, and factor what is left."""
    named = x.subs(a**2, sp.Symbol("a", positive=True) ** 2)
    return sp.factor(named.subs(phi_k, sp.Symbol("varphi") + phi_0))


eq.show("a'", in_short(d_dt(a)))
eq.show("f_1'", in_short(d_dt(f1)))

# %% [markdown]
# The paper gives the top of $f_1$ a name, $q^2 = a^2 + l^2 - h^2$. The bracket in $f_1'$ is then
# $2a^2 - q^2$. The derivative of $\arccos f_1$ is $-f_1'/\sqrt{1 - f_1^2}$, and that root equals
# $\sqrt{4a^2l^2 - q^4}/(2al)$. Dividing gives eq. (9). In the same way, the derivative of $\arctan f_2$
# is $f_2'/(1 + f_2^2)$, where $1 + f_2^2 = a^2/\Delta x^2$. That gives eq. (8).
#
# $$\omega_{AB1} = \frac{r\omega_k\,(x_{O_2}\sin\varphi_k + y_{O_2}\cos\varphi_k - r)}{a^2},
# \tag{8}$$
#
# $$\omega_{AB2} = \frac{rb\,\omega_k\sin\varphi\,(q^2 - 2a^2)}{a^2\sqrt{4a^2l^2 - q^4}}. \tag{9}$$
#
# By Heron's formula, the root in eq. (9) is four times the area of the triangle $ABO_2$. So it is zero
# only if coupler and rocker fall into line.
#
# The library has no such parts, so we get the diagonal's rates from the motion of $A$. If a vector
# $z$ changes at the rate $z'$, it turns at the rate $\mathrm{Im}(z'/z)$.

# %%
pin = library.coupler.point(0)
diagonal = large.pivot - pin.position
diagonal_w = (-pin.velocity / diagonal).imag
diagonal_e = (-pin.acceleration / diagonal - (pin.velocity / diagonal) ** 2).imag

# %% [markdown]
# A check can take one more argument: SymPy's own derivative, which the printed formula must equal
# too. Short formulas are proved equal, with `symbolic=True`. Those with square roots take SymPy too
# long to simplify, so both sides are computed with 50 digits, in five poses.

# %%
q_squared = a**2 + l**2 - h**2
root = sqrt(4 * a**2 * l**2 - q_squared**2)
p = x_O2 * sin(phi_k) + y_O2 * cos(phi_k) - r
w_AB1 = r * omega * p / a**2
w_AB2 = r * b * omega * sin(phi) * (q_squared - 2 * a**2) / (a**2 * root)
with report.gathered():
    eq.check("eq7", w_AB1 - w_AB2, library.coupler.velocity)
    eq.check("eq8", w_AB1, diagonal_w, d_dt(atan(f2)), symbolic=True)
    eq.check("eq9", w_AB2, diagonal_w - library.coupler.velocity, d_dt(acos(f1)))

# %% [markdown]
# Put together, with $p = x_{O_2}\sin\varphi_k + y_{O_2}\cos\varphi_k - r$:
#
# $$\omega_{AB} = r\omega_k\left[\frac{p}{a^2} -
# \frac{b\sin\varphi\,(q^2 - 2a^2)}{a^2\sqrt{4a^2l^2 - q^4}}\right]. \tag{10}$$
#
# A point $M$ on the coupler moves with $A$ and also swings about it. Its velocity is that of $A$,
# of size $\omega_k r$, plus $\omega_{AB} \cdot AM$ at right angles to $AM$.

# %%
w_AB = r * omega * (p / a**2 - b * sin(phi) * (q_squared - 2 * a**2) / (a**2 * root))
AM = 0.3 * along_AB
with report.gathered():
    eq.check("eq10", w_AB, library.coupler.velocity, true_w_AB)
    eq.check("point-m", -I * omega * A + I * w_AB * AM, library.coupler.point(0.3).velocity)

# %% [markdown]
# ## How the coupler accelerates
#
# Differentiate eq. (7) once more:
#
# $$\varepsilon_{AB} = \varepsilon_{AB1} - \varepsilon_{AB2}. \tag{11}$$
#
# The first part is a quotient, $p$ over $k = a^2$. The quotient rule needs two derivatives,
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
    top = a**2 + own**2 - other**2  # q² for the coupler
    u, du = sin(phi), rate * cos(phi)
    v, dv = a**2, 2 * rb * rate * sin(phi)
    s, ds = top - 2 * a**2, -dv
    w = sqrt(4 * a**2 * own**2 - top**2)
    dw = dv * (2 * own**2 - top) / w
    return u * (w * ds - dw * s) / (v * w**2), s * (v * du - u * dv) / (w * v**2)


# %%
first, second = bracket(l, h)
e_AB2 = b * r * omega * (first + second)
with report.gathered():
    eq.check("eq11", e_AB1 - e_AB2, library.coupler.acceleration)
    eq.check("eq12", e_AB1, diagonal_e, d_dt(w_AB1), symbolic=True)
    eq.check("eq13", e_AB2, diagonal_e - library.coupler.acceleration, d_dt(w_AB2))

# %% [markdown]
# **An erratum**, and a harmless one: the line before eq. (13) divides where it should multiply.
#
# | As printed | Corrected |
# | --- | --- |
# | $[(vu' - uv')/v^2]\ /\ (s/w)$ | $[(vu' - uv')/v^2] \cdot (s/w)$ |

# %%
s_over_w = (q_squared - 2 * a**2) / root
line_before = b * r * omega * (first + second / s_over_w**2)
eq.check("eq13-line", line_before, diagonal_e - library.coupler.acceleration)

# %% [markdown]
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
AN = 0.7 * along_AB
a_N = -(omega**2) * A - w_AB**2 * AN + I * e_AB * AN
with report.gathered():
    eq.check("eq14", e_AB, library.coupler.acceleration, true_e_AB)
    eq.check("eq15", a_N, library.coupler.point(0.7).acceleration)

# %% [markdown]
# ## The rocker's velocity and acceleration
#
# The same steps, now from eq. (6). Its last term is constant, which leaves two:
#
# $$\omega_h = \omega_{h1} + \omega_{h2}, \qquad
# \omega_{h1} = \frac{r\omega_k\,(b\cos\varphi - r)}{a^2}. \tag{16}$$
#
# You have met $\omega_{h1}$ before. It is the diagonal's turning rate, eq. (8), written with $\varphi$
# in place of $\varphi_k$. The second term is the derivative of $\arccos f_6$, so it needs $f_6'$.

# %%
eq.show("f_6'", in_short(d_dt(f6)))

# %% [markdown]
# This is $f_1'$ with $l$ and $h$ swapped. So we swap them in $q^2$ too, and write
# $q_1^2 = a^2 + h^2 - l^2$. In spite of its square, **$q_1^2$ can be negative**. It is only a name for
# $2ah\cos\psi_2$, and $\psi_2$ passes 90° when the diagonal is short. Never take its root: $q_1^4$ means
# $(q_1^2)^2$. The same holds for $q^2$.
#
# $$\omega_{h2} = \frac{rb\,\omega_k\sin\varphi\,(q_1^2 - 2a^2)}{a^2\sqrt{4a^2h^2 - q_1^4}},
# \tag{17}$$
#
# $$\omega_h = r\omega_k\left[\frac{b\cos\varphi - r}{a^2} +
# \frac{b\sin\varphi\,(q_1^2 - 2a^2)}{a^2\sqrt{4a^2h^2 - q_1^4}}\right]. \tag{18}$$

# %%
q1_squared = a**2 + h**2 - l**2
opening = b * sin(phi) * (q1_squared - 2 * a**2) / (a**2 * sqrt(4 * a**2 * h**2 - q1_squared**2))
w_h1, w_h2 = r * omega * (b * cos(phi) - r) / a**2, r * omega * opening
w_h = r * omega * ((b * cos(phi) - r) / a**2 + opening)
with report.gathered():
    eq.check("eq16", w_h1 + w_h2, library.rocker.velocity)
    eq.check("rocker-part1", w_h1, diagonal_w, d_dt(atan(f5)), symbolic=True)
    eq.check("eq17", w_h2, library.rocker.velocity - diagonal_w, d_dt(acos(f6)))
    eq.check("eq18", w_h, library.rocker.velocity, true_w_h)

# %% [markdown]
# One more derivative gives the acceleration, again in two parts:
#
# $$\varepsilon_h = \varepsilon_{h1} + \varepsilon_{h2}. \tag{19}$$
#
# The first part is short enough to read as SymPy gives it.

# %%
eq.show(r"\varepsilon_{h1}", in_short(d_dt(w_h1)))

# %% [markdown]
# Take a minus sign out of the bracket, and that is the paper's eq. (20). In the second part, the pieces
# $u_1$, $v_1$, $s_1$, $w_1$ are those of the table above, with $l$ and $h$ swapped.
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
# Eq. (22) is the formula that the whole paper works toward. It holds $\omega_k^2$ as a common factor:
# double the motor's speed, and every acceleration is four times as large, with the same shape.

# %%
sway = -sin(phi) * (a**2 + 2 * r * (b * cos(phi) - r)) / a**4
e_h1, e_h2 = b * r * omega**2 * sway, b * r * omega * sum(bracket(h, l))
e_h = b * r * omega**2 * (sway + sum(bracket(h, l, rate=1)))
with report.gathered():
    eq.check("eq19", e_h1 + e_h2, library.rocker.acceleration)
    eq.check("eq20", e_h1, diagonal_e, d_dt(w_h1), symbolic=True)
    eq.check("eq21", e_h2, library.rocker.acceleration - diagonal_e, d_dt(w_h2))
    eq.check("eq22", e_h, library.rocker.acceleration, true_e_h)

# %% [markdown]
# Points of the rocker move on circles about $O_2$. A point $K$ has the speed $\omega_h \cdot O_2K$.
# The acceleration of a point $L$ has two parts: $\varepsilon_h \cdot O_2L$ along its circle, and
# $\omega_h^2 \cdot O_2L$ toward $O_2$. So $\varepsilon_h h$ is only the tangential part, and only at
# the tip $B$. For the bar that shakes the chains, take its own distance from $O_2$, and both parts.

# %%
arm = 0.5 * (sin(psi) - I * cos(psi))  # from O2 to the point
with report.gathered():
    eq.check("point-k", I * w_h * arm, library.rocker.point(0.5).velocity)
    eq.check("point-l", -(w_h**2) * arm + I * e_h * arm, library.rocker.point(0.5).acceleration)

# %% [markdown]
# ## Only two numbers matter
#
# Double every length and no angle changes. So divide all lengths by $l$: the crank becomes $\rho$,
# the rocker $\lambda$, and the frame $\eta_1 = \sqrt{\lambda^2 - \rho^2 + 1}$. With
# $\eta = \eta_1\rho\cos\varphi$, the square of the diagonal becomes $a_1^2 = \lambda^2 - 2\eta + 1$.
# See what this does to the expression under the root in eqs (10) and (18).

# %%
eta_symbol = sp.Symbol("eta")
a1_squared = lam_**2 - 2 * eta_symbol + 1
eq.show("4a^2l^2 - q^4", sp.expand(4 * a1_squared - (a1_squared + 1 - lam_**2) ** 2))

# %% [markdown]
# So the root is just $2R$, with $R = \sqrt{\lambda^2 - \eta^2}$. The bracket $q_1^2 - 2a^2$ becomes
# $-2(1 - \eta)$, and eq. (18) turns into
#
# $$\omega_h = -\frac{\rho\,\omega_k}{a_1^2}\left[\rho +
# \eta_1\left(2\sin^2\frac{\varphi}{2} - 1\right) + \frac{\eta_1(1 - \eta)\sin\varphi}{R}\right].$$
#
# Here $2\sin^2(\varphi/2) - 1$ is the paper's way to write $-\cos\varphi$. The paper prints the same
# formula as one long fraction:
#
# $$\omega_h = -\rho\,\omega_k\,\frac{2\rho R + 2\eta_1\sin\varphi - 2\eta\eta_1\sin\varphi +
# 2\eta_1R\,[2\sin^2(\varphi/2) - 1]}{2Ra_1^2}.$$
#
# Divide its top and its bottom by $2R$, and you have ours.

# %%
eta1 = sqrt(lam_**2 - rho_**2 + 1)
eta = eta1 * rho_ * cos(phi)
R, a1 = sqrt(lam_**2 - eta**2), sqrt(lam_**2 - 2 * eta + 1)
rest_h = eta1 * (1 - eta) * sin(phi) / R
short_w_h = -rho_ * omega / a1**2 * (rho_ + eta1 * (2 * sin(phi / 2) ** 2 - 1) + rest_h)
eq.check("ratio-rocker-velocity", short_w_h, library.rocker.velocity)

# %% [markdown]
# In the same way, eq. (10) turns into
#
# $$\omega_{AB} = \frac{\rho\,\omega_k}{a_1^2}\left[\sqrt{1 - \rho^2}\sin\varphi_k +
# \lambda\cos\varphi_k - \rho + \frac{\eta_1(\lambda^2 - \eta)\sin\varphi}{R}\right].$$
#
# **An erratum.** The formula above is the corrected one. Its first terms come from $p$, where the angle
# is $\varphi_k$. In print, the subscript was lost on the way. We check both forms.
#
# | As printed | Corrected |
# | --- | --- |
# | $\sqrt{1 - \rho^2}\sin\varphi + \lambda\cos\varphi$ | $\sqrt{1 - \rho^2}\sin\varphi_k + \lambda\cos\varphi_k$ |


# %%
def short_w_AB(angle):
    """The formula above, with `angle` in its first two terms."""
    from_p = sqrt(1 - rho_**2) * sin(angle) + lam_ * cos(angle) - rho_
    return rho_ * omega / a1**2 * (from_p + eta1 * (lam_**2 - eta) * sin(phi) / R)


eq.check("ratio-coupler-velocity", short_w_AB(phi), library.coupler.velocity)
print("Corrected, it matches:", np.allclose(eq.value(short_w_AB(phi_k)), library.coupler.velocity))

# %% [markdown]
# The accelerations are eqs (14) and (22), with $r$, $l$, $h$, $b$, $a$ replaced by $\rho$, 1, $\lambda$,
# $\eta_1$, $a_1$. (In one place the paper writes $b_1$ for $\eta_1$.) These forms are the useful ones
# for a designer: one plot serves every machine of the same shape, whether its coupler is ten
# centimetres long or two metres.

# %%
p_1 = sqrt(1 - rho_**2) * sin(phi_k) + lam_ * cos(phi_k) - rho_
dp_1, dk_1 = sqrt(1 - rho_**2) * cos(phi_k) - lam_ * sin(phi_k), 2 * rho_ * eta1 * sin(phi)
of_AB = (a1**2 * dp_1 - p_1 * dk_1) / a1**4 - eta1 * sum(bracket(1, lam_, a1, rho_ * eta1, rate=1))
short_sway = -sin(phi) * (a1**2 + 2 * rho_ * (eta1 * cos(phi) - rho_)) / a1**4
of_h = eta1 * (short_sway + sum(bracket(lam_, 1, a1, rho_ * eta1, rate=1)))
with report.gathered():
    eq.check("ratio-coupler-acceleration", rho_ * omega**2 * of_AB, library.coupler.acceleration)
    eq.check("ratio-rocker-acceleration", rho_ * omega**2 * of_h, library.rocker.acceleration)

# %% [markdown]
# ## The rates over a turn
#
# Now the paper's plots, which show what a longer crank does. Each has one rate, divided by $\omega_k$
# or $\omega_k^2$ so that it holds at any motor speed. The paper calls these *relative* rates. The
# rocker angle is the dashed curve behind.
#
# First the coupler. It does not turn at all at $\varphi_k = 0$: crank and rocker are parallel
# there, so its two ends move alike.

# %%
report.show(draw.rate("coupler", "velocity", motion))

# %% [markdown]
# The rocker's velocity is the slope of the dashed curve, and is zero at its peaks. A short crank
# gives nearly a sine wave, of height $r/h$. With a long one, the rocker turns back slowly on the left
# and quickly on the right.

# %%
report.show(draw.rate("rocker", "velocity", motion))

# %% [markdown]
# Differentiating sharpens every feature, so the accelerations are even less like a sine wave. They
# matter most, because the forces in the machine follow them.

# %%
report.show(draw.rate("coupler", "acceleration", motion))

# %% [markdown]
# With the short crank, the rocker's acceleration peaks near the ends of the swing, where the rocker
# must be turned back. With the long one the peaks come earlier, and differ more: the turn on the right
# takes over twice the acceleration of the turn on the left.

# %%
report.show(draw.rate("rocker", "acceleration", motion))

# %% [markdown]
# The paper sums up its plots in six numbers. Among them is a measure of the *asymmetry*: the swing to
# the left divided by the swing to the right. (The paper calls it $\eta$ too. It is the subject of the
# next lesson.) We find the peaks with smaller steps, and compare. The authors sometimes cut digits
# off instead of rounding, and both count as reproduced.

# %%
fine_turn = np.radians(np.arange(0, 360, 0.02))
fine = fb.motion(family, fine_turn)
peak = fine.rocker.velocity.max(axis=1)
report.show(draw.extremes(fine, swing))

# %% jupyter={"source_hidden": true}
report.check(
    {
        "eta-low": swing.asymmetry[0, 0],
        "eta-high": swing.asymmetry[-1, 0],
        "swing-growth": swing.right[-1, 0] / swing.right[0, 0],
        "peak-low": peak[0],
        "peak-high": peak[-1],
        "peak-growth": peak[-1] / peak[0],
    }
)

# %% [markdown]
# ## A machine in millimetres, with a shifted pivot
#
# To keep a plumb start, the pivot would have to move whenever the crank is changed. In the workshop
# it stays where it is, and the rocker starts at some angle $\psi_0$. (The paper reuses the name: this
# is not the $\psi_0$ of Fig. 4.)

# %%
shifted = fb.FourBar(crank_mm, coupler_mm, rocker_mm, pivot_x_mm + 1j * rocker_mm)
real = fb.motion(shifted, turn, speed).rocker
report.show(draw.shifted_pivot(shifted, assumed=report.given("pivot_x_mm") is None))

# %% [markdown]
# The starting diagonal has the length $c = \sqrt{x_{O_2}^2 + (h - r)^2}$, and leans from the vertical by
# $\beta = \arctan(x_{O_2}/(h - r))$. The law of cosines gives the angle from the diagonal to the rocker,
# $\cos\psi_0' = f_7 = (c^2 + h^2 - l^2)/(2ch)$. So $\psi_0 = \arccos f_7 - \beta$. The paper adds this
# to the angle $\psi'$ from eq. (6). In this section the primes are not derivatives.
#
# $$\psi = \psi_0 + \psi'. \tag{23}$$

# %%
real_sizes = {r: crank_mm, l: coupler_mm, h: rocker_mm, b: shifted.ground}
real_eq = Equations(report, real_sizes | angles | {phi_0: np.pi / 2 - np.angle(shifted.pivot)})
c = sqrt(x_O2**2 + (h - r) ** 2)
psi_0 = acos((c**2 + h**2 - l**2) / (2 * c * h)) - atan(x_O2 / (h - r))
with report.gathered():
    real_eq.check("psi0", psi_0, real.angle[0])
    real_eq.check("eq23-rates", w_h, real.velocity)

from_start = sp.deg(psi_0 + eq6 - eq6.subs(phi_k, 0))
real_eq.check("eq23", sp.deg(psi_0 + eq6), np.degrees(real.angle), reading=from_start)

# %% [markdown]
# **A caveat.** Eq. (23) is exact if $\psi'$ is the angle through which the rocker has turned *since
# the start*. That is what eq. (6) means for the plumb linkage, and the text leaves this reading open.
# But do not simply put the new $x_{O_2}$ into eq. (6). It then measures from the vertical by itself,
# and adding $\psi_0$ would count that angle twice.
#
# There is a third reading, with eq. (6) for the *unshifted* pivot. It gives a good approximation,
# since the true offset between the two linkages hardly changes over a turn.

# %% tags=["lesson"]
if crank_mm < min(coupler_mm, rocker_mm):  # or the unshifted linkage could not turn
    plumb = fb.FourBar.from_ratios(crank_mm / coupler_mm, rocker_mm / coupler_mm)
    offset = np.degrees(real.angle - fb.motion(plumb, turn).rocker.angle)
    say(
        f"The offset starts at {offset[0]:.3f}°, and runs from {min(offset):.3f}° to {max(offset):.3f}°."
    )

# %% [markdown]
# ## Beyond the paper: real units
#
# Ratios hide how violent the motion is. Give the machine of the last section its motor speed, and
# follow the middle of the coupler and the tip of the rocker. We work in metres and seconds.

# %%
machine = fb.FourBar(crank_mm / 1000, coupler_mm / 1000, rocker_mm / 1000, shifted.pivot / 1000)
running = fb.motion(machine, turn, speed=speed_rpm * np.pi / 30)
a_middle = abs(running.coupler.point(machine.coupler / 2).acceleration)
a_tip = abs(running.rocker.point(machine.rocker).acceleration)
report.show(draw.point_accelerations(turn, a_middle, a_tip, speed_rpm))

# %% tags=["result"]
watch(scenes.machine(running), "The machine in motion, with the acceleration of the rocker's tip.")

# %% [markdown]
# The tip's curve has two peaks, one at each end of the swing. Between them it does not fall to zero:
# in mid-swing the tip moves fastest, and is pulled toward the pivot as any point on a circle is. The
# middle of the coupler shares the motion of both its ends, so its curve is the smoother one.
#
# A designer would ask for these numbers. The *transmission angle* is the angle between coupler and
# rocker; the nearer it stays to 90°, the better the coupler's push turns the rocker.

# %%
report.show(draw.headlines(fb.motion(machine, fine_turn, speed=speed_rpm * np.pi / 30)))

# %% [markdown]
# ## Exercises
#
# Under each exercise is a cell for your work. Put your answer in place of the three dots, and run
# the cell: it says whether you are right.
#
# **1. With a pencil.** At $\varphi_k = 0$ crank and rocker are both vertical. Without eq. (18),
# find $\omega_h/\omega_k$ there for $\rho = 0.5$ and $\lambda = 2/3$.

# %%
report.answer(1, ratio=...)

# %% [markdown]
# <details><summary>Solution</summary>
#
# Both $A$ and $B$ move horizontally, and the coupler cannot stretch, so they have the same speed:
# $\omega_k r = \omega_h h$. The ratio is $\rho/\lambda = 0.75$. Your own two functions agree.
#
# ```python
# @report.solution(1)
# def solution():
#     O2 = np.sqrt(1 - 0.5**2) + 2j / 3
#     A, B = pose(0.0, 0.5, 1, 2 / 3, O2)
#     _, of_rocker = rates(A, B, O2)
#     return {"ratio": of_rocker}
# ```
#
# </details>

# %% [markdown]
# **2. With a few lines of code.** For $\lambda = 2/3$ and a plumb start, how large can $\rho$ be before
# the crank jams? Give two decimals. Which part of eq. (18) warns you?

# %%
report.answer(2, largest_rho=...)

# %% [markdown]
# <details><summary>Solution</summary>
#
# The root $\sqrt{4a^2h^2 - q_1^4}$ is four times the area of the triangle $ABO_2$. It is zero when
# coupler and rocker fall into line, and there the formula fails. The diagonal is longest at
# $r + b$, so the crank turns while $\rho + \eta_1 < 1 + \lambda$. Squaring leaves
# $\rho^2 - (1 + \lambda)\rho + \lambda > 0$, or $(1 - \rho)(\lambda - \rho) > 0$. The crank must
# be shorter than the rocker, so the limit is $\rho = 2/3$.
#
# ```python
# @report.solution(2)
# def solution():
#     tried = np.arange(1, 1000) / 1000
#     kinds = fb.FourBar.from_ratios(tried, 2 / 3).kind
#     return {"largest_rho": tried[kinds == "crank-rocker"].max()}
# ```
#
# </details>

# %% [markdown]
# **3. A design task.** Suppose that the chains must be shaken harder than gravity pulls on
# them. A unit with a plumb start has a 585 mm rocker, its pivot 540 mm to the side, and runs at
# 100 rpm. Find the shortest crank, in whole millimetres, for which the rocker's tip reaches 9.81 m/s².
# `fb.FourBar.chain_unit(crank, reach=0.54, rocker=0.585)` builds such a unit, in metres.

# %%
report.answer(3, shortest_mm=...)

# %% [markdown]
# <details><summary>Solution</summary>
#
# A first guess treats the tip as a sine wave of amplitude $r$: $r\omega_k^2 = 9.81$ gives 89 mm.
# The real peak is higher than a sine's, so a shorter crank will do. One call tries them all, and the
# answer is 78 mm.
#
# ```python
# @report.solution(3)
# def solution():
#     cranks_mm = np.arange(50, 111)
#     units = fb.FourBar.chain_unit(cranks_mm[:, None] / 1000, reach=0.54, rocker=0.585)
#     turning = fb.motion(units, np.radians(np.arange(360)), speed=100 * np.pi / 30)
#     peaks = abs(turning.rocker.point(0.585).acceleration).max(axis=1)
#     return {"shortest_mm": cranks_mm[peaks >= 9.81].min()}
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
