"""A pickled space is a saved one, so it opens in every later release."""

import tempfile
from pathlib import Path
from typing import Any

from clearway._core import ConfigurationSpace


def restored(saved: bytes, options: dict[str, Any]) -> ConfigurationSpace:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "pickled.cws")
        file.write_bytes(saved)
        return ConfigurationSpace.load(file, **options)


def reduced(space: ConfigurationSpace, **options: Any) -> tuple[Any, ...]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "pickled.cws")
        space.save(file)
        return restored, (file.read_bytes(), options)
