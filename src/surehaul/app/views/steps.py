"""The whole page at one moment: the work, and one step's view of it or the reason for none."""

from collections.abc import Callable
from hashlib import sha256
from typing import Any

from surehaul.app.desk import COMPILING, Desk
from surehaul.app.downloads import takeaway_view
from surehaul.app.histories import recognise_history
from surehaul.app.jobs import Cancelled, Pending
from surehaul.app.views.bringing import file_view
from surehaul.app.views.comparing import comparison_view
from surehaul.app.views.deciding import controls, decision_view, infeasible_view
from surehaul.base.errors import InputError
from surehaul.reading.formats.limits import MOST_FILE_BYTES
from surehaul.results.endings import Infeasible

STEPS: dict[str, Callable[[Desk], dict[str, Any]]] = {
    "file": file_view,
    "decide": decision_view,
    "whatif": comparison_view,
    "take": takeaway_view,
}


def snapshot(desk: Desk, step: str) -> tuple[dict[str, Any], Pending | None]:
    """With the job that it waits for, if the view is still to come."""
    work = desk.work
    shown: dict[str, Any] = {
        "files": work.file_names,
        "reading": sha256(ascii(desk.reading_key(work)).encode()).hexdigest(),
        "scenarios": list(work.description.scenarios),
        "scenario": work.scenario,
        "against": work.against,
        "changes": [change.words() for change in work.changes(work.scenario)],
        "mostBytes": MOST_FILE_BYTES,
        "canUndo": bool(desk.earlier),
    }
    try:
        if not work.is_empty:
            recognise_history(desk)
            if step != "file":
                shown["controls"] = controls(desk)
            shown["view"] = STEPS[step](desk)
    except Pending as pending:
        job = pending.job
        doing = "Stopping" if job.cancelled else job.doing
        detail = job.detail or COMPILING * desk.compiling.is_set()
        shown["working"] = {"doing": doing, "detail": detail, "share": job.share}
        return shown, pending
    except Infeasible as error:
        shown["fault"] = infeasible_view(error)
    except InputError as error:
        shown["fault"] = {"error": work.plain(str(error))}
    except Cancelled:
        shown["fault"] = {"stopped": "You cancelled this.", "cancelled": True}
    except MemoryError:
        shown["fault"] = {"error": "This needs more memory than is free."}
    finally:
        desk.jobs.drop_unwanted()
    return shown, None
