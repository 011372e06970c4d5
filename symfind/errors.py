"""What can go wrong. A message gives the cause and the remedy; the caller adds the file's name."""


class SymfindError(Exception):
    """The base of every failure. `kind` is the word in an error record."""

    kind = "internal"


class ReadError(SymfindError):
    """A file cannot be opened, decoded or parsed."""

    kind = "read"


class WriteError(SymfindError):
    """A structure cannot be written as asked, or not without loss."""

    kind = "write"


class LimitError(SymfindError):
    """An input is past one of the stated limits."""

    kind = "limit"


class StructureError(SymfindError, ValueError):
    """The input is no valid structure, or not of the kind that was asked for."""

    kind = "structure"


class OverlapError(StructureError):
    """Two atoms are closer than the tolerance."""

    kind = "overlap"


class OptionError(SymfindError, ValueError):
    """An option has no valid value, or contradicts another."""

    kind = "option"


class SymbolError(OptionError):
    """A group's symbol or number, or a coordinate triplet, is not understood."""

    kind = "symbol"


class SettingError(SymfindError):
    """The setting asked for belongs to another group than the one found."""

    kind = "setting"
