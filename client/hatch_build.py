"""Takes the client's part of the `nextarm` package from the server's source."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PARTS = ("__init__.py", "py.typed", "errors.py", "answers", "client")


class TakeFromService(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        here = Path(self.root)
        # A source distribution has them in place already.
        if not (here / "nextarm_client").is_dir():
            package = here.parent / "service" / "nextarm"
            for part in PARTS:
                build_data["force_include"][str(package / part)] = f"nextarm_client/nextarm/{part}"
