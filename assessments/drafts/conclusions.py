"""Conclusions are written for a verdict, and go out of date when it changes."""

from assessments.engine.result import RISKS, Result, verdict_on

from .data import WRITTEN_FOR, DraftData


def verdicts_of(result: Result) -> dict[str, str]:
    return {risk: verdict_on(risk, result) for risk in RISKS}


def summary_of(result: Result | None) -> dict[str, str]:
    """What lists show of a draft."""
    return verdicts_of(result) | {"engine_version": result["engine_version"]} if result else {}


def note_verdicts(before: DraftData, draft: DraftData, result: Result | None) -> None:
    """Record the verdicts for conclusions that are new or rewritten. Without a result that waits for the next one."""
    written, earlier = (" ".join(each.get("conclusions", "").split()) for each in (draft, before))
    if not written:
        draft.pop(WRITTEN_FOR, None)
    elif result and (WRITTEN_FOR not in draft or (earlier and written != earlier)):
        draft[WRITTEN_FOR] = verdicts_of(result)


def what_changed(draft: DraftData, result: Result | None) -> str:
    """How the verdicts differ from those that the conclusions were written for; nothing if they do not."""
    if not (result and (then := draft.get(WRITTEN_FOR))):
        return ""
    changes = [
        f"{risk} risk was {then[risk] or 'not assessed'}, and it is now {now or 'not assessed'}"
        for risk, now in verdicts_of(result).items()
        if now != then[risk]
    ]
    return f"When they were written, {'; '.join(changes)}." if changes else ""
