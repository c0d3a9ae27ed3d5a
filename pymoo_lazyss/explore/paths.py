"""A sheet goes to other people, so it names its files without their folders."""

import os
import re
from collections.abc import Sequence
from typing import Any


class ShortNames:
    """Call it with a text. Files of one name keep the folders that tell them apart."""

    def __init__(self, files: Sequence[str]) -> None:
        paths = list(dict.fromkeys(files))
        names = list(map(os.path.basename, paths))
        if len(set(names)) < len(set(map(os.path.abspath, paths))):
            common = os.path.commonpath([os.path.abspath(path) for path in paths])
            names = [os.path.relpath(path, common) for path in paths]
        self._names = {path: name for path, name in zip(paths, names, strict=True) if path != name}
        for folder in set(map(os.path.dirname, paths)):  # a note may name a file beside them
            if os.path.isabs(folder) and os.path.dirname(folder) != folder:
                self._names[folder + os.sep] = ""
        longest_first = sorted(self._names, key=len, reverse=True)
        self._pattern = re.compile("|".join(map(re.escape, longest_first)))

    def __call__(self, text: str) -> str:
        return self._pattern.sub(lambda found: self._names[found[0]], text) if self._names else text

    def everywhere(self, value: Any) -> Any:
        """In all texts of a JSON value: joined files have a column of their paths."""
        if isinstance(value, dict) and self._names:
            return {key: self.everywhere(part) for key, part in value.items()}
        if isinstance(value, list) and self._names:
            return list(map(self.everywhere, value))
        return self(value) if isinstance(value, str) else value
