"""The guideline's equations as spreadsheet formulas.

These are written out again on purpose, not derived from the engine's terms: the workbook is a reviewer's check on
the engine, so it must be able to disagree with it. Arguments are cell references.
"""

from ..engine.notation import TOLERANCE

ON_THE_LIMIT = f"(1-{TOLERANCE:.0E})"


def log_miss(p: str) -> str:
    """ln(1 − p). Spreadsheets have no log1p, so a small p takes the series."""
    return f"IF({p}<1E-4,-{p}*(1+{p}/2+{p}^2/3),LN(MAX(1-{p},1E-300)))"


def from_log_miss(log: str) -> str:
    """1 − exp(log)"""
    return f"IF({log}>-1E-4,-{log}*(1+{log}/2+{log}^2/6),1-EXP({log}))"


def once(p: str, trials: str) -> str:
    """1 − (1 − p)^trials, with the series where the plain form would lose its digits."""
    series, direct = f"{trials}*{p}*(1-({trials}-1)*{p}/2)", f"1-EXP({trials}*{log_miss(p)})"
    return f"IF({p}>=1,IF({trials}>0,1,0),IF({p}*MAX({trials},1)<1E-6,{series},{direct}))"


def static_probability(p_h: str, per_event: str) -> str:
    """Equations 5 and 7, extended to a P(H) above 1."""
    return f"IF({p_h}>1,{once(per_event, p_h)},{p_h}*{per_event})"


def static_deaths(p_h: str, spatial: str, f: str, deaths: str) -> str:
    """Equation 9."""
    return f"({deaths})*IF(AND({p_h}>1,{f}>0),{p_h}*{spatial}/{f},1)"


def traverse(p_h: str, w: str, f: str, d: str, speed: str, impact: str, vulnerability: str | None) -> str:
    """Equations 1 to 4, for one traverse."""
    constant = (
        f"{vulnerability}*1.1E-7"
        if vulnerability
        else "1.1E-7"
        if impact == "burial"
        else f"IF({d}<0.5,{d}*1.6E-7,8E-8)"
    )
    return f"{p_h}*{w}*{f}*{d}*{constant}/{speed}"


def grade(value: str, acceptable: str, tolerable: str) -> str:
    return f"IF({value}>={tolerable}*{ON_THE_LIMIT},2,IF({value}>={acceptable}*{ON_THE_LIMIT},1,0))"


def verdict(graded: str) -> str:
    return f'CHOOSE({graded}+1,"Acceptable","Tolerable if ALARP","Unacceptable")'
