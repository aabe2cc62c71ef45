"""Disables each check of lf/verify in turn, and prints those that no wrong certificate shows to be missing.

The files and the words of their refusals come pickled on standard input. The last line counts the checks.
"""

import ast
import pickle
import sys
from pathlib import Path
from types import ModuleType

import lf

FOLDER = Path(lf.__file__).parent / "verify"
ORDER = "logic shapes families store renaming unifier matching splitting sizes subterms telescopes".split()
ORDER += ["worlds", "verifier", "reader"]
CHECKING_CALLS = {
    "require",
    "check",
    "check_block",
    "check_views",
    "check_entries",
    "enter",
}
CHECKING_CALLS |= {"check_terms", "verify", "_check_statement", "_check_terms", "_cover", "_return"}

# The side conditions that are not statements of their own: a module, its text, and the text without it.
CONDITIONS = [
    ("reader", "self._signature.add(", "self._signature.add_checked_elsewhere("),
    ("telescopes", "self.checker.check_argument(term, ", "(term, "),
    ("families", "pending.append(lower)", "pass"),
    ("families", "[Shape(rewriter, family.classifier), ", "["),
    ("families", "lower = lower | self.below(family)\n                            settled = False", "pass"),
    ("families", "types += [binder.type for binder in block.binders[: block.some]]", "pass"),
    ("families", "self.within(rewriter, lower, entries)", "lower"),
    ("store", "if index < 0 or index in indices:", "if index < 0:"),
    ("renaming", "self.impossible or rigid", "True"),
    ("renaming", "self.impossible or (rigid and all(map(self._cannot_shrink, term.args)))", "True"),
    ("renaming", "self._store.as_pattern(term.args) if rigid else None", "self._store.as_pattern(term.args)"),
    ("renaming", "self._all(term.args, depth, False)", "self._all(term.args, depth, rigid)"),
    ("unifier", "self._identify(one, other)", "False"),
    ("matching", "holds = False", "pass"),
    ("matching", "holds and store.equal(equation.left, equation.right)", "holds"),
    ("matching", "return body is not None", "self._values[variable] = term; return True"),
    ("matching", " or parameter.position != found.position", ""),
    ("matching", " or wanted.block is not given.block", ""),
    ("matching", "self._instances[wanted] is given", "True"),
    ("matching", "all(self._match(a, b) for a, b in zip(wanted.some, given.some, strict=True))", "True"),
    ("splitting", "labels.append(position)", "pass"),
    ("splitting", "labels += self._constructors(shape.target)", "pass"),
    ("splitting", "labels.append((block, position - block.some))", "pass"),
    ("splitting", "self._functions + self._with_arguments(inner)", "self._functions"),
    ("splitting", "self._functions + self._with_arguments(inner)", "self._with_arguments(inner)"),
    ("splitting", " and head.definition is None", ""),
    ("sizes", "1 if left.family in self._families.below(right.family) else -1", "1"),
    ("sizes", "any(count < 0 for count in counts)", "False"),
    ("sizes", "all(self._is_rigid_head(args[at]) for at in counted)", "True"),
    ("sizes", " and flexible_head(body) is None", ""),
    ("sizes", "if self._store.equal(earlier, key):", "if True:"),
    ("sizes", "rest.known += fact.gap", "rest.known += fact.gap + 1"),
    ("sizes", "if self.is_absurd(self.facts[number]):", "if True:"),
    ("verifier", "return rank < self._rank", "return True"),
    ("verifier", "if gap != 0:", "if gap > 0:"),
    ("verifier", '>= each.gap, "a size', '>= 0, "a size'),
    ("subterms", "fact.upper, fact.gap = part, 0", "fact.upper = part"),
    ("subterms", "for part in parts or []:", "for part in parts[:1]:"),
    ("subterms", "if not gap and (", "if False and ("),
    ("subterms", "is_function or ", ""),
    ("subterms", "yield\n        store.undo(mark)", "yield"),
    ("subterms", "found + fact.gap + ", "found + 1 + "),
    ("subterms", "if family_of(store.rewriter, large.type) is family:", "if True:"),
    ("subterms", " or not (self._is_rigid(term) or term.head in self._holes)", ""),
    ("subterms", " and family not in self._families.below(family_of(store.rewriter, hole.type))", ""),
    ("subterms", "return term.loose == 0", "return True"),
    ("subterms", " and self._is_rigid(term) and", " and"),
    ("subterms", " and store.same_shape(hole.type, parameter.type)", ""),
    ("subterms", "if not same_head(part, term):", "if False:"),
    ("telescopes", " and (is_atomic or _same_type(store, one, other))", ""),
    ("telescopes", "same_target and ", ""),
]


def sabotages(sources):
    """A description, a module and its code, for each check."""
    for module, old, new in CONDITIONS:
        assert old in sources[module], f"{module}.py no longer has `{old}`"
        yield f"{module}: {old}", module, sources[module].replace(old, new)
    for module, source in sources.items():
        lines = source.split("\n")
        for node in ast.walk(ast.parse(source)):
            if _is_check(node):
                text = lines[node.lineno - 1]
                without = [
                    *lines[: node.lineno - 1],
                    " " * node.col_offset + "pass",
                    *lines[node.end_lineno :],
                ]
                yield f"{module}:{node.lineno}: {text.strip()}", module, "\n".join(without)


def _is_check(node):
    if isinstance(node, ast.Raise):
        return node.cause is None and node.exc.func.id == "Refused"
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        function = node.value.func
        return getattr(function, "id", getattr(function, "attr", "")) in CHECKING_CALLS
    return False


def all_refused(code, wrong):
    for name in ORDER:
        module = sys.modules[f"lf.verify.{name}"] = ModuleType(f"lf.verify.{name}")
        exec(code[name], module.__dict__)
    for data, words in wrong:
        try:
            module.read(data)
        except Exception as fault:
            if type(fault).__name__ == "Refused" and words in str(fault):
                continue
        return False
    return True


def main():
    wrong = pickle.load(sys.stdin.buffer)
    sources = {name: (FOLDER / f"{name}.py").read_text(encoding="utf-8") for name in ORDER}
    code = {name: compile(source, name, "exec") for name, source in sources.items()}
    assert all_refused(code, wrong)
    count = 0
    for description, module, source in sabotages(sources):
        count += 1
        if all_refused({**code, module: compile(source, module, "exec")}, wrong):
            print(description)
    print(count)


if __name__ == "__main__":
    main()
