"""The rule `no_passing`, as the Coq checker takes it."""

from __future__ import annotations

from kernel import InputError, NoPassing, Scene

from .terms import Checker, Writer


def passing_checker(out: Writer, scene: Scene, argument: NoPassing) -> Checker:
    raise InputError("no_passing: the Coq library has no checker for this rule")
