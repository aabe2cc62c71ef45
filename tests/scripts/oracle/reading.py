"""A signature's constants, blocks and claims. lfkit reconstructs the types; the directives are read here."""

import copy
import enum
import itertools
import re
from dataclasses import dataclass
from typing import NamedTuple

import lf
from oracle.terms import (
    INTEGER,
    PLUS,
    TYPE,
    App,
    Name,
    Pi,
    apply,
    family_of,
    lam,
    mentions,
    numeral,
    rule_of,
    show,
)

WORD = re.compile(r"[^\s(){}\[\]:]+")
_TOKEN = re.compile(r"[(){}\[\]:]|" + WORD.pattern)
_CLOSERS = {"(": ")", "{": "}", "[": "]"}
USE = "%use equality/integers"
_TYPED = ("", "%abbrev", "%clause", "%use", "%infix", "%prefix", "%postfix")
CLAIMS = ("%total", "%terminates", "%reduces", "%unique", "%covers")
PROOFS = ("%prove", "%establish")
NOTHING = "%"  # holds the line of a statement that had no effect


class Unsupported(Exception):
    """The text uses something whose meaning the oracle does not know."""


class Mode(enum.Enum):
    INPUT = "+"
    UNIQUE = "-1"
    OUTPUT = "-"
    ANY = "*"


class Group(NamedTuple):
    bracket: str
    items: list


class Block(NamedTuple):
    name: str
    binders: tuple
    some: int  # how many of the binders are `some` variables


class Reduction(NamedTuple):
    """Each side is an argument's position, or a Group of sides."""

    left: object
    relation: str
    right: object


@dataclass(frozen=True)
class Claim:
    keyword: str
    line: int
    family: Name
    modes: tuple  # one for each argument, implicit ones included
    blocks: tuple
    reduction: Reduction | None = None
    includes_termination: bool = True  # a %total does, but its certificate does not


def statements_of(text):
    """Each without its full stop, on one line."""
    text = re.sub(r"%\{.*?\}%|%[ \t%][^\n]*|%$", "", text, flags=re.DOTALL | re.MULTILINE)
    return [" ".join(each.split()) for each in text.split(".") if each.strip()]


def text_of(statements):
    return "".join(f"{each}.\n" for each in statements)


def keyword_of(statement):
    return statement.split()[0] if statement.startswith("%") else ""


def has_modules(statements):
    return any(keyword_of(each) in ("%sig", "%view", "%struct", "%include", "%read") for each in statements)


def tokens_of(text):
    return _TOKEN.findall(text)


def groups_of(text):
    stack = [Group("", [])]
    for token in tokens_of(text):
        if token in _CLOSERS:
            stack.append(Group(token, []))
            stack[-2].items.append(stack[-1])
        elif token in _CLOSERS.values():
            stack.pop()
        else:
            stack[-1].items.append(token)
    return stack[0].items


def _flat(item):
    if isinstance(item, str):
        return item
    return item.bracket + " ".join(map(_flat, item.items)) + _CLOSERS[item.bracket]


def as_declarations(statements):
    """Line for line, with no directive that could be refused, a name for `-`, and a constant for a block."""
    lines = []
    for line, statement in enumerate(statements):
        keyword, items = keyword_of(statement), groups_of(statement)
        if keyword == "%block" and items[2] == ":":
            lines.append(_block_as_constant(items[1], items))
        elif keyword == "%theorem":
            contexts, quantifiers = _theorem_parts(items[1:])
            blocks = [_block_as_constant(*each) for each in contexts.items()]
            lines.append(" ".join([f"%theorem {items[1]} :", *map(_flat, quantifiers), ".", *blocks]))
        elif keyword in _TYPED:
            lines.append(re.sub(r"^(%\w+ )?[-_](?= ?[:=])", rf"\1clause'{line}", statement) + ".")
        else:
            lines.append("")
    return "".join(f"{each}\n" for each in lines)


def _block_as_constant(name, items):
    binders = " ".join(_flat(item) for item in items if isinstance(item, Group))
    return f"{name}' : type. {name} : {binders} {name}'."


def _theorem_parts(items):
    """The alternatives of the `forallG`, each under a name of its own, and all that follows it."""
    name, _, *rest = items
    if rest[0] != "forallG":
        return {}, rest
    runs = [list(run) for is_bar, run in itertools.groupby(rest[1].items, lambda x: x == "|") if not is_bar]
    return {f"{name}'G{at}": run for at, run in enumerate(runs)}, rest[2:]


class Signature:
    """Definitions are expanded. A family's `clauses` are its `constructors` and its `%clause`s."""

    def __init__(self, statements):
        if has_modules(statements):
            raise Unsupported("modules")
        self.arithmetic = USE in statements
        self.constructors, self.clauses, self.claims = {}, {}, []
        self.constants, self.implicit, self.blocks, self.modes, self.worlds = [], {}, {}, {}, {}
        self._lines = {}  # of the constants
        self._theorems = {}  # the modes and the blocks that each %theorem states
        self.has_definitions = False
        self._terms = {"type": TYPE}
        declarations = as_declarations(statements)
        self._loaded = lf.loads(declarations, only_types=True)
        if not self._loaded.ok:
            raise Unsupported(self._loaded.diagnostics[0].message)
        if self.arithmetic:
            self._terms |= {"integer": App(INTEGER), "+": App(PLUS)}
            self.clauses[INTEGER] = self.constructors[INTEGER] = [*map(numeral, range(3)), PLUS]
        for line, pair in enumerate(zip(statements, declarations.splitlines(), strict=True), 1):
            self._read(line, *pair)

    def until(self, line):
        """Search in it uses no constant that was declared later."""
        earlier = copy.copy(self)
        earlier.constructors = {
            family: [each for each in names if self._lines.get(each, 0) <= line]
            for family, names in self.constructors.items()
        }
        return earlier

    def explicit(self):
        """lfkit's reading of the constants with no argument implicit, in which to check a witness."""
        lines = [f"{each.text} : {show(each.type)}" for each in self.constants]
        return lf.loads(text_of([USE] * self.arithmetic + lines), only_types=True)

    def _read(self, line, statement, declaration):
        keyword = keyword_of(statement)
        items = groups_of(statement)[1:]
        if keyword in ("", "%abbrev", "%clause"):
            self._declare(tokens_of(declaration)[bool(keyword)], keyword, line)
        elif keyword == "%theorem":
            self._theorem(items, line)
        elif keyword == "%block":
            self.blocks[items[0]] = self._block(items[0], items[1:])
        elif keyword == "%mode":
            self.modes.update(self._mode_declarations(items))
        elif keyword == "%worlds":
            for pattern in items[1:]:
                self.worlds[self._family(pattern.items[0])] = self._union(items[0])
        elif keyword in ("%unique", "%covers"):
            for family, modes in self._mode_declarations(items):
                self._claim(keyword, line, family, modes)
        elif keyword in CLAIMS:
            self._ordered_claims(keyword, line, items)
        elif keyword in PROOFS:
            self._proofs(keyword, line, items[2:])
        elif statement != USE and keyword not in ("%subord", "%freeze", "%name", NOTHING):
            raise Unsupported(keyword)

    def _declare(self, text, keyword, line):
        if text in self._terms:
            raise Unsupported(f"{text} is declared twice")
        constant = self._loaded[text]
        name = Name(text, self.term(groups_of(constant.classifier)))
        defined = constant.definition is not None
        self.has_definitions |= defined and keyword != "%clause"
        self._terms[text] = self.term(groups_of(constant.definition)) if defined else App(name)
        self.implicit[text], self._lines[name] = constant.implicit, line
        if not defined or keyword == "%clause":
            self.clauses.setdefault(family_of(name.type), []).append(name)
        if not defined:
            self.constants.append(name)
            self.constructors.setdefault(family_of(name.type), []).append(name)

    def _theorem(self, items, line):
        self._declare(items[0], "%theorem", line)
        family, (contexts, quantifiers) = self._family(items[0]), _theorem_parts(items)
        modes, mode = [], Mode.INPUT
        for item in quantifiers:
            mode = Mode.OUTPUT if item == "exists" else mode
            modes += [mode] * isinstance(item, Group)
        blocks = tuple(self._block(name, each, "pi")[0] for name, each in contexts.items())
        self.modes[family] = tuple(modes)
        self._theorems[family] = tuple(modes), blocks

    def _proofs(self, keyword, line, patterns):
        """A %theorem is claimed as it is written, whatever has been said of its family since."""
        for family in (self._family(pattern.items[0]) for pattern in patterns):
            if family in self._theorems:
                self.claims.append(Claim(keyword, line, family, *self._theorems[family]))
            elif family in self.modes:
                self._claim(keyword, line, family, self.modes[family])

    def term(self, items, bound=()):
        """From the groups of a text with no argument implicit, and the bound names, innermost first."""
        first = items[0]
        if isinstance(first, Group) and first.bracket != "(":
            body = self.term(items[1:], (first.items[0], *bound))
            return lam(body) if first.bracket == "[" else Pi(self.term(first.items[2:], bound), body)
        if "->" in items:
            at = items.index("->")
            return Pi(self.term(items[:at], bound), self.term(items[at + 1 :], (None, *bound)))
        head, *args = (self._operand(item, bound) for item in items)
        return apply(head, args)

    def _operand(self, item, bound):
        if isinstance(item, Group):
            return self.term(item.items, bound)
        if item in bound:
            return App(bound.index(item))
        if item in self._terms:
            return self._terms[item]
        if item.isdigit():
            return App(numeral(int(item)))
        raise Unsupported(item)

    def _family(self, text):
        term = self._terms.get(text)
        if type(term) is not App or term.head.text != text or family_of(term.head.type) is not TYPE.head:
            raise Unsupported(f"{text} is not a declared family")
        return term.head

    def _block(self, name, items, opener="block"):
        if items[0] == "=":
            return self._union(items[1])
        self._terms[f"{name}'"] = TYPE
        binders = rule_of(self.term(groups_of(self._loaded[name].classifier))).binders
        return (Block(name, binders, len(binders) - len(items[items.index(opener) + 1 :])),)

    def _union(self, group):
        if any(name not in self.blocks for name in group.items if name != "|"):
            raise Unsupported("a block is not declared")
        return tuple(block for name in group.items if name != "|" for block in self.blocks[name])

    def _mode_declarations(self, items):
        if isinstance(items[0], Group):
            return [pair for group in items for pair in self._mode_declarations(group.items)]
        signs = [Mode(sign) for sign in re.findall(r"(?:^| )(-1|[-+*])", " ".join(_words(items)))]
        full = any(isinstance(item, Group) for item in items)
        if full and isinstance(items[-1], Group) and items[-1].bracket == "(":
            items = items[:-1] + items[-1].items
        family = self._family(items[2 * len(signs) if full else 0])
        binders = rule_of(family.type).binders
        if full:
            named = {items[2 * at + 1].items[0]: sign for at, sign in enumerate(signs)}
            if len(named) != len(binders) or list(named)[self.implicit[family.text] :] != _words(
                items[2 * len(signs) + 1 :]
            ):
                raise Unsupported("a full mode that does not list the arguments in order")
        elif len(signs) + self.implicit[family.text] != len(binders):
            raise Unsupported("a mode of the wrong length")
        return [(family, _with_dependencies([Mode.ANY] * (len(binders) - len(signs)) + signs, binders))]

    def _ordered_claims(self, keyword, line, items):
        for pattern in items[3 if keyword == "%reduces" else 1 :]:
            family = self._family(pattern.items[0])
            if family not in self.modes and keyword != "%reduces":  # which is about every derivation
                continue
            modes, reduction = self.modes.get(family, (Mode.ANY,) * len(rule_of(family.type).binders)), None
            if keyword == "%reduces":
                args = [None] * self.implicit[family.text] + pattern.items[1:]
                left, right = (_side(order, args) for order in (items[0], items[2]))
                reduction = Reduction(left, items[1], right)
            self._claim(keyword, line, family, modes, reduction)

    def _claim(self, keyword, line, family, modes, reduction=None):
        self.claims.append(Claim(keyword, line, family, modes, self.worlds.get(family, ()), reduction))


def _words(items):
    return [item for item in items if isinstance(item, str)]


def _with_dependencies(modes, binders):
    """What an input's type mentions is an input too."""
    for at in reversed(range(len(modes))):
        for earlier in range(at if modes[at] is Mode.INPUT else 0):
            if mentions(binders[at].type, at - earlier - 1):
                modes[earlier] = Mode.INPUT
    return tuple(modes)


def _side(order, args):
    if isinstance(order, Group) and order.bracket != "(":
        return Group(order.bracket, tuple(_side(each, args) for each in order.items))
    names = [name for name in (order.items if isinstance(order, Group) else [order]) if name in args]
    if not names:
        raise Unsupported("an order that names no argument")
    return args.index(names[0])
