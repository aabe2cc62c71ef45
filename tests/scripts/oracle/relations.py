"""Relations and blocks as text, and each directive that can be written about them."""

from dataclasses import dataclass, field
from typing import NamedTuple

from oracle.reading import WORD, tokens_of


class Variable(NamedTuple):
    name: str
    type: str

    def __str__(self):
        return f"{{{self.name}:{self.type}}}"


def filled(text, values):
    return WORD.sub(lambda word: values.get(word[0], word[0]), text)


def _binders(keyword, variables):
    return " ".join([keyword, *map(str, variables), ""]) if variables else ""


class Context(NamedTuple):
    """A block."""

    name: str
    some: tuple
    entries: tuple

    def declaration(self):
        return f"%block {self.name} : {self.alternative('block')}"

    def alternative(self, opener="pi"):
        return (_binders("some", self.some) + _binders(opener, self.entries)).strip()


@dataclass(eq=False)
class Relation:
    """`modes` and `worlds` are the last that were stated, whether or not lfkit took them."""

    name: str
    variables: list
    modes: dict  # `+` or `-` for each variable's name
    implicit: int = 0
    worlds: tuple = ()
    measure: str | None = None
    rows: dict = field(default_factory=dict)  # for each clause with no premise, its arguments by name
    example: dict = field(default_factory=dict)  # terms that may fit some of the variables
    is_searched: bool = False  # proved by %prove, and not by clauses
    has_worlds: bool = False  # by a %worlds

    @property
    def explicit(self):
        return self.variables[self.implicit :]

    def moded(self, mode):
        return [each for each in self.variables if self.modes[each.name] == mode]

    def with_dependencies(self, modes):
        """What an input's type mentions is an input, and any other implicit argument an output."""
        modes = {each.name: "-" for each in self.variables[: self.implicit]} | {
            each.name: modes[each.name] for each in self.explicit
        }
        for each in reversed(self.variables):
            if modes[each.name] == "+":
                modes |= {word: "+" for word in tokens_of(each.type) if word in modes}
        return modes

    def applied(self, values):
        return " ".join([self.name, *(values.get(each.name, each.name) for each in self.explicit)])

    def pattern(self, *named):
        """The variables are named after the relation, so that two patterns can share a directive."""
        blanks = {each.name: "_" for each in self.explicit}
        return f"({self.applied(blanks | {name: self.called(name) for name in named})})"

    def called(self, name):
        return f"{name}/{self.name}"

    def marked(self, marks):
        return f"({self.applied({name: mark + name for name, mark in marks.items()})})"

    def kind(self):
        return _binders(f"{self.name} :", self.explicit) + "type" if self.explicit else f"{self.name} : type"

    def as_theorem(self):
        """This moves the inputs to the front, and leaves only inputs implicit, as a %theorem has them."""
        hidden = [each for each in self.variables[: self.implicit] if self.modes[each.name] == "+"]
        self.variables, self.implicit = self.moded("+") + self.moded("-"), len(hidden)
        contexts = " | ".join(each.alternative() for each in self.worlds)
        return (
            f"%theorem {self.name} : {f'forallG ({contexts}) ' * bool(contexts)}"
            + _binders("forall*", hidden)
            + _binders("forall", self.moded("+")[len(hidden) :])
            + _binders("exists", self.moded("-"))
            + "true"
        )


def worlds(group, contexts):
    return f"%worlds ({' | '.join(each.name for each in contexts)}) {patterns(group)}"


def patterns(group):
    return " ".join(each.pattern() for each in group)


def ordered(keyword, group):
    if not all(each.measure for each in group):
        return f"{keyword} {{}} {patterns(group)}"
    order = _together([each.called(each.measure) for each in group])
    return " ".join([keyword, order, *(each.pattern(each.measure) for each in group)])


def reduces(sides, relation):
    """`sides` has the smaller and the larger variable of each relation."""
    small, large = (_together([each.called(pair[at]) for each, pair in sides.items()]) for at in (0, 1))
    return " ".join(["%reduces", small, relation, large, *(each.pattern(*sides[each]) for each in sides)])


def _together(names):
    return names[0] if len(names) == 1 else f"({' '.join(names)})"
