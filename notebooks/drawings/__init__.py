"""The schemes, plots and table layouts of each lesson: data in, a figure or a table out."""
