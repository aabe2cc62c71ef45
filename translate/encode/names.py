"""Names for constants and predicates. No two get the same one."""

from __future__ import annotations

import re
from hashlib import blake2b
from typing import Final, final

from lf.elaborate.walks import parts_of
from lf.kernel.terms import SHARED_SIZE, App, Head, Lam, Pi, Term, Var
from lf.syntax.outline import statement_tokens
from lf.syntax.scope import Symbol
from lf.usage import UsageError
from translate.encode.definitions import Entry
from translate.encode.dialects import Dialect, Renamer, Role, spelled
from translate.encode.style import FOR_ENGINES, Style

# What a translated program, or a question to an engine, declares for itself.
OWN_NAMES: Final = frozenset(
    "ltm ltp ltype hasltype well_typed main checks checks_from checking usable "
    "lfkit@ask lfkit@goal lfkit@judge lfkit@say lfkit@search".split()
)
_PREDICATE_ROLES: Final = ("is_", "type_", "well_typed_", "checks_", "find_")
_NO_NAMES: Final = ("-", "_")
_WORD: Final = re.compile(r"\w+")
# Elpi 1 tries both meanings of a name that it shares with a program, so its time to infer types doubles with
# each that stands under another. Lists and pairs nest in any use; the others are renamed only if they do.
_ALWAYS_SLOW: Final = ("cons", "pr")
_MAX_NESTED_OVERLOADS: Final = 6


def comment_text(text: str) -> str:
    """Source text for a `%` comment: printable ASCII, on one line."""
    return without_directives(text.encode("unicode_escape").decode("ascii"))


def without_directives(comment: str) -> str:
    """Elpi obeys `elpi:skip 3` and the like in a comment, and would drop the clauses that follow."""
    return comment.replace("elpi:", "elpi :")


def _given_to_variables(terms: list[Term]) -> set[Head]:
    """The constants that head an argument of a variable, whose type a type checker may not know yet."""
    found: set[Head] = set()
    seen: set[Term] = set()
    waiting = list(terms)
    while waiting:
        term = waiting.pop()
        if term.size >= SHARED_SIZE:
            if term in seen:
                continue
            seen.add(term)
        if isinstance(term, Pi):
            waiting += [term.domain, term.body]
        elif isinstance(term, Lam):
            waiting.append(term.body)
        else:
            waiting.extend(term.args)
            for argument in term.args if isinstance(term, Var) else ():
                while isinstance(argument, Lam):
                    argument = argument.body
                if isinstance(argument, App):
                    found.add(argument.head)
    return found


def _nesting(terms: list[Term], names: frozenset[str]) -> int:
    """The most constants with these names that stand above one another in any of the terms."""
    known: dict[Term, int] = {}

    def of(term: Term) -> int:
        count = known.get(term)
        if count is None:
            is_counted = isinstance(term, App) and len(term.args) > 0 and term.head.name in names
            count = known[term] = max([of(part) for part in parts_of(term)], default=0) + int(is_counted)
        return count

    return max([of(term) for term in terms], default=0)


def _role_by_arity(entry: Entry) -> Role:
    return Role.FUNCTION if isinstance(entry.classifier, Pi) else Role.ATOM


def _mark_of(symbol: Symbol) -> str:
    """Six digits that depend on the words of a declaration, and on nothing around it."""
    place = symbol.place
    words = [token.word for token in statement_tokens(place.source.text, place.start, place.end)]
    return blake2b(" ".join(words).encode("utf-8", "replace"), digest_size=3).hexdigest()


@final
class Names:
    """A constant keeps its name if that is legal and no later constant has it. Others get a prime.

    Raises UsageError if the style renames something to what it cannot be called.
    """

    def __init__(
        self, entries: list[Entry], dialect: Dialect, families_are_kinds: bool, style: Style = FOR_ENGINES
    ) -> None:
        self.of: dict[Head, str] = {}
        self.overridden: set[str] = set()
        self._style = style
        self._dialect = dialect
        self._families_are_kinds = families_are_kinds
        self._own = {name: name if name == "main" else style.prefix + name for name in OWN_NAMES}
        self.taken: set[str] = set(OWN_NAMES | dialect.reserved) | set(self._own.values())
        self._given: set[str] = set()
        self._renamer = Renamer(dialect, self.taken)
        # A programmer's answers must be printed legibly, and the same in a program for checking or search.
        is_strict = style.is_reusable and dialect.for_answers().allows(style.prefix + "x")
        self._for_objects = Renamer(dialect.for_answers(), self.taken) if is_strict else self._renamer
        self._roles = self._roles_of(entries)
        self._choose([entry for entry in entries if not entry.is_unfolded], set())
        self._choose([entry for entry in entries if entry.is_unfolded], self._foreseen(entries))
        for name, chosen in self._own.items():
            self._own[name] = self._final(chosen, Role.FUNCTION, "")
        for entry in entries:
            source = "" if entry.is_shadowed else entry.symbol.name
            role = self._roles.get(entry.constant, Role.DATA)
            self.of[entry.constant] = self._final(self.of[entry.constant], role, source)

    def own(self, name: str) -> str:
        """What one of OWN_NAMES is called in this program."""
        return self._own[name]

    def in_own_text(self, text: str) -> str:
        """Fixed clauses or declarations, with each of OWN_NAMES as it is called in this program."""
        return _WORD.sub(lambda word: self._own.get(word[0], word[0]), text)

    def derived(self, role: str, constant: Head) -> str:
        """A name for one of the predicates about a constant, such as `is_` and a family's name."""
        return self.for_sort(role, self.of[constant])

    def for_sort(self, role: str, sort: str) -> str:
        return self.predicate(role + sort.removeprefix(self._style.prefix))

    def predicate(self, name: str) -> str:
        """This name if it is free, and else one like it."""
        is_free = self._renamer.keep(self._style.prefix + name, Role.FUNCTION)
        chosen = self._style.prefix + name if is_free else self._primed(self._renamer, name, "")
        return self._final(chosen, Role.FUNCTION, "")

    def namesake(self, family: Entry) -> str:
        """For the predicate that a family becomes. A kind may have the same name, but not just any."""
        kind, source = self.of[family.constant], family.symbol.name
        role = _role_by_arity(family)
        wanted = self._style.prefix + source
        if not family.is_shadowed and source not in self.overridden and self._renamer.keep(wanted, role):
            return wanted
        if self._dialect.allows(kind, role):
            return kind
        return self._final(self._renamer.with_prime(kind), role, "")

    def helper(self, constant: Head | None) -> str:
        """For a predicate that only one clause calls. In a library it is named after that clause."""
        if constant is None or not self._style.is_library:
            return self._primed(self._renamer, "lifted", "")
        return self._primed(self._renamer, "lifted_" + self.of[constant].removeprefix(self._style.prefix), "")

    def _roles_of(self, entries: list[Entry]) -> dict[Head, Role]:
        """Of the constants that are not plain data. In a library none depends on how it is used."""
        functions = self._dialect.reserved_from[Role.FUNCTION]
        is_overloading = not self._style.is_reusable and any(
            each.symbol.name in self._dialect.reserved_from[Role.ATOM] for each in entries
        )
        terms = [term for entry in entries for term in (entry.classifier, entry.body) if term is not None]
        untyped = _given_to_variables(terms) if is_overloading else set()
        is_nested = is_overloading and _nesting(terms, functions) > _MAX_NESTED_OVERLOADS
        roles: dict[Head, Role] = {}
        for entry in entries:
            constant, name = entry.constant, entry.symbol.name
            is_slow = name in functions and (is_nested or name in _ALWAYS_SLOW)
            if constant.is_family and self._families_are_kinds and not entry.is_unfolded:
                roles[constant] = Role.KIND
            elif constant in untyped or entry.is_unfolded or (constant.is_family and self._style.is_reusable):
                roles[constant] = _role_by_arity(entry)
            elif is_slow and isinstance(entry.classifier, Pi):
                roles[constant] = Role.FUNCTION
        return roles

    def _foreseen(self, entries: list[Entry]) -> set[str]:
        """The names of predicates, which were released before definitions had names."""
        families = [each.symbol.name for each in entries if each.constant.is_family]
        return {"find"} | {role + name for role in _PREDICATE_ROLES for name in families}

    def _choose(self, entries: list[Entry], avoided: set[str]) -> None:
        is_stable = self._style.is_reusable
        for entry in entries:
            name = entry.symbol.name
            if entry.is_shadowed or name in avoided or (is_stable and entry.is_nameless):
                continue
            role = self._roles.get(entry.constant, Role.DATA)
            if self._renamer_for(entry).keep(self._style.prefix + name, role):
                self.of[entry.constant] = self._style.prefix + name
        for entry in entries:
            if entry.constant not in self.of:
                symbol = entry.symbol
                is_marked = is_stable and (entry.is_shadowed or entry.is_nameless)
                name = symbol.family.name if is_marked and symbol.name in _NO_NAMES else symbol.name
                mark = _mark_of(symbol) if is_marked else ""
                self.of[entry.constant] = self._primed(self._renamer_for(entry), name, mark)

    def _renamer_for(self, entry: Entry) -> Renamer:
        return self._renamer if entry.constant.is_family else self._for_objects

    def _primed(self, renamer: Renamer, name: str, mark: str) -> str:
        prefix = self._style.prefix
        stem = prefix + (name if renamer.dialect.allows(prefix + name) else spelled(name))
        if not mark:
            return renamer.with_prime(stem)
        marked = f"{stem}'{mark}"
        return marked if renamer.keep(marked, Role.FUNCTION) else renamer.with_prime(marked)

    def _final(self, chosen: str, role: Role, source: str) -> str:
        """The name that the user wants for what would be called `chosen`."""
        renamed = self._style.renamed
        old = source if source and source in renamed else chosen
        name = renamed.get(old, chosen)
        if old in renamed:
            self.overridden.add(old)
            if not self._dialect.allows(name, Role.ATOM if role is Role.DATA else role):
                reason = f"the dialect {self._dialect.name} does not allow that name"
                raise UsageError(f"cannot rename `{old}` to `{comment_text(name)}`: {reason}")
            self.taken.add(name)
        if name in self._given:
            raise UsageError(f"cannot rename anything to `{name}`: the program already has that name")
        self._given.add(name)
        return name
