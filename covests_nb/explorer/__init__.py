"""The live widget. Imports run widget -> charts, presenting -> state -> catalogue."""

from covests_nb.explorer.widget import CovExplorer

__all__ = ["CovExplorer"]
