"""What Centra raises."""


class InputError(ValueError):
    """A case, a file or an argument is at fault. Nothing was computed or written."""
