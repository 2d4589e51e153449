"""The words on figures and tables."""


def _(message: str, /, **values: object) -> str:
    """`message` for a reader, with `values` in its braces."""
    return message.format(**values) if values else message


def N_(message: str) -> str:
    """Mark a message that goes through `_` later."""
    return message
