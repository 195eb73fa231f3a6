"""Readers of everything that users type or save."""

import os
from typing import TypeAlias

FilePath: TypeAlias = str | os.PathLike[str]
