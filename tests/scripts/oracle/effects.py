"""What is left of a sequence once errors, trust and repeated names are accounted for.

lfkit's report says which statements it refused. What the others mean is for `reading` to say.
"""

import re
from collections import Counter, deque

from oracle.reading import NOTHING, USE, WORD, Unsupported, keyword_of, tokens_of

_DECLARING = ("", "%abbrev", "%clause", "%theorem")
_ANONYMOUS = ("-", "_")
_OF_INTEGERS = ("integer", "~", "+", "-", "*")
_TRUST = re.compile(r"^(%trustme )+")


def is_unsafe(statement):
    return keyword_of(statement) in ("%trustme", "%thaw", "%assert")


def untrusted(statement):
    return _TRUST.sub("", statement)


def declared_by(statement):
    """The name of its constant or block, or None."""
    statement = untrusted(statement)
    keyword = keyword_of(statement)
    return tokens_of(statement)[bool(keyword)] if keyword in (*_DECLARING, "%block") else None


def numbered(name, count):
    """What `in_force` calls the declaration of that name with this number, counted from 1."""
    return name if count == 1 else f"{name}^{count}"


def as_written(name):
    return name.partition("^")[0]


def in_force(statements, report):
    """Line for line, the statements that took effect, as if none were trusted and no name were used twice."""
    faults = [each for each in report.diagnostics if each["severity"] == "error" or _is_ignored(each)]
    refused = {each["line"] for each in faults}
    # A clause is declared even if it breaks a mode or a world. If it breaks a freeze, the report says.
    ill_formed = {each["line"] for each in faults if each["phase"] != "meta" or _is_ignored(each)}
    ill_formed |= {each["line"] for each in faults if each["code"] == "unsafe"}
    names = _Names(each["name"] for each in report.constants)
    names.failed |= set(map(declared_by, statements)) - {None, *_ANONYMOUS}
    lines = []
    for line, written in enumerate(statements, 1):
        statement, name = untrusted(written), declared_by(written)
        keyword = keyword_of(statement)
        names.failed |= _undeclared(each for each in faults if each["line"] == line)
        took_effect = line not in (ill_formed if keyword in _DECLARING else refused)
        took_effect &= names.failed.isdisjoint(_uses(statement, keyword, name))
        if name is not None:
            statement, took_effect = names.declare(statement, name, took_effect)
        elif statement == USE:
            took_effect &= names.admit(_OF_INTEGERS)
        else:
            statement = names.renamed(statement)
        lines.append(statement if took_effect and not is_unsafe(statement) else NOTHING)
    if names.expected:
        raise Unsupported(f"no statement accounts for {names.expected[0]}")
    return tuple(lines)


def _uses(statement, keyword, name):
    """A prover's bound and a mode's labels are no names, even if a garbled directive took them for some."""
    tokens = tokens_of(statement)[bool(keyword) + bool(name) :]
    if keyword == "%mode":
        return [each for each in tokens if not (each[0] in "+-*" and each[1:2].isupper())]
    return tokens[1:] if keyword in ("%prove", "%establish") and tokens and tokens[0].isdigit() else tokens


def _is_ignored(diagnostic):
    return diagnostic["code"] == "trusted-fault"


def _undeclared(faults):
    """lfkit reports such a name once, and then passes over what mentions it."""
    return {word for each in faults for word in re.findall(r"`([^A-Z]\S*)` is not declared", each["message"])}


class _Names:
    def __init__(self, constants):
        self.expected = deque(constants)  # those in lfkit's signature that no line has declared yet
        self.failed = set()  # not declared so far, or last declared by a statement that was refused
        self._counts = Counter()

    def admit(self, names):
        if tuple(self.expected)[: len(names)] != names:
            return False
        for _ in names:
            self.expected.popleft()
        self.failed -= set(names)
        return True

    def declare(self, statement, name, is_well_formed):
        listed = "-" if name in _ANONYMOUS else name
        took_effect = is_well_formed and (keyword_of(statement) == "%block" or self.admit((listed,)))
        start = statement.index(name, len(keyword_of(statement)))
        rest = self.renamed(statement[start + len(name) :])
        if name not in _ANONYMOUS:
            self._counts[name] += took_effect
            (self.failed.discard if took_effect else self.failed.add)(name)
        return statement[:start] + self.renamed(name) + rest, took_effect

    def renamed(self, text):
        return WORD.sub(lambda word: numbered(word[0], self._counts[word[0]] or 1), text)
