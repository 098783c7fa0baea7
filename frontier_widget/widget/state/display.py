"""The traitlets that say how the frontier is shown: one for each of the scene's options."""

from typing import TYPE_CHECKING, Any

from ...scene.options import OPTIONS
from . import screen
from .transactions import Setting, Transactional


class DisplayState(Transactional):
    vars().update(
        (name, Setting(option.default, screen.CHECKS.get(name, option.check), help=option.help))
        for name, option in OPTIONS.items()
    )

    if TYPE_CHECKING:  # which cannot follow the loop

        def __getattr__(self, name: str) -> Any: ...
        def __setattr__(self, name: str, value: Any) -> None: ...
