"""What runs the notebooks, outside their kernels: the command, the runner, pages and publishing."""
