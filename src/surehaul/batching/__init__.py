"""Many independent problems, solved side by side on any executor."""

from surehaul.batching.api import batch
from surehaul.batching.jobs import Outcome

__all__ = ["Outcome", "batch"]
