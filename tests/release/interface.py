"""The public interface as plain values. Run at a release, it prints the file to pin."""

import argparse
import importlib
import inspect
import json
import pkgutil

import frontier_widget as fw
from frontier_widget.commands import arguments


def parameters(function):
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:  # an exception class
        return []
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def members(value):
    """The public attributes that this package gives a class or a module."""
    if inspect.ismodule(value):
        return [n for n, v in vars(value).items() if getattr(v, "__module__", "") == value.__name__]
    owners = [cls for cls in value.__mro__ if cls.__module__.startswith("frontier_widget")]
    return [name for cls in owners for name in vars(cls)]


def described():
    names = {}
    for name in fw.__all__:
        value = getattr(fw, name)
        names[name] = parameters(value) if callable(value) else None
        if inspect.isclass(value) or inspect.ismodule(value):
            for member in (member for member in members(value) if member[0] != "_"):
                part = inspect.getattr_static(value, member)
                is_function = inspect.isroutine(getattr(value, member)) and (
                    callable(part) or isinstance(part, classmethod)
                )
                names[f"{name}.{member}"] = (
                    parameters(getattr(value, member)) if is_function else None
                )
    homes = {}
    for found in pkgutil.walk_packages(fw.__path__, "frontier_widget."):
        offered = getattr(importlib.import_module(found.name), "__all__", [])
        homes.setdefault(found.name, []).extend(offered)
    for name in fw.__all__:
        homes.get(getattr(getattr(fw, name), "__module__", None), []).append(name)
    return {
        "names": names,
        "modules": {module: sorted(set(names)) for module, names in homes.items() if names},
        "traitlets": traitlets(),
        "flags": flags(),
    }


def traitlets():
    widget = fw.FrontierWidget()
    ours = [name for name in members(fw.FrontierWidget) if widget.has_trait(name)]
    return {name: repr(getattr(widget, name)) for name in ours if name[0] != "_"}


def flags():
    found, add = set(), argparse._ActionsContainer._add_action

    def record(self, action):
        found.update(action.option_strings)
        return add(self, action)

    argparse._ActionsContainer._add_action = record
    try:
        arguments.parse(["lab"])
    finally:
        argparse._ActionsContainer._add_action = add
    return sorted(found)


if __name__ == "__main__":
    parts = (
        f"{json.dumps(title)}: {json.dumps(part)}"
        if isinstance(part, list)
        else f"{json.dumps(title)}: {{\n"
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in part.items())
        + "\n}"
        for title, part in described().items()
    )
    print("{\n" + ",\n".join(parts) + "\n}")
