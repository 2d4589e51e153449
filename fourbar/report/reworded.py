"""Labels that a release had in other English words. A stored translation of one serves the new one.

A caption that now says something else is not here, for its old translation would be untrue.
"""

NOW = {
    r"Asymmetry $\eta = \psi_2/\psi_1$ (–)": r"Ratio of swings $\eta = \psi_2/\psi_1$ (–)",
    "At both ends the analogues grow without bound, and leave the plot.": (
        "At both ends of the crank's range the analogues leave the plot."
    ),
    r"Crank over coupler $\rho$ (–)": r"Crank-to-coupler ratio $\rho$ (–)",
    "Crank speed (rpm)": "Crank speed $n_k$ (rpm)",
    "Every assembly at a crank angle of {phi:g}°.": r"Every assembly at $\varphi_2$ = {phi:g}°.",
    "Every run's measurements against the theory.": "The mean of each run against the theory.",
    "How far the recomputed theory is from that in the paper's Table 4.": (
        "How far the theory is from the values that the paper prints in its Table 4."
    ),
    "Lobe means, peaks and power for {setting}.": (
        "The means and the peaks of the moment, and their power, for {setting}."
    ),
    r"Rocker over coupler $\lambda$ (–)": r"Rocker-to-coupler ratio $\lambda$ (–)",
    "Size of the force (N)": "Magnitude of the force (N)",
    "Size of the measured moment (N·m)": "Magnitude of the experimental moment (N·m)",
    "Size of the moment in theory (N·m)": "Magnitude of the theoretical moment (N·m)",
    "The lever arms about the instant centre.": (
        "The lever arms $C_2D$ and $DP_2$ about the instant centre $P_2$."
    ),
    "The loads with a mass in the pin A.": (
        "The loads, with the weight $G_A$ of the mass at the pin $A$."
    ),
    "The loads, the virtual displacements (marked δ) and the instant centre.": (
        r"The loads, the virtual displacements (marked $\delta$) and the instant centre $P_2$."
    ),
    "The rocker's inertia force acts in K, {k:.1f} mm from O₂.": (
        "The rocker's inertia force acts at $K$, {k:.4g} mm from $O_2$."
    ),
    "What one per cent more of each does to the rms torque, for {setting}.": (
        "Change in the rms torque for a 1 % increase in each parameter, for {setting}."
    ),
    "With F moved to x = {x:g} m, the crank turns fully.": (
        "With the pivot moved to $x_F$ = {x:g} m, the crank turns fully."
    ),
    "at h/2 and h (inferred)": "at $h$/2 and $h$ (inferred)",
    "best size": "fitted value",
    "both changed": "crank and coupler changed",
    "counterweight (kg)": "mass of the counterweight (kg)",
    "flywheel (kg·m²)": "moment of inertia of the flywheel (kg·m²)",
    "friction radius {size:.1f} mm": "friction radius {size:.3g} mm",
    "load {size:.1f} N·m": "load {size:.3g} N·m",
    "nothing": "none",
    "offset {size:.2f} N·m": "offset {size:.3g} N·m",
    "or a straight spring at B (N/mm)": "stiffness of an equivalent linear spring at $B$ (N/mm)",
    "peak force in A (N)": "peak force at $A$ (N)",
    "peak force in O₁ (N)": "peak force at $O_1$ (N)",
    "peak force in O₂ (N)": "peak force at $O_2$ (N)",
    "plumb start": "rocker initially vertical",
    "r = {r:g} mm at {n:g} rpm": "$r$ = {r:g} mm and $n_k$ = {n:g} rpm",
    "raised by {size:.2f} N·m": "raised by {size:.3g} N·m",
    "suspect": "cause",
    "torsion spring (N·m/rad)": "stiffness of a torsion spring (N·m/rad)",
    "with $m_A$": "unbalanced crank",
}
