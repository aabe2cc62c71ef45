"""Slips that the author of a proof might make. Each edits a list of statements, or raises IndexError."""

import re

from support.theorems import WORD


def mutate(theorem, random):
    """The name of a mutation and the mutant's text, or None if the one drawn does not apply."""
    mutation = random.choices(list(WEIGHTS), list(WEIGHTS.values()))[0]
    statements = theorem.statements.copy()
    try:
        mutation(_Editor(theorem, statements, random))
    except IndexError:
        return None
    return None if statements == theorem.statements else (mutation.__name__, "\n".join(statements) + "\n")


class _Editor:
    def __init__(self, theorem, statements, random):
        self.theorem = theorem
        self.statements = statements
        self.random = random
        self.choice = random.choice
        self.at = 0

    def pick(self, pattern, among=None):
        among = range(len(self.statements)) if among is None else among
        self.at = self.choice([each for each in among if re.match(pattern, self.statements[each])])
        return self.statements[self.at]

    def own(self, pattern):
        return self.pick(pattern, self.theorem.own)

    def clause(self, containing=""):
        return self.own(rf"(?!%).*{containing}")

    def put(self, text):
        self.statements[self.at] = text

    def replace(self, match, text):
        self.put(match.string[: match.start()] + text + match.string[match.end() :])

    def find(self, pattern, text):
        return self.choice(list(re.finditer(pattern, text)))

    def premises(self):
        """A clause as its conclusion and then its premises."""
        text = self.clause(" <- ").removesuffix(".")
        parts, depth, start = [], 0, 0
        for match in re.finditer(r"[(\[{]|[)\]}]| <- ", text):
            depth += (match.group() in "([{") - (match.group() in ")]}")
            if depth == 0 and match.group() == " <- ":
                parts.append(text[start : match.start()])
                start = match.end()
        return [*parts, text[start:]]

    def put_premises(self, parts):
        self.put(" <- ".join(parts) + ".")

    def call_pattern(self):
        """One of the theorem's families, and its modes."""
        words = self.own(r"%mode [^{(]*$")[:-1].split()
        return words[1], [word[0] for word in words[2:]]


def _variables(text):
    return [match for match in WORD.finditer(text, text.find(":")) if match.group()[0].isupper()]


def remove_clause(edit):
    edit.clause()
    edit.put("")


def add_constructor(edit):
    text = edit.pick(r"[^=]*$", edit.theorem.data)
    edit.put(f"{text}\nanother {text[text.index(':') :]}")


def change_variable(edit):
    variables = _variables(edit.clause())
    old = edit.choice(variables)
    edit.replace(old, edit.choice([each.group() for each in variables if each.group()[0] == old.group()[0]]))


def forget_variable(edit):
    edit.replace(edit.choice(_variables(edit.clause())), edit.choice(["_", "Fresh"]))


def merge_variables(edit):
    text = edit.clause()
    names = [each.group() for each in _variables(text)]
    old = edit.choice(names)
    new = edit.choice([name for name in names if name[0] == old[0]])
    edit.put(WORD.sub(lambda word: new if word.group() == old else word.group(), text))


def drop_dependency(edit):
    """`E x` becomes `E`, throughout a clause."""
    text = edit.clause(r"\[")
    name = edit.find(r"(?<=\()[A-Z][^\s()]*(?= [a-z])", text).group()
    edit.put(re.sub(rf"(?<=[ (]){re.escape(name)} [a-z][^\s()]*", lambda _: name, text))


def change_bound_variable(edit):
    text = edit.clause(r"[\[{]")
    bound = re.findall(r"[\[{]([a-z][^\s:\]}]*)", text)
    uses = [each for each in WORD.finditer(text) if each.group() in bound and text[each.start() - 1] == " "]
    edit.replace(edit.choice(uses), edit.choice(bound))


def remove_premise(edit):
    parts = edit.premises()
    parts.remove(edit.choice(parts[1:]))
    edit.put_premises(parts)


def move_premise(edit):
    parts = edit.premises()
    premise = edit.choice(parts[1:])
    if edit.random.random() < 0.7:
        parts.remove(premise)
    parts.insert(edit.random.randint(1, len(parts)), premise)
    edit.put_premises(parts)


def call_itself(edit):
    text = edit.clause()
    conclusion = text[text.index(":") + 1 : -1].split(" <- ")[0]
    edit.put(f"{text[:-1]} <- {conclusion}.")


def remove_assumption(edit):
    edit.replace(edit.find(r"\{[^{}]*\}|(?<=[}>] )[^{}()]*? -> ", edit.clause(r"<- \(\{")), "")


def add_assumption(edit):
    entry = edit.find(r"\{[^:{}]*(:[^{}]*\})", edit.pick("%block")).group(1)
    parts = edit.premises()
    position = edit.choice(range(1, len(parts)))
    parts[position] = f"({{extra{entry} {parts[position]})"
    edit.put_premises(parts)


def remove_block(edit):
    worlds = edit.find(r"(?<=%worlds )\([^()]+\)", edit.pick(r"%worlds \([^)]"))
    blocks = worlds.group()[1:-1].split("|")
    blocks.remove(edit.choice(blocks))
    edit.replace(worlds, f"({'|'.join(blocks)})")


def add_block(edit):
    name = WORD.findall(edit.pick("%block"))[1]
    worlds = edit.find(r"(?<=%worlds )\([^()]*\)", edit.pick("%worlds", range(edit.at, len(edit.statements))))
    others = worlds.group()[1:-1].strip()
    edit.replace(worlds, f"({name} | {others})" if others else f"({name})")


def change_block(edit):
    """Its last entry is dropped, doubled, or moved one place up."""
    text = edit.pick(r"%block.*\} ?\{")
    entries = edit.find(r"(\{[^{}]*\}) ?(\{(?:[^{}]|\{[^{}]*\})*\}) ?\.$", text)
    before, last = entries.groups()
    edit.replace(entries, edit.choice([before, before + last + last, last + before]) + ".")


def remove_directive(edit):
    edit.pick(edit.choice(["%reduces", "%reduces", "%unique", "%trustme", "%worlds", "%mode", "%subord"]))
    edit.put("")


def change_reduces(edit):
    sides = edit.find(r"(?<=%reduces )(.*?) (<|<=|=) (\w+|\(.*?\))", edit.pick("%reduces"))
    left, right = edit.choice([sides.group(1, 3), sides.group(1, 3), sides.group(3, 1)])
    edit.replace(sides, f"{left} {edit.choice(['<', '<=', '='])} {right}")


def claim_reduces(edit):
    family, modes = edit.call_pattern()
    names = [f"X{each}" for each in range(len(modes))]
    form = edit.choice(["{}", "{}", "{}", "{}", "{{{} {}}}", "[{} {}]"])
    left, right = (form.format(edit.choice(names), edit.choice(names)) for _ in range(2))
    relation = edit.choice(["<", "<=", "<=", "="])
    edit.statements.append(f"%reduces {left} {relation} {right} ({family} {' '.join(names)}).")


def claim_order(edit):
    family, modes = edit.call_pattern()
    names = [f"X{each}" for each in range(len(modes))]
    inputs = [name for name, mode in zip(names, modes, strict=True) if mode == "+"]
    form = edit.choice(["{}", "{{{} {}}}", "[{} {}]", "{{{} [{} {}]}}", "[{{{} {}}} {}]"])
    order = form.format(*[edit.choice(inputs) for _ in range(3)])
    edit.statements[-1] = f"{edit.choice(['%total', '%terminates'])} {order} ({family} {' '.join(names)})."


def claim_modes(edit):
    family, modes = edit.call_pattern()
    keyword = edit.choice(["%covers", "%unique"])
    choices = {"+": ["+", "+", "+", "-"], "-": ["-", "-1" if keyword == "%unique" else "+"], "*": ["*", "+"]}
    written = [f"{edit.choice(choices[mode])}X{number}" for number, mode in enumerate(modes)]
    edit.statements.append(f"{keyword} {family} {' '.join(written)}.")


def change_order(edit):
    """Two variables or two call patterns change places, or one kind of bracket becomes the other."""
    text = edit.own("%total|%terminates")
    if edit.random.random() < 0.25:
        edit.put(text.translate(str.maketrans("{}[]", "[]{}")))
    else:
        swaps = [r"([A-Z_][\w']*) ([A-Z_][\w']*)", r"(\([^A-Z()][^()]*\)) (\([^A-Z()][^()]*\))"]
        pair = edit.find(edit.choice(swaps), text)
        edit.replace(pair, f"{pair.group(2)} {pair.group(1)}")


def change_mode(edit):
    text = edit.own("%mode") if edit.random.random() < 0.6 else edit.pick("%mode")
    edit.replace(edit.find(r"(?<= )[-+*](?=[A-Z{])", text), edit.choice("+-+-*"))


def move_directive(edit):
    text = edit.pick("%worlds|%mode|%block|%reduces")
    edit.put("")
    position = edit.at + edit.choice([-3, -2, -1, 2, 3, 4])
    edit.statements.insert(max(position, 0), text)


WEIGHTS = {
    remove_clause: 8,
    add_constructor: 4,
    change_variable: 6,
    forget_variable: 6,
    merge_variables: 4,
    drop_dependency: 6,
    change_bound_variable: 3,
    remove_premise: 4,
    move_premise: 6,
    call_itself: 2,
    remove_assumption: 5,
    add_assumption: 5,
    remove_block: 8,
    add_block: 8,
    change_block: 6,
    remove_directive: 4,
    change_reduces: 8,
    claim_reduces: 6,
    claim_order: 5,
    claim_modes: 5,
    change_order: 6,
    change_mode: 4,
    move_directive: 2,
}
