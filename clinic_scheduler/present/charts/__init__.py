"""A result in, a matplotlib Figure out: the same for window, report and notebook.

`catalogue` names every chart of a simulation or a search. `style` and `parts` are for new ones.
"""
