"""Shares and counts in words."""


def percent(share: float) -> str:
    """Never 0% or 100% for something that is not."""
    return "<1%" if 0 < share < 0.005 else ">99%" if 0.995 <= share < 1 - 1e-12 else f"{share:.0%}"


def counted(count: int, noun: str) -> str:
    """1 site, 2 sites."""
    return f"{count} {noun}{'s' * (count != 1)}"
