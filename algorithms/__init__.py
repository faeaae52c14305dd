"""The Processing algorithms. Each file of this folder defines one, and is found without being listed."""

from __future__ import annotations

import importlib
import pkgutil

from .support.base import WindKrigeAlgorithm


def all_algorithms() -> list[type[WindKrigeAlgorithm]]:
    modules = [
        importlib.import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)
    ]
    return [
        member
        for module in modules
        for member in vars(module).values()
        if isinstance(member, type) and issubclass(member, WindKrigeAlgorithm)
        if member.__module__ == module.__name__
    ]
