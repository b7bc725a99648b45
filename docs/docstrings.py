"""Griffe extensions for the reference. ``mkdocs.yml`` names this file."""

import dataclasses
import inspect
import pkgutil
import re
import runpy
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import griffe

SEE_ALSO = re.compile(r"(?m)^See Also\n-+\n((?:.+\n?)+)")
PARAMETERS = re.compile(r"(?m)^Parameters\n-+\n(?:.+\n?)+")
SEVERAL = re.compile(r"(?m)^(\w+(?:, \w+)+)((?:\n +.+)+)")
NAMES = re.compile(r"[\w.]+(?:, [\w.]+)*(?= :|$)")


class AsMarkdown(griffe.Extension):
    """Rewrite the parts of a NumPy-style docstring that Markdown would run together."""

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        """Separate the parameters, list See Also, and fence the examples that have no heading."""
        if obj.docstring is None:
            return
        text = SEE_ALSO.sub(as_list, obj.docstring.value)
        text = PARAMETERS.sub(lambda section: SEVERAL.sub(one_by_one, section[0]), text)
        if "\nExamples\n---" not in text:
            text = re.sub(r"(?m)^>>> .*(?:\n.+)*", r"```pycon\n\g<0>\n```", text)
        obj.docstring.value = text


def one_by_one(entry: re.Match[str]) -> str:
    """An entry for each of the parameters that share one. Griffe would give them all one type."""
    return "\n".join(name + entry[2] for name in entry[1].split(", "))


def as_list(section: re.Match[str]) -> str:
    """The entries of See Also as a list, with each name as code, which the site then links."""
    items = []
    for entry in re.split(r"\n(?=\S)", section[1].strip()):
        item = " ".join(entry.split())
        if names := NAMES.match(item):
            quoted = (f"`{name.removeprefix('graticule.')}`" for name in names[0].split(", "))
            item = ", ".join(quoted) + item[names.end() :].lstrip()
        items.append(f"- {item}\n")
    return "See Also\n--------\n" + "".join(items)


class Constructors(griffe.Extension):
    """Show how to call a class that describes its parameters, and no other class."""

    def on_class_members(self, *, cls: griffe.Class, **_: Any) -> None:
        """Give it the ``__init__`` that attrs writes, which is not in the source."""
        if not (cls.docstring and "\nParameters\n---" in cls.docstring.value):
            cls.members.pop("__init__", None)
        elif "__init__" not in cls.members:
            signature = inspect.signature(pkgutil.resolve_name(cls.path).__init__)
            parameters = griffe.Parameters(*map(as_parameter, signature.parameters.values()))
            cls.set_member("__init__", griffe.Function("__init__", parameters=parameters))


def as_parameter(parameter: inspect.Parameter) -> griffe.Parameter:
    """A parameter without its type, since attrs gives that of a converter."""
    default = None if parameter.default is parameter.empty else repr(parameter.default)
    kind = griffe.ParameterKind(parameter.kind.description)
    return griffe.Parameter(parameter.name, kind=kind, default=default)


class OnlyPublicNames(griffe.Extension):
    """Replace each name that has no entry in the reference by what it stands for.

    An alias or a constant becomes its value, a type variable its bound, and a base class its own
    bases.
    """

    def on_package(self, *, pkg: griffe.Module, **_: Any) -> None:
        """Rewrite the signature of everything that has an entry."""
        if pkg.name != "graticule":
            return
        names = runpy.run_path(str(Path(__file__).with_name("hooks.py")))["homes"]()
        entries = [defined(pkg[name]) for name in names]
        self.package, self.public = pkg, {entry.path for entry in entries}
        self.public |= {
            f"{entry.path}.{name}"
            for entry in entries
            if entry.is_module
            for name in entry.members
            if not name.startswith("_")
        }
        for entry in entries:  # This needs the base classes as they are in the source.
            if isinstance(entry, griffe.Class):
                self.drop_internals(entry)
        for entry in entries:
            self.rewrite(entry)

    def drop_internals(self, kind: griffe.Class) -> None:
        """Leave out the methods that a class has only because a private base class needs them."""
        for base in (base for base in kind.mro() if base.path not in self.public):
            for name, method in base.functions.items():
                if "abstractmethod" in method.labels:
                    kind.members.pop(name, None)

    def rewrite(self, obj: griffe.Object) -> None:
        """Rewrite one signature, or those of a class or a module."""
        if isinstance(obj, griffe.Function):
            obj.returns = self.written_out(obj.returns)
            for parameter in obj.parameters:
                parameter.annotation = self.written_out(parameter.annotation)
                parameter.default = self.written_out(parameter.default)
        elif isinstance(obj, griffe.Attribute):
            obj.annotation, obj.value = map(self.written_out, (obj.annotation, value_of(obj)))
            if isinstance(obj.value, griffe.ExprCall):  # Its type says what a reader needs.
                obj.annotation, obj.value = obj.annotation or obj.value.function, None
            elif isinstance(obj.value, griffe.ExprTuple):
                obj.value = None
        elif isinstance(obj, griffe.Class):
            for member in obj.all_members.values():
                self.rewrite(defined(member))
            obj.bases = list({str(base): base for base in self.public_bases(obj)}.values())
        elif isinstance(obj, griffe.Module):
            for member in obj.members.values():
                if isinstance(member, griffe.Object):  # It is not an import.
                    self.rewrite(member)

    def public_bases(self, kind: griffe.Class) -> Iterator[Any]:
        """The nearest ancestors that a reader can look up."""
        for base in kind.bases:
            hidden = self.hidden(base)
            yield from self.public_bases(hidden) if isinstance(hidden, griffe.Class) else [base]

    def written_out(self, expression: Any) -> Any:
        """An annotation or a default, without the names that a reader cannot look up."""
        if isinstance(hidden := self.hidden(expression), griffe.Attribute):
            value = value_of(hidden)
            if isinstance(value, griffe.ExprCall) and value.canonical_path == "typing.TypeVar":
                return self.written_out(bound_of(value, hidden.module))
            return self.written_out(value)
        if isinstance(expression, list | tuple):
            return [self.written_out(each) for each in expression]
        if isinstance(expression, griffe.Expr) and not isinstance(expression, griffe.ExprName):
            parts = (field.name for field in dataclasses.fields(expression))
            return dataclasses.replace(
                expression, **{part: self.written_out(getattr(expression, part)) for part in parts}
            )
        return expression

    def hidden(self, expression: Any) -> griffe.Object | None:
        """What a name refers to, if that is the library's own but has no entry."""
        if not isinstance(expression, griffe.ExprName):
            return None
        try:
            found = defined(self.package.modules_collection[expression.canonical_path])
        except (KeyError, griffe.AliasResolutionError):  # It is another package's.
            return None
        return None if found.path in self.public else found


def defined(member: griffe.Object | griffe.Alias) -> griffe.Object:
    """A member where it is defined, and not where it is imported."""
    return member.final_target if isinstance(member, griffe.Alias) else member


def value_of(attribute: griffe.Attribute) -> Any:
    """An attribute's value, without the quotes that may be around a type."""
    is_quoted = str(attribute.annotation) == "TypeAlias" and isinstance(attribute.value, str)
    return str(attribute.value).strip("'") if is_quoted else attribute.value


def bound_of(variable: griffe.ExprCall, module: griffe.Module) -> Any:
    """The type that a type variable's values have."""
    for argument in variable.arguments:
        if isinstance(argument, griffe.ExprKeyword) and argument.name == "bound":
            bound = argument.value
            return griffe.ExprName(bound.strip("'"), module) if isinstance(bound, str) else bound
    return "Any"
