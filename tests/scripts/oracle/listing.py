"""Reads what `lfkit verify` lists, and says how it would list a claim."""

import re
from typing import NamedTuple

from oracle.effects import as_written, numbered
from oracle.reading import PROOFS, Group, Mode, groups_of, tokens_of
from oracle.terms import TYPE, App, Name, Pi, bound, rule_of, show, substitute

_MARKED = re.compile(r"(?<=[^\s%])%(\d+)")
_LINE = re.compile(r"(%\w+) (\S+) :(.*)\.")


class Statement(NamedTuple):
    """Equal to another just if it says the same, up to the names of its variables and blocks."""

    label: str
    worlds: frozenset  # for each block, the number of its `some` variables, and its binders as a product
    inputs: int
    product: tuple  # over the inputs and then the outputs, of the derivation's type

    def __str__(self):
        worlds = " | ".join(sorted(f"{some} some: {show(binders)}" for some, binders in self.worlds))
        return f"{self.label} in ({worlds}), {self.inputs} inputs: {show(self.product)}"


def listed(output, signature):
    """The statement of each %total, %prove and %establish; and the label and worlds of each other one."""
    blocks, theorems, others = {}, set(), set()
    for line in filter(None, map(_LINE.fullmatch, output.splitlines())):
        keyword, name, text = line.groups()
        items = groups_of(_renamed(text))
        if keyword == "%block":
            blocks[_renamed(name)] = _count_before("block", items), _product(signature, items, None)
            continue
        # A %theorem's statement does not mention its family, so its label cannot say which one that is.
        label = f"{keyword} {name.partition('%')[0] if keyword == '%theorem' else _renamed(name)}"
        worlds = frozenset(blocks[each] for each in items[1].items if each != "|")
        if keyword in ("%total", "%theorem"):
            end = items.index("derivation") if "derivation" in items else len(items)
            product = _product(signature, items[2:end], items[end + 1 :])
            theorems.add(Statement(label, worlds, _count_before("exists", items[2:end]), product))
        else:
            others.add((label, worlds))
    return theorems, others


def stated(claim):
    """A %total also gives a derivation, which a %prove does not."""
    args = []
    for binder in rule_of(claim.family.type).binders:
        args.append(App(Name("", substitute(binder.type, args))))
    inputs = [arg.head for arg, mode in zip(args, claim.modes, strict=True) if mode is Mode.INPUT]
    product = TYPE if claim.keyword in PROOFS else App(claim.family, tuple(args))
    for name in reversed(inputs + [arg.head for arg in args if arg.head not in inputs]):
        product = Pi(name.type, bound(product, [name]))
    name = claim.family.text
    label = f"%theorem {as_written(name)}" if claim.keyword in PROOFS else f"{claim.keyword} {name}"
    return Statement(label, worlds_of(claim), len(inputs), product)


def unmarked(output, signature):
    """The names in the listing that could stand for either of two constants."""
    lines = filter(_LINE.fullmatch, output.splitlines())
    return {
        word for line in lines for word in tokens_of(line[:-1]) if numbered(word, 2) in signature.implicit
    }


def worlds_of(claim):
    return frozenset((each.some, _over(x.type for x in each.binders)) for each in claim.blocks)


def _renamed(text):
    """The marks of a name that is declared more than once, as `in_force` writes them."""
    return _MARKED.sub(lambda mark: numbered("", int(mark[1])), text)


def _count_before(word, items):
    return sum(isinstance(each, Group) for each in items[: items.index(word) if word in items else None])


def _product(signature, items, conclusion):
    binders = [each for each in items if isinstance(each, Group)]
    return signature.term([*binders, *(conclusion or ["type"])])


def _over(types):
    product = TYPE
    for each in reversed(list(types)):
        product = Pi(each, product)
    return product
