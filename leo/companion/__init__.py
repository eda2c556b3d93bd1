"""What only the book needs: its checks, figures, ledger of claims and survey."""

from functools import partial
from typing import TYPE_CHECKING

from ..legacy.moved import old_attribute

if not TYPE_CHECKING:  # a type checker would then accept any misspelt name
    __getattr__ = partial(old_attribute, package=__name__)
