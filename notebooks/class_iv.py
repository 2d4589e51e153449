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
# # In how many ways does a six-bar go together?
#
# You can solve a four-bar with a compass: two circles cross, and there is the pin. Most linkages
# yield to that, one pair of links after another. This one does not. Its crank drives a ring of four
# links, two triangles joined by two bars, and no part of the ring can be placed until all of it is.
# Such a ring is called an **Assur group of class IV**.
#
# Krol, Inozemtseva and Pryadko solve it numerically, starting from a guess read off a drawing, and
# follow a point on one of the bars. This lesson derives their equations, under their numbers. Then
# it does without the guess: it finds *every* way to put the mechanism together, and how far the
# crank can turn in each.
#
# By the end you will be able to
#
# - write the loop equations of a linkage with two loops;
# - differentiate them into linear systems for velocities and accelerations;
# - reduce them to one polynomial, whose roots are all the assemblies;
# - recognise where a crank must stop, and move a pivot so that it need not.
#
# ## Notation
#
# | Symbol | Meaning |
# | --- | --- |
# | $O$, $F$ | the fixed pivots; $O$ is the origin |
# | link 2 | the crank $OA$, at the angle $\varphi_2$ |
# | links 3 and 6 | the triangles $ABC$ and $FDE$; their sides $AB$ and $FD$ lie at $\psi_3$ and $\psi_6$ |
# | links 4 and 5 | the bars $BD$ and $CE$, at $\psi_4$ and $\psi_5$ |
# | $\psi_3'$, $\psi_6'$ | the angles of the sides $AC$ and $FE$ (not derivatives) |
# | $l_{AB}$ and so on | the distance between two joints |
# | $M$ | a point on the bar $BD$ |
# | $u_i = d\psi_i/d\varphi_2$ | a *velocity analogue*: the angular velocity if the crank turns at 1 rad/s |
# | $w_i = d^2\psi_i/d\varphi_2^2$ | an *acceleration analogue* |
#
# Every angle here runs counter-clockwise from the $x$ axis. A vector is one complex number, so a
# link of length $l$ at the angle $\psi$ is $le^{i\psi} = l\cos\psi + il\sin\psi$.
#
# ## Setting up
#
# Every figure and every computed number below follows the parameters in the second cell. The paper
# **does not print** $l_{BM}$, so that value is our assumption.

# %% jupyter={"source_hidden": true}
from dataclasses import replace

import numpy as np
import pandas as pd
import sympy as sp
from numpy.polynomial import Polynomial
from sympy import I, cos, exp, sin

import fourbar as fb
from fourbar import sixbar
from fourbar.report.algebra import Equations
from fourbar.report.charts import GREY, RED, blank, canvas, chart
from fourbar.report.notebook import Report, say
from fourbar.report.scene import Scene
from fourbar.report.scheme import Scheme

# %% tags=["parameters"]
oa = 0.12  # lengths in metres, as the paper prints them
ab = 0.6
ac = 0.6
bc = 0.6
bd = 1.2
ce = 0.8
fd = 0.7
fe = 0.7
de = 1.0
pivot_x = 1.9  # the place of F
pivot_y = 0.28
flip_c = False  # mirror the triangle ABC about AB
flip_e = False  # mirror the triangle FDE about FD
crank_deg = 50
assembly = 1  # which one to follow, in the order of ψ3; assumed
bm = 0.6  # assumed
out_dir = "scratch"

# %%
report = Report("class_iv", globals())
globals().update(report.parameters)  # checked, and turned into numbers

# %% [markdown]
# ## The machine
#
# For now, let the `fourbar` library assemble the mechanism; we will see below how it does so. We
# pick one assembly, and ask how far its crank can turn.

# %%
six = sixbar.SixBar(oa, ab, ac, bc, bd, ce, fd, fe, de, pivot_x + 1j * pivot_y, flip_c, flip_e)
phi = np.radians(crank_deg)
found = sixbar.assemblies(six, phi)
if len(found) < assembly:
    raise fb.LinkageError(
        f"at {crank_deg:g}° there are {len(found)} assemblies, so no number {assembly}"
    )
start = found[assembly - 1]
low, high = sixbar.crank_range(six, phi, start)


# %% jupyter={"source_hidden": true}
def sweep(six, phi, start, count=241):
    """Crank angles over all that an assembly reaches, closer together near its ends, and its motion."""
    low, high = sixbar.crank_range(six, phi, start)
    if np.isinf(high):
        phis = phi + np.linspace(0, 2 * np.pi, count)
    else:
        phis = low + (high - low) * np.sin(np.linspace(0.002, np.pi / 2 - 0.002, count)) ** 2
    first = sixbar.motion(six, [phi, phis[0]], start).angles[1]
    return phis, sixbar.motion(six, phis, first)


def pins(six, phi, angles):
    """A, B, C, D and E."""
    a, z3, z6 = six.oa * np.exp(1j * phi), np.exp(1j * angles[..., 0]), np.exp(1j * angles[..., 3])
    return (
        a,
        a + six.ab * z3,
        a + six.corner_c * z3,
        six.pivot + six.fd * z6,
        six.pivot + six.corner_e * z6,
    )


A, B, C, D, E = pins(six, phi, start)
M = B + bm * np.exp(1j * start[1])
scheme = Scheme(0.72 * np.abs(np.subtract.outer(*[[0, A, B, C, D, E, six.pivot]] * 2)).max())
scheme.plate(A, B, C, label="3")
scheme.plate(six.pivot, D, E, label="6")
for one, other, number in ((0, A, "2"), (B, D, "4"), (C, E, "5")):
    scheme.line(one, other, style="link")
    scheme.label(0.3 * one + 0.7 * other, number, 1j * (other - one))
for at, name in zip((A, B, C, D, E), "ABCDE", strict=True):
    scheme.point(at, name, hinge=True)
scheme.support(0, "O")
scheme.support(six.pivot, "F")
scheme.point(M, "M")
scheme.axes(0.2 * ab + oa, 0.6 * ab + oa)
scheme.arc(0, 1, np.angle(A), r"\varphi_2", 13)
for at, angle, index in zip((A, B, C, six.pivot), start, "3456", strict=True):
    radius = 20 if abs(angle) > 1 else 52
    scheme.line(at, at + (0.35 if abs(angle) > 1 else 0.65) * ab)
    scheme.arc(at, 1, angle, rf"\psi_{index}", radius)
caption = (
    f"The six-bar in assembly {assembly}, at a crank angle of {crank_deg:g}°. Its two loops are "
    "OABDF and OACEF. Redrawn from the computed pose; the place of M is assumed."
)
report.figure(scheme, "fig01-six-bar", caption)
if np.isinf(high):
    say("In this assembly the crank turns fully.")
else:
    say(
        f"**The crank cannot make a full turn.** It reaches from {np.degrees(low):.4f}° to {np.degrees(high):.4f}°."
    )

# %% [markdown]
# The paper does not mention such a limit, but with its printed dimensions there is one. Watch the
# point $M$: where a crank nears the end of its range, the curve turns vertical.


# %% jupyter={"source_hidden": true}
def scene(**changes):
    six_bar = replace(
        six, oa=changes["oa"], bd=changes["bd"], pivot=changes["pivot_x"] + 1j * pivot_y
    )
    options = sixbar.assemblies(six_bar, phi)
    if not len(options):
        raise fb.LinkageError(f"it cannot be assembled with the crank at {crank_deg:g}°")
    phis, moving = sweep(six_bar, phi, options[min(assembly, len(options)) - 1], 181)
    a, b, c, d, e = pins(six_bar, phis, moving.angles)
    m = moving.point(4, bm).position
    return Scene(
        phis, [[0j, a, b, c, a], [b, d, six_bar.pivot, e, d], [c, e]], m, m.real, "x of M (m)"
    )


sliders = {"oa": (oa, oa / 4, 3 * oa), "bd": (bd, bd / 2, 1.5 * bd)}
sliders["pivot_x"] = pivot_x, pivot_x - bd / 2, pivot_x + bd / 2
report.explore(
    scene, "The six-bar over all the crank angles that it reaches, with the point M.", **sliders
)

# %% [markdown]
# ## Two loops, four unknowns
#
# There are two ways from $O$ to $D$: through $A$ and $B$, or through $F$. They must end at the same
# pin. The same goes for $E$.
#
# $$\mathbf{r}_A + \mathbf{r}_{AB} + \mathbf{r}_{BD} = \mathbf{r}_F + \mathbf{r}_{FD}, \qquad
# \mathbf{r}_A + \mathbf{r}_{AC} + \mathbf{r}_{CE} = \mathbf{r}_F + \mathbf{r}_{FE}. \tag{1}$$
#
# A triangle is rigid, so its second side keeps a fixed angle to its first:
# $\psi_3' = \psi_3 - \angle BAC$ and $\psi_6' = \psi_6 + \angle DFE$, with both corner angles from
# the law of cosines. That leaves four unknown angles.
#
# We type the loops into SymPy. `eq.check` puts in the library's motion, at many crank angles, and
# sees whether they close. Where it is given a derivation too, it proves the two equal.

# %%
OA, AB, AC, BD, CE, FD, FE, BM, xF, yF = lengths = sp.symbols(
    "OA AB AC BD CE FD FE BM x_F y_F", real=True
)
phi2, BAC, DFE = sp.symbols("varphi_2 BAC DFE", real=True)
psi, u, w = (sp.symbols(f"{name}_3:7", real=True) for name in ("psi", "u", "w"))
p3, p4, p5, p6 = psi

# %% jupyter={"source_hidden": true}
phis, motion = sweep(six, phi, start)
inner = slice(20, -20)  # at the very ends the rates are unbounded
values = dict(zip(lengths, [oa, ab, ac, bd, ce, fd, fe, bm, pivot_x, pivot_y], strict=True))
values[BAC] = np.arccos(np.clip((ab**2 + ac**2 - bc**2) / (2 * ab * ac), -1, 1)) * (
    -1 if flip_c else 1
)
values[DFE] = np.arccos(np.clip((fd**2 + fe**2 - de**2) / (2 * fd * fe), -1, 1)) * (
    -1 if flip_e else 1
)
for symbols, numbers in ((psi, motion.angles), (u, motion.velocities), (w, motion.accelerations)):
    values |= dict(zip(symbols, numbers[inner].T, strict=True))
eq = Equations(report, values | {phi2: phis[inner]})

# %%
r_A, r_F = OA * exp(I * phi2), xF + I * yF
r_AB, r_BD, r_FD = AB * exp(I * p3), BD * exp(I * p4), FD * exp(I * p6)
r_AC, r_CE, r_FE = AC * exp(I * (p3 - BAC)), CE * exp(I * p5), FE * exp(I * (p6 + DFE))
loops = sp.Matrix([r_A + r_AB + r_BD - r_F - r_FD, r_A + r_AC + r_CE - r_F - r_FE])
eq.check("eq1", loops, 0)

# %% [markdown]
# Each vector equation is two ordinary ones, its real and its imaginary part. With
# $x_A = l_{OA}\cos\varphi_2$ and $y_A = l_{OA}\sin\varphi_2$:
#
# $$\begin{align*}
# x_A + l_{AB}\cos\psi_3 + l_{BD}\cos\psi_4 &= x_F + l_{FD}\cos\psi_6, \\
# y_A + l_{AB}\sin\psi_3 + l_{BD}\sin\psi_4 &= y_F + l_{FD}\sin\psi_6, \\
# x_A + l_{AC}\cos\psi_3' + l_{CE}\cos\psi_5 &= x_F + l_{FE}\cos\psi_6', \\
# y_A + l_{AC}\sin\psi_3' + l_{CE}\sin\psi_5 &= y_F + l_{FE}\sin\psi_6'.
# \tag{2}\end{align*}$$
#
# The copy we read has lost the primes. We take that for a fault of the scan, not of the authors.

# %%
sides = (cos, xF), (sin, yF)
to_D = [OA * f(phi2) + AB * f(p3) + BD * f(p4) - F - FD * f(p6) for f, F in sides]
to_E = [OA * f(phi2) + AC * f(p3 - BAC) + CE * f(p5) - F - FE * f(p6 + DFE) for f, F in sides]
eq2 = sp.Matrix(to_D + to_E)
parts = sp.Matrix([part for loop in loops for part in loop.as_real_imag()])
eq.check("eq2", eq2, 0, parts, symbolic=True)

# %% [markdown]
# ## Velocities and accelerations
#
# Eq. (2) is hard because the unknowns sit inside sines and cosines. Its derivative is easy, because
# the chain rule brings the unknown rates *outside*. The paper describes this step but leaves out
# the equations, so here they are. Differentiating by $\varphi_2$ gives a linear system:
#
# $$J\begin{bmatrix}u_3\\u_4\\u_5\\u_6\end{bmatrix} = \begin{bmatrix}y_A\\-x_A\\y_A\\-x_A\end{bmatrix},
# \qquad J = \begin{bmatrix}
# -y_{AB} & -y_{BD} & 0 & y_{FD} \\ x_{AB} & x_{BD} & 0 & -x_{FD} \\
# -y_{AC} & 0 & -y_{CE} & y_{FE} \\ x_{AC} & 0 & x_{CE} & -x_{FE}\end{bmatrix}.$$
#
# Here $x_{AB} = l_{AB}\cos\psi_3$ and $y_{AB} = l_{AB}\sin\psi_3$ are the components of a link, and
# likewise for the others.


# %%
def d_dphi(f):
    """SymPy's derivative by the crank angle, through the chain rule."""
    return f.diff(phi2) + f.jacobian(psi) * sp.Matrix(u) + f.jacobian(u) * sp.Matrix(w)


def xy(*vectors):
    return sp.Matrix([part for vector in vectors for part in sp.sympify(vector).as_real_imag()])


# %%
columns = [(r_AB, r_AC), (r_BD, 0), (0, r_CE), (-r_FD, -r_FE)]
J = sp.Matrix.hstack(*(xy(I * one, I * other) for one, other in columns))  # i(x + iy) = −y + ix
first = J * sp.Matrix(u) - xy(-I * r_A, -I * r_A)
eq.check("first-system", first, 0, d_dphi(eq2), symbolic=True)

# %% [markdown]
# Differentiate again, and the same matrix returns. The right-hand side holds the centripetal terms,
# which are known once the velocities are:
#
# $$J\begin{bmatrix}w_3\\w_4\\w_5\\w_6\end{bmatrix} = \begin{bmatrix}
# x_A + x_{AB}u_3^2 + x_{BD}u_4^2 - x_{FD}u_6^2 \\ y_A + y_{AB}u_3^2 + y_{BD}u_4^2 - y_{FD}u_6^2 \\
# x_A + x_{AC}u_3^2 + x_{CE}u_5^2 - x_{FE}u_6^2 \\ y_A + y_{AC}u_3^2 + y_{CE}u_5^2 - y_{FE}u_6^2
# \end{bmatrix}.$$

# %%
pulls = [xy(*column) * rate**2 for column, rate in zip(columns, u, strict=True)]
second = J * sp.Matrix(w) - sum(pulls, xy(r_A, r_A))
eq.check("second-system", second, 0, d_dphi(d_dphi(eq2)), symbolic=True)

# %% [markdown]
# ## The point M
#
# To reach $M$, walk along $OA$, along $AB$, and then part of the way along $BD$. We write the $x$
# equations; for $y$, replace $\cos$ by $\sin$, and $\sin$ by $-\cos$.
#
# $$x_M = x_A + l_{AB}\cos\psi_3 + l_{BM}\cos\psi_4, \tag{3}$$
#
# $$\frac{dx_M}{d\varphi_2} = \frac{dx_A}{d\varphi_2} - l_{AB}\,u_3\sin\psi_3 -
# l_{BM}\,u_4\sin\psi_4, \tag{4}$$
#
# $$\begin{align*}\frac{d^2x_M}{d\varphi_2^2} = \frac{d^2x_A}{d\varphi_2^2}
# &- l_{AB}\,(u_3^2\cos\psi_3 + w_3\sin\psi_3) \\ &- l_{BM}\,(u_4^2\cos\psi_4 + w_4\sin\psi_4).
# \tag{5}\end{align*}$$

# %%
eq3 = eq4 = eq5 = 0
for axis, c, s in ((1, cos, sin), (I, sin, lambda angle: -cos(angle))):
    eq3 += axis * (OA * c(phi2) + AB * c(p3) + BM * c(p4))
    eq4 += axis * (-OA * s(phi2) - AB * u[0] * s(p3) - BM * u[1] * s(p4))
    eq5 += axis * (-OA * c(phi2) - AB * (u[0] ** 2 * c(p3) + w[0] * s(p3)))
    eq5 += axis * (-BM * (u[1] ** 2 * c(p4) + w[1] * s(p4)))

# %%
m = motion.point(4, bm)
r_M = sp.Matrix([(r_A + r_AB + BM * exp(I * p4)).rewrite(cos)])
eq.check("eq3", eq3, m.position[inner], r_M, symbolic=True)
eq.check("eq4", eq4, m.velocity[inner], d_dphi(r_M), symbolic=True)
eq.check("eq5", eq5, m.acceleration[inner], d_dphi(d_dphi(r_M)), symbolic=True)

# %% [markdown]
# The paper's Fig. 2 plots these three for $x$, counting the position from where $M$ starts. Ours
# has the same quantities, over the range that the crank can reach. Since $l_{BM}$ and the assembly
# are our own choice, **we claim no match** with the printed curves.


# %% jupyter={"source_hidden": true}
def plot_point(six, start, axis, name, remark):
    phis, motion = sweep(six, phi, start)
    part = np.real if axis == "x" else np.imag
    m, origin = motion.point(4, bm), sixbar.motion(six, [phi], start).point(4, bm).position[0]
    data = pd.DataFrame(
        {"phi2_deg": np.degrees(phis), f"{axis}_from_start_m": part(m.position - origin)}
    )
    data["velocity_m"], data["acceleration_m"] = part(m.velocity), part(m.acceleration)
    labels = (
        f"${axis}_M - {axis}_{{M0}}$",
        rf"$d{axis}_M/d\varphi_2$",
        rf"$d^2{axis}_M/d\varphi_2^2$",
    )
    axes = chart(
        data,
        ANGLE_AXIS,
        "Position and its analogues (m)",
        dict(zip(data.columns[1:], labels, strict=True)),
    )
    for line, dashes in zip(axes.lines[1:], (":", "--"), strict=True):  # as in the paper
        line.set_linestyle(dashes)
    if np.isfinite(sixbar.crank_range(six, phi, start)[1]):
        limit = 1.1 * max(abs(data.iloc[45:-45, 1:]).max(axis=None), abs(data.iloc[:, 1]).max())
        axes.set_ylim(-limit, limit)
        remark += " At both ends the analogues grow without bound, and leave the plot."
    caption = (
        f"The {axis} coordinate of M and its analogues, for an assumed BM = {bm:g} m. {remark}"
    )
    report.figure(axes, name, caption, data)


ANGLE_AXIS = r"Crank angle $\varphi_2$ (°)"
plot_point(six, start, "x", "fig02-point-x", f"Assembly {assembly}, counted from {crank_deg:g}°.")

# %% [markdown]
# ## Beyond the paper: the rest of M's motion
#
# The same equations give $y$. Plot $y$ against $x$, and you have the path of $M$, its *coupler
# curve*. Designers choose such mechanisms for the shapes of these paths.

# %% jupyter={"source_hidden": true}
plot_point(six, start, "y", "extra-point-y", f"Assembly {assembly}, counted from {crank_deg:g}°.")
sweeps = [sweep(six, phi, angles, 121) for angles in found]
axes, tables = canvas("$x_M$ (m)", "$y_M$ (m)", 3.5), []
for number, (phis, moving) in enumerate(sweeps, 1):
    path = moving.point(4, bm).position
    axes.plot(path.real, path.imag, label=f"assembly {number}")
    tables.append(
        pd.DataFrame(
            {"assembly": number, "phi2_deg": np.degrees(phis), "x_m": path.real, "y_m": path.imag}
        )
    )
axes.set_aspect("equal", "datalim")
caption = f"The path of M in each assembly, for an assumed BM = {bm:g} m."
report.figure(axes, "extra-path", caption, pd.concat(tables))

# %% [markdown]
# ## Beyond the paper: every assembly, with no guess
#
# A numerical solver finds one solution, usually near its guess, and says nothing of the others. To
# find them all, we remove the unknowns one by one.
#
# **The bars go first.** A bar only keeps two pins a fixed distance apart, so $|D - B| = l_{BD}$ and
# $|E - C| = l_{CE}$ replace eq. (2). Now only $z = e^{i\psi_3}$ and $t = e^{i\psi_6}$ are unknown.
# The pins of link 6 are $D = F + l_{FD}\,t$ and $E = F + l_{FE}\,e^{i\angle DFE}\,t$. A squared length
# is a number times its complex conjugate, which we mark with a star. Multiplied out, the two
# conditions read
#
# $$p^*t + p\,t^* = m, \qquad q^*t + q\,t^* = n.$$
#
# For the first bar $p = l_{FD}(B - F)$ and $m = |B - F|^2 + l_{FD}^2 - l_{BD}^2$. The second has
# $q = l_{FE}\,e^{-i\angle DFE}(C - F)$ and $n = |C - F|^2 + l_{FE}^2 - l_{CE}^2$.
# All four depend on $z$ alone.
#
# **Then link 6.** These are *linear* in $t$ and $t^*$, so $t = (mq - np)/(p^*q - pq^*)$. But $t$
# must have length 1:
#
# $$(mq - np)(mq^* - np^*) + (p^*q - pq^*)^2 = 0.$$
#
# Since $z^* = 1/z$, multiplying by $z^3$ turns this into a polynomial in $z$.


# %%
def condition(on_link3, on_link6, bar):
    """p, z·p* and z·m, as polynomials in z."""
    a = oa * np.exp(1j * phi) - six.pivot
    end, mirrored = Polynomial([a, on_link3]), Polynomial(np.conj([on_link3, a]))
    m = end * mirrored + Polynomial([0, abs(on_link6) ** 2 - bar**2])
    return end * np.conj(on_link6), mirrored * on_link6, m


# %%
(p, p_, m), (q, q_, n) = condition(ab, fd, bd), condition(six.corner_c, six.corner_e, ce)
polynomial = (m * q - n * p) * (m * q_ - n * p_) + Polynomial([0, 1]) * (p_ * q - p * q_) ** 2
roots = polynomial.roots()
assert all(abs(roots - np.exp(1j * psi3)).min() < 1e-3 for psi3 in found[:, 0])
radii = ", ".join(f"{radius:.4f}" for radius in np.sort(abs(roots)))
say(f"The degree is {polynomial.degree()}. The roots have the lengths {radii}.")

# %% [markdown]
# A root is a real assembly only if it has length 1, for only then is $\psi_3$ a real angle. The
# others come in pairs, one inside the unit circle and one outside. This is how `sixbar.assemblies`
# works; it then polishes each root by solving the linearised equations a few times (Newton's method).


# %% jupyter={"source_hidden": true}
def side_by_side(six, phi, name, caption):
    found = sixbar.assemblies(six, phi)
    across = min(3, len(found))
    down = -(-len(found) // across)
    places = np.array(np.broadcast_arrays(0, six.pivot, *pins(six, phi, found)))
    width, height = (1.06 * np.ptp(part, axis=0).max() for part in (places.real, places.imag))
    shape = np.clip(height / width, 0.4, 1.0)
    figure = blank(6.9, down * (6.9 / max(across, 2) * shape + 0.3))
    figure.subplots_adjust(0.01, 0.01, 0.99, 1 - 0.28 / figure.get_figheight(), 0.05, 0.2)
    for number, angles in enumerate(found, 1):
        axes = figure.add_subplot(down, across, number, aspect="equal")
        a, b, c, d, e = pins(six, phi, angles)
        x, y = places[:, number - 1].real, places[:, number - 1].imag
        axes.set_xlim((x.min() + x.max() + np.array([-width, width])) / 2)
        axes.set_ylim(y.max() - 0.97 * height, y.max() + 0.03 * height)
        for plate, shade in ((np.array([a, b, c]), "0.55"), (np.array([six.pivot, d, e]), "0.85")):
            axes.fill(
                plate.real, plate.imag, facecolor=shade, edgecolor="black", linestyle="-", alpha=0.8
            )
        for bar in np.array([[0, a], [b, d], [c, e]]):
            axes.plot(bar.real, bar.imag, "k-o", ms=3.5, mfc="white")
        axes.plot([0, six.pivot.real], [0, six.pivot.imag], "s", ls="", color=RED, ms=4)
        axes.set_title(rf"{number}:  $\psi_3 = {np.degrees(angles[0]):.1f}$°")
        axes.set_axis_off()
    data = pd.DataFrame(np.degrees(found), columns=[f"psi{i}_deg" for i in range(3, 7)])
    report.figure(
        figure, name, f"{caption} Link 3 is dark, link 6 light, and squares mark O and F.", data
    )


side_by_side(six, phi, "extra-assemblies", f"Every assembly at a crank angle of {crank_deg:g}°.")

# %% [markdown]
# The paper says that this group has six assemblies. There are six roots, so that is the most it can
# have; how many of them are real assemblies depends on the dimensions.
# Here is a mechanism, not from the paper, that has them
# all. With the crank held still, you get from one to another only by pulling out a pin.

# %%
rich = sixbar.SixBar(0.1, 1.5, 1.0, 1.2, 1.0, 0.9, 0.7, 0.8, 1.2, pivot=1.2)
caption = "One mechanism in six assemblies, with its crank at 90°."
side_by_side(rich, np.pi / 2, "extra-six-assemblies", caption)
claims = {"at-least-six": len(roots) >= 6, "assembles": len(found) > 0}
report.check(claims | {"six-assemblies": len(sixbar.assemblies(rich, np.pi / 2))})

# %% [markdown]
# ## Beyond the paper: where assemblies meet
#
# Turn the crank, and the roots slide along the unit circle. Two of them can run together and leave
# it, one inward and one outward. At that crank angle two assemblies merge. The matrix $J$ has no
# inverse there, so the velocities are unbounded.
# Beyond it the links cannot reach. Plotted against the crank angle, two such
# assemblies are the upper and lower half of one curve.


# %% jupyter={"source_hidden": true}
axes, tables, ends = canvas(ANGLE_AXIS, r"Angle of link 3, $\psi_3$ (°)", 3.5), [], []
for number, (phis, moving) in enumerate(sweeps, 1):
    x, y = np.degrees([phis, moving.angles[:, 0]])
    axes.plot(x, y, label=f"assembly {number}")
    tables.append(pd.DataFrame({"assembly": number, "phi2_deg": x, "psi3_deg": y}))
    if not np.isclose(np.ptp(phis), 2 * np.pi):
        ends += [(x[0], y[0]), (x[-1], y[-1])]
if ends:
    axes.plot(*np.transpose(ends), "o", ls="", color=GREY, ms=5, label="two assemblies meet")
caption = f"The assemblies that exist at {crank_deg:g}°, each followed as far as it goes."
report.figure(axes, "extra-branches", caption, pd.concat(tables))

# %% [markdown]
# ### Making the crank turn
#
# A motor needs a crank that goes all the way round. The gap in the range opens where the links must
# stretch too far, so moving $F$ should close it. We try steps to both sides, and then halve the last
# step again and again to find the boundary.


# %%
def turning_start(x):
    """With F at x, an assembly whose crank turns fully, or None."""
    trial = replace(six, pivot=x + 1j * pivot_y)
    options = sorted(sixbar.assemblies(trial, phi), key=lambda angles: abs(angles - start).max())
    return next((s for s in options if np.isinf(sixbar.crank_range(trial, phi, s)[1])), None)


step = 10 ** np.floor(np.log10(max(bd, ce))) / 20
tries = (pivot_x + side * n * step for n in range(31) for side in (-1, 1))
nearby = next((x for x in tries if turning_start(x) is not None), None)

# %% jupyter={"source_hidden": true}
if nearby is None:
    say(f"No place for $F$ within {30 * step:g} m to either side lets the crank turn fully.")
elif nearby == pivot_x:
    say("With this `pivot_x` there is already an assembly whose crank turns fully.")
else:
    good, bad = nearby, nearby + step * np.sign(pivot_x - nearby)
    for _ in range(13):
        middle = (good + bad) / 2
        good, bad = (good, middle) if turning_start(middle) is None else (middle, bad)
    say(f"The crank turns fully with `pivot_x` = {nearby:g} m. The boundary is at {good:.4f} m.")
    turning = replace(six, pivot=nearby + 1j * pivot_y)
    plot_point(
        turning,
        turning_start(nearby),
        "x",
        "extra-full-turn",
        f"With F moved to x = {nearby:g} m, the crank turns fully.",
    )

# %% [markdown]
# ## Exercises
#
# **1. With a pencil.** In the paper's mechanism, $l_{FD} = l_{FE} = 0.7$ m and $l_{DE} = 1$ m. At
# $\varphi_2 = 50°$ the first assembly has $\psi_6 = 110.81°$. In which direction does $FE$ point?
#
# <details><summary>Solution</summary>
#
# The law of cosines gives $\cos\angle DFE = (0.49 + 0.49 - 1)/0.98$, so the corner is 91.17°, and
# $\psi_6' = 201.98°$: to the left and a little downward.
#
# ```python
# paper = sixbar.SixBar(0.12, 0.6, 0.6, 0.6, 1.2, 0.8, 0.7, 0.7, 1.0, pivot=1.9 + 0.28j)
# at_50 = np.radians(50)
# lower = sixbar.assemblies(paper, at_50)[0]
# e = sixbar.motion(paper, [at_50], lower).point(5, 0.8).position[0]
# direction = np.degrees(np.angle(e - paper.pivot)) % 360
# assert np.isclose(direction, 201.98, atol=0.01)
# print(f"{direction:.2f}°")
# ```
#
# </details>

# %% [markdown]
# **2. With a few lines of code.** Near a limit the curve of $\psi_3$ is a parabola lying on its
# side. By what factor should $u_3$ grow when the crank comes a hundred times closer to the limit?
#
# <details><summary>Solution</summary>
#
# If $\psi_3$ changes like the square root of the distance left, its slope goes like one over that
# root. So the factor is ten. We reuse `paper` from the first solution.
#
# ```python
# limit = sixbar.crank_range(paper, at_50, lower)[1]
# u3 = sixbar.motion(paper, [at_50, limit - 1e-5, limit - 1e-7], lower).velocities[:, 0]
# assert np.isclose(u3[2] / u3[1], 10, rtol=0.01)
# print(f"{u3[2] / u3[1]:.2f}")
# ```
#
# </details>

# %% [markdown]
# **3. A design task.** The pivot $F$ is welded in place, but the crank can be changed. What is the
# longest crank, in whole centimetres, that turns fully in the paper's mechanism?
#
# <details><summary>Solution</summary>
#
# The ring of four links feels only the distance $AF$, whose greatest value is $OF + l_{OA}$. With
# the printed crank, the boundary $x_F = 1.8239$ m shows that the ring reaches
# $\sqrt{1.8239^2 + 0.28^2} + 0.12 = 1.965$ m. The printed $OF$ is 1.921 m, which leaves 4.4 cm.
#
# ```python
# def turns(cm):
#     trial = replace(paper, oa=cm / 100)
#     return np.isinf(sixbar.crank_range(trial, at_50, sixbar.assemblies(trial, at_50)[0])[1])
#
#
# longest = max(filter(turns, range(1, 9)))
# assert longest == 4
# print(longest, "cm")
# ```
#
# </details>

# %% [markdown]
# ## What holds, and what does not
#
# Eqs (1) to (5) are right, and the group can indeed have six assemblies. With the printed
# dimensions it has two, and its crank cannot make a full turn, which the paper does not say. The
# length $l_{BM}$ is not printed, so Fig. 2 can be regenerated in kind but not compared.

# %%
report.finish()

# %% [markdown]
# **The paper.** D. G. Krol, N. V. Inozemtseva, M. O. Pryadko. Kinematic characteristics of
# connecting rod points of the mechanism by analytical method with Assur group IV class. Sukhoi State
# Technical University of Gomel; the copy used gives no journal or year. In Russian.
