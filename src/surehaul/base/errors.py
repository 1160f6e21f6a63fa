"""The error for bad input, which may list many faults."""

from collections.abc import Sequence

MOST_FAULTS_SHOWN = 20


class InputError(ValueError):
    """The input is malformed. The message names the place and the cause."""

    # Set by `listing`: the faults that the message shows, and how many it leaves out.
    _shown: Sequence[str] = ()
    _hidden = 0

    @classmethod
    def listing(cls, faults: Sequence[str], total: int | None = None) -> "InputError":
        """One error for many faults. `total` counts them all, if `faults` holds just the first."""
        total = len(faults) if total is None else total
        if total == 1:
            return cls(faults[0])
        shown = faults[:MOST_FAULTS_SHOWN]
        lines = [f"{total:,} faults in the input:", *(f"  {fault}" for fault in shown)]
        if total > len(shown):
            lines.append(f"  and {total - len(shown):,} more")
        error = cls("\n".join(lines))
        error._shown, error._hidden = shown, total - len(shown)
        return error

    @classmethod
    def joining(cls, *errors: "InputError") -> "InputError":
        """One listing of the faults of all these errors."""
        faults = [fault for error in errors for fault in error._shown or [str(error)]]
        return cls.listing(faults, len(faults) + sum(error._hidden for error in errors))
