"""A controller as pygame input: queue events, named actions and widgets for feedback and choices."""

from bcisdk._utils.lazy import require as _require

_require("pygame", "games", "The pygame adapter")

from .adapter import BCI_EVENT, Action, PygameAdapter  # noqa: E402
from .choice import draw_choice  # noqa: E402
from .feedback import draw_feedback  # noqa: E402
from .waiting import show_waiting  # noqa: E402

__all__ = ["BCI_EVENT", "Action", "PygameAdapter", "draw_choice", "draw_feedback", "show_waiting"]
