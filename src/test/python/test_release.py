"""Whatever a release offered in Python is still there."""

import dataclasses
import importlib
import inspect
import os

import ordinate

MODULES = ("ordinate", "ordinate.ml", "ordinate.scoring", "ordinate.mlflow", "ordinate.cvxpy")


def arguments(name, function):
    """How a caller may pass each argument. Its annotation is left out, as no caller depends on that."""
    for position, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            yield f"{name} takes any {argument.kind.description} arguments"
        elif argument.name != "self":
            if argument.kind != argument.POSITIONAL_ONLY:
                yield f"{name} takes {argument.name}"
            if argument.kind != argument.KEYWORD_ONLY:
                yield f"{name} takes {argument.name} at {position}"
            if argument.default is not argument.empty:
                yield f"{name} takes {argument.name}, by default {argument.default!r}"


def members(name, cls, inherited):
    for owner in cls.__mro__:
        if inherited or owner.__module__.startswith("ordinate"):
            fields = [field.name for field in dataclasses.fields(owner)] if dataclasses.is_dataclass(owner) else []
            yield from (f"{name}.{field}" for field in fields)
            for member in vars(owner):
                if member == "__init__" or not member.startswith("_"):
                    value = getattr(cls, member, None)
                    if inspect.isfunction(value) or inspect.ismethod(value):
                        yield f"{name}.{member}()"
                        yield from arguments(f"{name}.{member}()", value)
                    else:
                        yield f"{name}.{member}"


def surface(inherited):
    """The API as lines. What a class inherits from PySpark or CVXPY can keep a promise, but is not ours to make."""
    for module in map(importlib.import_module, MODULES):
        for word in module.__all__:
            name, value = f"{module.__name__}.{word}", getattr(module, word)
            yield name
            if inspect.isclass(value):
                yield from members(name, value, inherited)
            elif callable(value):
                yield from arguments(f"{name}()", value)


def test_the_names_and_their_arguments_are_kept(root):
    listing = root / "src/test/resources/released/python.txt"
    released = set(listing.read_text().splitlines())
    if "ORDINATE_RECORD_RELEASE" in os.environ:
        released.update(surface(inherited=False))
        listing.write_text("".join(f"{line}\n" for line in sorted(released)))
    assert released
    assert sorted(released - set(surface(inherited=True))) == []


def test_the_options_of_a_solve_and_its_results_are_kept(spark):
    problem = ordinate.Problem(N=1, f="square", Af=[[1.0]], bf=[3.0])
    options = {"tol": 1e-9, "algorithm": "auto", "sampling": "auto", "screening": True, "seed": 1}
    for limits in ({"max_iter": 1000, "max_seconds": 1e6}, {"maxIter": 1000, "maxSeconds": 1e6}):
        assert ordinate.coordinate_descent(problem, **options, **limits).status == "OPTIMAL"
    assert abs(problem.sol[0] - 3) < 1e-3
    assert len(problem.dual_sol) == 0
