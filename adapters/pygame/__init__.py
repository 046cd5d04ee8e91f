"""A controller as pygame input: queue events, named actions and a feedback widget."""

from bcisdk._utils.lazy import require as _require

_require("pygame", "games", "The pygame adapter")

from .adapter import BCI_EVENT, Action, PygameAdapter  # noqa: E402
from .feedback import draw_feedback  # noqa: E402

__all__ = ["BCI_EVENT", "Action", "PygameAdapter", "draw_feedback"]
