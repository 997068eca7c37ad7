"""Files that live at the top of the source tree, and inside the package once it is installed."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parents[1]

MIGRATIONS = _ROOT / "migrations"
DEMO_PORTFOLIO = _ROOT / "examples" / "ipinyou.yaml"
