"""Methods that values offer for convenience, and that a later layer carries out.

These are the only calls that go up the layout. Each imports its function when it is called.
"""


class Exportable:
    """A structure or a cell, which other libraries and files can take."""


class Displayable:
    """A result, which a notebook shows as its table."""
