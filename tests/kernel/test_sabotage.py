"""The kernel's tests can fail: with any one of its checks disabled, one of them does."""

import importlib
import importlib.util
import inspect
import shutil
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

# The file, a check in it, and what is put in its place.
SABOTAGE = [
    ("signature", "self.check(constant.classifier, constant.definition)", "pass"),
    ("signature", "checker.check_classifier(classifier)", "pass"),
    ("signature", "checker.check(term, classifier)", "pass"),
    ("checker", "            self._check_kind(classifier)", "            pass"),
    ("checker", "self._check_kind(kind.body)", "pass"),
    ("checker", "self.check(classifier, TYPE)", "pass"),
    ("checker", 'raise IllTyped("an abstraction is checked against an atomic type")', "return"),
    ("checker", "self.check(term.body, self._rewriter.shift(expected.body, lift))", "pass"),
    ("checker", "self._check_abstraction(term.body, expected.body, lift)", "pass"),
    ("checker", "self._rewriter.shift(expected, lift), 0", "expected, 0"),
    ("checker", "self._rewriter.shift(expected.domain, lift)", "expected.domain"),
    ("checker", "1 - expected.binds", "0"),
    ("checker", 'raise IllTyped("a term does not have the type that its place requires")', "pass"),
    ("checker", "len(self._context) if term.loose else 0", "0"),
    ("checker", "0 <= index < len(self._context)", "index < len(self._context)"),
    ("checker", "0 <= index < len(self._context)", "0 <= index"),
    ("checker", "- 1 - index], index + 1)", "- 1 - index], 0)"),
    ("checker", " or expected.folded", ""),
    ("checker", "isinstance(arg, Lam) or not isinstance(rest, Pi)", "not isinstance(rest, Pi)"),
    ("checker", " or isinstance(rest.domain, Pi)", ""),
    ("checker", "not isinstance(rest, Pi) and self._conversion", "self._conversion"),
    ("checker", "self._conversion.equal(own, expected)", "True"),
    ("checker", "(term.loose - 1)", "(term.loose)"),
    ("checker", "self.check(term.body, TYPE)", "pass"),
    ("checker", "head in self._constants or", "True or"),
    ("checker", "domain.vouches_for(head)", "True"),
    ("checker", 'raise IllTyped("a term has too many arguments")', "break"),
    ("checker", "self.check_argument(arg, classifier.domain, values)", "pass"),
    ("checker", "self.check(arg, self._instance(domain, values))", "pass"),
    ("checker", " and term.head is pattern.head", ""),
    ("checker", "not self._is_instance(term.args[position], pattern.args[position], values)", "False"),
    ("checker", "self._conversion.equal(term, self._instance(pattern, values))", "True"),
    ("checker", "self.check(product.domain, TYPE)", "pass"),
    ("checker", 'raise IllTyped("a product binds more than one variable")', "self._assume(TYPE)"),
    ("checker", "if product.binds == 1:", "if product.binds != 2:"),
    ("checker", "self._context.pop()", "pass"),
    ("checker", "self._inferred.pop()", "pass"),
    ("conversion", " and left.head is right.head", ""),
    ("conversion", "left.index == right.index and ", ""),
    ("conversion", "right.index and self._all_equal(left.args, right.args)", "right.index"),
    ("conversion", "= self.equal(left.body, right.body)", "= True"),
    ("conversion", "not self.equal(lefts[position], rights[position])", "False"),
    ("conversion", "self._all_equal(left.args, last[0].args)", "True"),
    ("conversion", "self._all_equal(right.args, last[1].args)", "True"),
    ("conversion", "if not self._unfold_one(left, right):", "if False:"),
    ("conversion", "return self.equal(unfolded, right)", "return True"),
    ("conversion", "return self.equal(left, unfolded)", "return True"),
    ("conversion", "side.head.operation_of.equal(left, right, self.equal)", "True"),
    ("conversion", " and left.binds == right.binds", ""),
    ("conversion", "self.equal(left.domain, right.domain)", "True"),
    ("conversion", "right.domain) and self.equal(left.body, right.body)", "right.domain)"),
    ("substitution", "self.shift(value, depth)", "value"),
    ("substitution", "self.reduce(value, args, depth)", "self.reduce(value, args, 0)"),
    ("substitution", "(term.loose - depth)], depth)", "(term.loose - depth)], 0)"),
    ("substitution", "arg.loose > depth", "arg.loose > depth + 1"),
    ("substitution", "lift, depth + 1)", "lift, depth)"),
    ("substitution", "depth + term.binds", "depth"),
    ("substitution", "index += lift - count", "pass"),
    ("substitution", "shared.get((term, depth))", "shared.get((term, 0))"),
    ("substitution", " and arg.index == index", ""),
    ("substitution", " and not arg.args", ""),
    ("substitution", "lift == len(args) or function.loose == 0", "True"),
    ("substitution", "self.steps_left < 0", "False"),
    ("terms", "height >= SAFE_DEPTH", "False"),
    ("terms", "index + 1 if index < _FARTHEST else _FARTHEST", "0"),
    ("terms", "left.folded or right.folded", "False"),
    ("terms", " or (isinstance(term, Var) and term.index < index)", ""),
    ("terms", " or body.index - len(body.args) != index", ""),
]


@contextmanager
def kernel_from(folder):
    """While this lasts, `lf.kernel` is the plain Python in the folder."""
    ours = {name: sys.modules.pop(name) for name in list(sys.modules) if name.startswith("lf.kernel")}
    spec = importlib.util.spec_from_file_location("lf.kernel", folder / "__init__.py")
    sys.modules["lf.kernel"] = importlib.util.module_from_spec(spec)
    try:
        yield
    finally:
        for name in [name for name in sys.modules if name.startswith("lf.kernel")]:
            del sys.modules[name]
        sys.modules.update(ours)


def first_failure(folder):
    with kernel_from(folder):
        spec = importlib.util.spec_from_file_location(
            "sabotaged", Path(__file__).with_name("test_checker.py")
        )
        tests = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(tests)
        runs = [(tests.test_accepts, name) for name in tests.WELL_TYPED]
        runs += [(tests.test_rejects, name) for name in tests.ILL_TYPED]
        for name, test in vars(tests).items():
            if name.startswith("test_") and list(inspect.signature(test).parameters) == ["k"]:
                runs.append((test,))
        for test, *arguments in runs:
            try:
                test(tests.Logic(), *arguments)
            except (Exception, pytest.fail.Exception):
                return test.__name__, arguments
    return None


@pytest.fixture
def copy(checkout, tmp_path):
    return shutil.copytree(
        checkout / "lf/kernel", tmp_path / "kernel", ignore=shutil.ignore_patterns("__pycache__")
    )


def test_the_intact_kernel_passes(copy):
    assert first_failure(copy) is None


@pytest.mark.parametrize(("module", "check", "replacement"), SABOTAGE)
def test_a_disabled_check_is_noticed(copy, module, check, replacement):
    path = copy / f"{module}.py"
    text = path.read_text(encoding="utf-8")
    assert text.count(check) == 1
    path.write_text(text.replace(check, replacement), encoding="utf-8")
    assert first_failure(copy) is not None
