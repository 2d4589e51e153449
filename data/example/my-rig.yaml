# Another machine than the papers'. Copy this file, change it, and run
#   make reports PARAMS=data/example/my-rig.yaml OUT=scratch/my-rig
# There is one section for each notebook. Whatever you leave out keeps the paper's value.
# docs/parameters.md lists every name.

kinematics:
  rho: [0.18, 0.3]      # crank over coupler; each value gets its own plots
  lam: 585/549.18       # rocker over coupler; a fraction will do
  crank_mm: 100         # the machine whose pivot is shifted
  coupler_mm: 549.18

asymmetry:
  lam: 585/549.18
  crank_mm: 100         # keep this crank, and find the coupler for an equal swing
  swing_deg: 12         # or find both for this swing

force:
  crank_mm: 100         # the paper has no coupler for this one, so its data are extrapolated
  speed_rpm: 180
  bar_mass_kg: 14
  # Paths are relative to this file. These two hold simulated data; put yours in their place.
  plan_file: simulated-plan.csv
  trace_file: simulated-record.csv
  load_nm: 40           # what the working chamber puts up against the rocker
  fluctuation: 0.03     # the speed ripple that the flywheel may leave

class_iv:
  pivot_x: 1.8          # metres; here the crank turns fully
