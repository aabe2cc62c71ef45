"""`to_lprolog`: a loaded signature as a λProlog program. `lfkit translate` is a thin layer over it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Final

from lf.api.loaded import Loaded
from lf.api.running import run
from lf.api.signature import Signature, sound
from lf.kernel.terms import LimitExceeded
from lf.loading.pipeline import Pipeline
from lf.syntax.outline import statement_tokens
from lf.syntax.scope import Place, Scope, Symbol
from lf.syntax.source import Source, SourceError
from lf.syntax.tree import Name
from lf.usage import UsageError
from translate.encode.definitions import MAX_SIZE, Refusal, Unfolded
from translate.encode.dialects import DIALECTS, is_module_name
from translate.encode.listing import Listing
from translate.encode.program import LEVELS, Translation
from translate.encode.search import Directive, SearchTranslation
from translate.encode.selection import needed_by
from translate.encode.style import Style
from translate.queries.goals import Query, query_of, searching_steps
from translate.queries.single import Proof, SingleGoal

PURPOSES: Final = ("check", "search")
DEFAULT_MODULE: Final = "translated"

_PREFIX: Final = re.compile(r"([a-z][A-Za-z0-9_'/-]*)?")
_SEARCHES: Final = ("%query", "%querytabled", "%solve")


class Translated:
    """A λProlog program. `names` has its name for each LF name in scope, and `warnings` what it left out."""

    def __init__(
        self,
        pipeline: Pipeline,
        signature: Unfolded,
        translation: Translation | SearchTranslation,
        listing: Listing,
        warnings: list[str],
    ) -> None:
        self._pipeline = pipeline
        self._signature = signature
        self._translation = translation
        self._listing = listing
        self.warnings: tuple[str, ...] = tuple(warnings)
        declared = listing.declared()
        named = {
            entry.symbol.name: translation.name_of(entry)
            for entry in signature.entries
            if not entry.is_shadowed
        }
        self.names: Mapping[str, str] = MappingProxyType(
            {source: name for source, name in named.items() if name in declared and source != "_"}
        )

    def text(self, module: str = DEFAULT_MODULE) -> str:
        """The program as one module of this name."""
        return self._listing.text(_checked_module(module))

    def files(self, module: str = DEFAULT_MODULE) -> dict[str, str]:
        """The text of each file, by its name. Teyjus needs a signature too, and a long program in parts."""
        if self._listing.dialect.is_teyjus:
            return self._listing.teyjus_files(_checked_module(module))
        return {module + (".elpi" if self._listing.dialect.is_elpi else ".mod"): self.text(module)}

    def goal(self, type_: str) -> str:
        """The goal that the variable `Proof` has an LF type. Raises SourceError if the text is no type."""
        return run(lambda: self._single(type_).text)

    def back(self, type_: str, term: str) -> Proof:
        """A proof of that goal as an LF term, checked by the kernel. Raises SourceError if it is none."""
        if not self._translation.encoding.style.has_proofs:
            raise UsageError("a translation without proofs has none to read back")
        return run(lambda: self._single(type_).back(term))

    def __str__(self) -> str:
        return self.text()

    def _single(self, type_: str) -> SingleGoal:
        return SingleGoal(self._pipeline, self._signature, self._translation, type_)


def to_lprolog(
    signature: Signature,
    *,
    purpose: str | None = None,
    level: str = "raw",
    dialect: str = "terzo",
    library: bool = False,
    prefix: str = "",
    families: Iterable[str] = (),
    proofs: bool = True,
    rename: Mapping[str, str] | None = None,
    max_size: int = MAX_SIZE,
) -> Translated:
    """The options are those of `lfkit translate`. The purpose is `check`, or without proofs `search`.

    Raises UsageError for a wrong option or a signature that is not ok, and Refusal for one that λProlog
    cannot take.
    """
    loaded = sound(signature)
    purpose = purpose or ("check" if proofs else "search")
    _require_one_of("purpose", purpose, PURPOSES)
    _require_one_of("level", level, LEVELS)
    _require_one_of("dialect", dialect, DIALECTS)
    if purpose == "check" and not proofs:
        raise UsageError("only a program for search can do without proofs: the other checks them")
    if not _PREFIX.fullmatch(prefix):
        raise UsageError("a prefix starts with a small letter, and has only letters, digits and _ ' / -")
    style = Style(True, library, proofs, prefix, dict(rename or {}))
    chosen = [families] if isinstance(families, str) else list(families)
    return run(lambda: _translate(loaded, purpose == "search", level, dialect, style, chosen, max_size))


def _translate(
    loaded: Loaded,
    is_search: bool,
    level: str,
    dialect: str,
    style: Style,
    families: list[str],
    max_size: int,
) -> Translated:
    places = [place for source in loaded.sources for place in _searches_in(source)]
    has_queries = is_search and not style.is_library
    pipeline, queries = _with_queries(loaded) if has_queries and places else (loaded.pipeline, [])
    scope = pipeline.scope
    only = needed_by([_family(scope, name) for name in families], scope) if families else None
    signature = Unfolded(scope, max_size, only)
    warnings: list[str] = []
    if places and not has_queries:
        subject = "this query is" if len(places) == 1 else f"this query and {len(places) - 1:,} more are"
        advice = "a library has none" if style.is_library else "a translation for search has them"
        warnings.append(f"{places[0]}: {subject} left out; {advice}")
    translation: Translation | SearchTranslation
    if is_search:
        directives = _directives(signature, queries, warnings)
        questions = [each.question for each in directives]
        translation = SearchTranslation(signature, level, DIALECTS[dialect], questions, style)
        try:
            listing = translation.rules if style.is_library else translation.with_main(directives)
        except LimitExceeded as limit:
            raise Refusal("translate-limit", signature.entries[-1].symbol, f"in a query, {limit}") from None
    else:
        translation = Translation(signature, level, dialect, style)
        listing = translation.listing()
    for old in style.renamed.keys() - translation.encoding.names.overridden:
        if not scope.knows(old):
            raise UsageError(f"cannot rename `{old}`: neither the signature nor the program has that name")
    return Translated(pipeline, signature, translation, listing, warnings)


def _searches_in(source: Source) -> list[Place]:
    if not any(keyword in source.text for keyword in _SEARCHES):
        return []
    tokens = statement_tokens(source.text, 0, len(source.text) + 1)
    return [Place(source, token.start, token.end) for token in tokens if token.word in _SEARCHES]


def _with_queries(loaded: Loaded) -> tuple[Pipeline, list[Query]]:
    """A query's goal can only be read where it stands, so the sources are loaded again."""
    pipeline = loaded.for_types()
    return pipeline, [query_of(pipeline, step) for step in searching_steps(pipeline, loaded.sources)]


def _directives(signature: Unfolded, queries: list[Query], warnings: list[str]) -> list[Directive]:
    directives: list[Directive] = []
    for query, question in (each.posed(signature) for each in queries):
        if question is None:
            warnings.append(f"{query.place}: this query is left out: {query.left_out}")
            continue
        if query.caveat:
            warnings.append(f"{query.place}: this query may get other answers than in LF: {query.caveat}")
        directives.append(Directive(query.text, question, not query.expects_none if query.wanted else None))
    return directives


def _family(scope: Scope, name: str) -> Symbol:
    try:
        return scope.family(Name(name, 0, 0))
    except SourceError as error:
        raise UsageError(" ".join(error.message.split())) from None


def _require_one_of(option: str, value: str, choices: Iterable[str]) -> None:
    if value not in choices:
        raise UsageError(f"the {option} is one of {', '.join(choices)}, not {value!r}")


def _checked_module(name: str) -> str:
    if not is_module_name(name):
        raise UsageError(f"`{name}` cannot name a module")
    return name
