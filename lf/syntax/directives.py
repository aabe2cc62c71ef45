"""Builds directives from the parts that the grammar's rules hand over, and checks their words."""

from __future__ import annotations

from typing import Final, cast, final

from lf.syntax import statements as s
from lf.syntax.operators import MAX_PRECEDENCE
from lf.syntax.source import SourceError
from lf.syntax.tree import Binder, Name, Node, is_uppercase

_SIGNS: Final = {sign.value: sign for sign in s.Sign}


@final
class Group:
    """Words in parentheses."""

    def __init__(self, words: list[Name], start: int, end: int) -> None:
        self.words = words
        self.start = start
        self.end = end


@final
class Section:
    """A word with the binders, or the sections in parentheses, that follow it."""

    def __init__(self, word: Name, nested: list[Section] | None) -> None:
        self.word = word
        self.nested = nested
        self.binders: list[Binder] = []


def build_statement(rule: str, parts: list[object], start: int, end: int) -> s.Statement:
    if rule == "solve":
        return _solve(parts, end)
    keyword = cast(Name, parts[0])
    word = keyword.text
    if rule == "modes":
        return s.ModeDirective(word, cast("list[s.ShortMode | s.FullMode]", parts[1]), start, end)
    if rule == "worlds":
        return _worlds(_alternatives(cast(Group, parts[1])), cast("list[Name | Group]", parts[2]), start, end)
    if rule == "ordered":
        return s.OrderDirective(word, cast(s.Order, parts[1]), _patterns(parts[2]), start, end)
    if rule == "prove":
        depth = _number(cast(Name, parts[1]), "a depth")
        directive = s.OrderDirective(word, cast(s.Order, parts[2]), _patterns(parts[3]), start, end)
        directive.bound = depth
        return directive
    if rule == "reduces":
        relation = cast(Name, parts[2])
        if relation.text not in ("<", "<=", "="):
            raise _expected("`<`, `<=` or `=`", relation)
        smaller, larger = cast(s.Order, parts[1]), cast(s.Order, parts[3])
        return s.ReducesDirective(smaller, s.Relation(relation.text), larger, _patterns(parts[4]), start, end)
    if rule == "declared_with":
        declaration = cast(s.Declaration, parts[1])
        declaration.keyword, declaration.start, declaration.end = word, start, end
        return declaration
    if rule == "trustme":
        return s.TrustMe(cast(s.Statement, parts[1]).subject, start)
    if rule == "fixity":
        return _fixity(keyword, cast("list[Name]", parts[1]), end)
    if rule == "name_preference":
        return _name_preference(cast(Name, parts[1]), cast("list[Name | Group]", parts[2]), start, end)
    if rule == "block":
        some, block = _block(cast("list[Section]", parts[3]), "block")
        return s.BlockDirective(_new(cast(Name, parts[1])), some, block, start, end)
    if rule == "block_union":
        return s.BlockUnion(_new(cast(Name, parts[1])), _alternatives(cast(Group, parts[3])), start, end)
    if rule == "families":
        names = [_named(name) for name in cast("list[Name]", parts[1])]
        if word in ("%use", "%tabled", "%keepTable") and len(names) != 1:
            raise SourceError("directive-syntax", f"{word} takes one name", start, end)
        return s.NamesDirective(word, names, start, end)
    if rule == "grouped":
        if word != "%subord":
            return s.AssertDirective(word, _patterns(parts[1]), start, end)
        return s.NamesDirective(word, _pairs(parts[1]), start, end)
    if rule == "theorem":
        return _theorem(s.Theorem(_new(cast(Name, parts[1])), start, end), cast("list[Section]", parts[3]))
    if rule == "query":
        expected, bound = _bound(cast(Name, parts[1])), _bound(cast(Name, parts[2]))
        return s.Query(word, expected, bound, cast(Node, parts[3]), start, end)
    if rule == "functional_query":
        return s.Query(word, None, None, cast(Node, parts[1]), start, end)
    return s.Statement(word, start, end)


def short_mode(words: list[Name], start: int, end: int) -> s.ShortMode:
    if not words:
        raise SourceError("directive-syntax", "expected a type family and its modes", start, end)
    modes: list[s.Sign] = []
    names: list[Name] = []
    for word in words[1:]:
        mode = _mode_prefix(word.unqualified())
        name = word.text[len(mode.value) :]
        if not name or not is_uppercase(name):
            raise _expected(f"a mode joined to an uppercase variable, as in `{mode.value}X`", word)
        modes.append(mode)
        names.append(Name(name, word.start, word.end))
    return s.ShortMode(_named(words[0]), modes, names, end)


def full_mode(moded_binders: list[Name | Binder], goal: Node) -> s.FullMode:
    words = [each for each in moded_binders if isinstance(each, Name)]
    for word in words:
        if _mode_prefix(word).value != word.text:
            raise _expected("`+`, `-`, `*` or `-1`", word)
    binders = [each for each in moded_binders if isinstance(each, Binder)]
    return s.FullMode([s.Sign(word.text) for word in words], binders, goal, words[0].start)


def argument_order(names: list[Name], start: int, end: int) -> s.Order:
    for name in names:
        if not is_uppercase(name.unqualified().text) or name.text == "_":
            raise _expected("an uppercase variable", name)
    return s.Order(s.Form.ARGUMENT, names, [], start, end)


def _expected(what: str, found: Name) -> SourceError:
    return SourceError("directive-syntax", f"expected {what}, found `{found.text}`", found.start, found.end)


def _named(word: Name) -> Name:
    if word.text == "_":
        raise _expected("a name", word)
    return word


def _new(word: Name) -> Name:
    return _named(word).unqualified()


def _number(word: Name, what: str) -> int:
    if not (word.text.isascii() and word.text.isdigit() and len(word.text) <= 18):
        raise _expected(what, word)
    return int(word.text)


def _bound(word: Name) -> int | None:
    return None if word.text == "*" else _number(word, "a number or `*`")


def _mode_prefix(word: Name) -> s.Sign:
    sign = _SIGNS.get(word.text[:2]) or _SIGNS.get(word.text[0])
    if sign is None:
        raise _expected("a mode: `+`, `-`, `*` or `-1`", word)
    return sign


def _groups(part: object, what: str) -> list[Group]:
    groups: list[Group] = []
    for each in cast("list[Name | Group]", part):
        if isinstance(each, Name):
            raise _expected(f"{what} in parentheses", each)
        if not each.words:
            raise SourceError("directive-syntax", f"expected {what}", each.start, each.end)
        groups.append(each)
    return groups


def _patterns(part: object) -> list[s.CallPattern]:
    patterns: list[s.CallPattern] = []
    for group in _groups(part, "a call pattern"):
        for argument in group.words[1:]:
            if not is_uppercase(argument.unqualified().text):
                raise _expected("an uppercase variable or `_`", argument)
        patterns.append(s.CallPattern(_named(group.words[0]), group.words[1:], group.start, group.end))
    return patterns


def _worlds(blocks: list[Name], parts: list[Name | Group], start: int, end: int) -> s.WorldsDirective:
    instance = parts[0] if len(parts) == 1 else None
    if not isinstance(instance, Name):
        return s.WorldsDirective(blocks, _patterns(parts), start, end)
    directive = s.WorldsDirective(blocks, [], start, end)
    directive.instance = instance
    return directive


def _pairs(part: object) -> list[Name]:
    names: list[Name] = []
    for group in _groups(part, "two type families"):
        if len(group.words) != 2:
            raise SourceError("directive-syntax", "expected two type families", group.start, group.end)
        names += group.words
    return names


def _alternatives(group: Group) -> list[Name]:
    for bar in group.words[1::2]:
        if bar.text != "|":
            raise _expected("`|` between blocks", bar)
    return [_named(word) for word in group.words[::2]]


def _fixity(keyword: Name, words: list[Name], end: int) -> s.FixityDirective:
    form = keyword.text[1:]
    if len(words) != (3 if form == "infix" else 2):
        example = "%infix left 10 +." if form == "infix" else f"%{form} 10 ~."
        raise SourceError("directive-syntax", f"expected the form `{example}`", keyword.start, end)
    if form == "infix" and words[0].text not in ("left", "right", "none"):
        raise _expected("`left`, `right` or `none`", words[0])
    what = f"a precedence from 0 to {MAX_PRECEDENCE}"
    precedence = _number(words[-2], what)
    if precedence > MAX_PRECEDENCE:
        raise _expected(what, words[-2])
    notation = s.Notation(f"infix {words[0].text}" if form == "infix" else form)
    return s.FixityDirective(s.Fixity(notation, precedence), _named(words[-1]), keyword.start, end)


def _name_preference(family: Name, choices: list[Name | Group], start: int, end: int) -> s.NamePreference:
    lists = [[each] if isinstance(each, Name) else each.words for each in choices]
    if not 1 <= len(lists) <= 2 or not lists[0]:
        raise SourceError(
            "directive-syntax", "expected the form `%name nat N.` or `%name nat N n.`", start, end
        )
    argument_order(lists[0], start, end)
    free = lists[0][0].text
    bound = _new(lists[1][0]).text if len(lists) == 2 and lists[1] else free.lower()
    return s.NamePreference(_named(family), free, bound, start, end)


def _binders(section: Section, word: str) -> list[Binder]:
    if section.word.text != word:
        raise _expected(f"`{word}`", section.word)
    if not section.binders or section.nested is not None:
        place = section.word
        raise SourceError("directive-syntax", f"expected `{{x:A}}` after `{word}`", place.start, place.end)
    return section.binders


def _block(sections: list[Section], word: str) -> tuple[list[Binder], list[Binder]]:
    has_some = sections[0].word.text == "some" and len(sections) > 1
    some = _binders(sections[0], "some") if has_some else []
    rest = sections[1:] if has_some else sections
    parameters = _binders(rest[0], word)
    if len(rest) > 1:
        raise _expected("the end of the block", rest[1].word)
    return some, parameters


def _theorem(theorem: s.Theorem, sections: list[Section]) -> s.Theorem:
    last = sections[-1]
    if last.word.text != "true" or last.binders or last.nested is not None:
        raise _expected("`true` at the end of the theorem", last.word)
    rest = sections[:-1]
    if rest and rest[0].word.text == "forallG" and rest[0].nested is not None and not rest[0].binders:
        alternative: list[Section] = []
        for section in rest.pop(0).nested or []:
            if section.word.text == "|" and alternative and not section.binders:
                theorem.worlds.append(_block(alternative, "pi"))
                alternative = []
            else:
                alternative.append(section)
        if alternative:
            theorem.worlds.append(_block(alternative, "pi"))
    for word, mode in (("forall*", s.INPUT), ("forall", s.INPUT), ("exists", s.OUTPUT)):
        if rest and rest[0].word.text == word:
            binders = _binders(rest.pop(0), word)
            theorem.binders += binders
            theorem.signs += [mode] * len(binders)
            if word == "forall*":
                theorem.implicit = len(binders)
    if rest:
        raise _expected("`forallG`, `forall*`, `forall`, `exists` and `true`, in that order", rest[0].word)
    return theorem


def _solve(parts: list[object], end: int) -> s.Solve:
    defines = cast("list[s.Declaration]", parts[0])
    for define in defines:
        if define.definition is None:
            raise SourceError("directive-syntax", "expected `=` and a term", define.start, define.end)
    start = defines[0].start if defines else cast(Name, parts[1]).start
    return s.Solve(defines, cast(Name, parts[2]).unqualified(), cast(Node, parts[4]), start, end)
