"""Logs as one JSON object a line, so that no text from a user can forge a line."""

import json
import logging
import time
from datetime import UTC, datetime
from typing import Any

_QUIET_SECONDS = 10.0
_MOST_CAUSES = 20


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
            "message": record.getMessage(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry)


class Throttle:
    """Logs each cause at most once in ten seconds, however many requests meet it."""

    def __init__(self, logger: logging.Logger, what: str) -> None:
        self._logger, self._what = logger, what
        self._logged: set[str] = set()
        self._until = 0.0

    def log(self, cause: str) -> None:
        if (now := time.monotonic()) >= self._until:
            self._logged, self._until = set(), now + _QUIET_SECONDS
        if cause not in self._logged and len(self._logged) < _MOST_CAUSES:
            self._logged.add(cause)
            self._logger.error("%s: %s", self._what, cause)


def log_config(level: str) -> dict[str, Any]:
    """For `logging.config.dictConfig`. Libraries speak only to warn."""
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": f"{__name__}.JsonFormatter"}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {"nextarm": {"level": level.upper()}},
    }
