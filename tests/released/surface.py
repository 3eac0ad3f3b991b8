"""Describes the public surface: each name in an `__all__`, each signature, and each flag.

Run in a checkout of a release, `python -m tests.released.surface > surface-COMMIT.json`
records what later versions have to keep.
"""

import dataclasses
import importlib
import inspect
import json
import pkgutil
import re

PACKAGES = ("kernel", "certify", "planner", "unitdisk")


def public_modules():
    for package in PACKAGES:
        found = pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}.")
        for name in [package, *(module.name for module in found)]:
            if not name.endswith("__main__") and hasattr(importlib.import_module(name), "__all__"):
                yield name


def parameters(function):
    """Each parameter as "name kind default"; None for what has no signature."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return None
    return [
        f"{p.name} {p.kind.name} {'required' if p.default is p.empty else _shown(p.default)}"
        for p in signature.parameters.values()
    ]


def _shown(default):
    return re.sub(" at 0x[0-9a-f]+", "", repr(default))


def _members(kind):
    ours = [base for base in kind.__mro__ if base.__module__.partition(".")[0] in PACKAGES]
    for name in sorted({name for base in ours for name in vars(base) if name[0] != "_"}):
        member = getattr(kind, name)
        yield name, parameters(member) if inspect.isroutine(member) else None
    if dataclasses.is_dataclass(kind):
        yield from ((f.name, None) for f in dataclasses.fields(kind) if f.name[0] != "_")


def names(modules):
    """The parameters of everything public, by "module:name" or "module:class.member"."""
    found, described = {}, set()
    for module in modules:
        for name in importlib.import_module(module).__all__:
            value = getattr(importlib.import_module(module), name)
            ours = inspect.isclass(value) or inspect.isfunction(value)
            found[f"{module}:{name}"] = parameters(value) if ours else None
            if inspect.isclass(value) and value not in described:
                described.add(value)
                found |= {f"{module}:{name}.{member}": what for member, what in _members(value)}
    return found


def flags():
    """For each command, its arguments in order, and its flags with their defaults."""
    from unitdisk.cli import unitdisk

    found = {}
    for name, command in unitdisk.commands.items():
        infos = [p.to_info_dict() for p in command.params]
        arguments = [p for p in infos if p["param_type_name"] == "argument"]
        found[name] = {
            "arguments": [[p["nargs"], p["required"]] for p in arguments],
            "flags": {
                flag: [p["is_flag"], p["required"], _shown(p["default"])]
                for p in infos
                if p not in arguments
                for flag in p["opts"] + p["secondary_opts"]
            },
        }
    return found


if __name__ == "__main__":
    sections = {"names": names(public_modules()), "commands": flags()}
    rows = {
        key: ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in section.items())
        for key, section in sections.items()
    }
    print("{" + ",\n".join(f'"{key}": {{\n{text}\n}}' for key, text in rows.items()) + "}")
