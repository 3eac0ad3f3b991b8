"""The rule `mesh`, as the Coq checker takes it."""

from __future__ import annotations

from kernel import InputError, Mesh, Scene

from .terms import Checker, Writer


def mesh_checker(out: Writer, scene: Scene, mesh: Mesh) -> Checker:
    raise InputError("mesh: the Coq library has no checker for this rule")
