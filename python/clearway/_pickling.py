"""A pickled space is a saved one, so it opens in every later release."""

import tempfile
from pathlib import Path
from typing import Any

from clearway._core import ConfigurationSpace, RobotSpace


def restored(
    saved: bytes,
    options: dict[str, Any],
    kind: type[ConfigurationSpace | RobotSpace] = ConfigurationSpace,
) -> ConfigurationSpace | RobotSpace:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "pickled.cws")
        file.write_bytes(saved)
        return kind.load(file, **options)


def reduced(space: ConfigurationSpace | RobotSpace, **options: Any) -> tuple[Any, ...]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "pickled.cws")
        space.save(file)
        kind = RobotSpace if isinstance(space, RobotSpace) else ConfigurationSpace
        return restored, (file.read_bytes(), options, kind)
