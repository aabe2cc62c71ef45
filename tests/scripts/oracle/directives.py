"""Random worlds and claims for a group of families."""


def _name(family, at):
    return f"{family.name.upper()}/{at}"


def _pattern(family, named):
    args = [_name(family, at) if at in named else "_" for at in range(len(family.parameters))]
    return f"({' '.join([family.name, *args])})"


def worlds(group, blocks):
    patterns = " ".join(_pattern(family, ()) for family in group)
    return f"%worlds ({' | '.join(each.name for each in blocks)}) {patterns}"


def ordered(words, keyword, group):
    return f"{keyword} {_order(words, group)}"


def unique(words, family):
    marks = ["-1" if each.mode == "-" and not words.slip() else each.mode for each in family.parameters]
    return _moded("%unique", family, marks)


def covers(words, family):
    marks = [words.random.choice("+-*") if words.slip() else each.mode for each in family.parameters]
    return _moded("%covers", family, marks)


def reductions(words, group, count):
    return [*dict.fromkeys(filter(None, (_reduction(words, group) for _ in range(count))))]


def _moded(keyword, family, marks):
    return " ".join([keyword, family.name, *(f"{mark}A{at}" for at, mark in enumerate(marks))])


def _measure(group, positions):
    names = [_name(family, at) for family, at in zip(group, positions, strict=True)]
    return names[0] if len(names) == 1 else f"({' '.join(names)})"


def _patterns(group, columns):
    return " ".join(_pattern(family, [each[at] for each in columns]) for at, family in enumerate(group))


def _order(words, group):
    """An order and its call patterns."""
    random = words.random
    group = random.sample(group, len(group))
    inputs = [random.sample(each.positions("+"), len(each.positions("+"))) for each in group]
    for family, positions in zip(group, inputs, strict=True):
        if not words.slip():
            positions.sort(key=lambda at, family=family: at != family.measure)
    columns = list(zip(*inputs, strict=False))[: random.choice((0, 1, 1, 1, 1, 1, 2, 2, 2))]
    measures = " ".join(_measure(group, each) for each in columns)
    order = (
        measures
        if len(columns) == 1
        else f"[{measures}]"
        if columns and words.chance(0.4)
        else f"{{{measures}}}"
    )
    return f"{order} {_patterns(group, columns)}"


def _reduction(words, group):
    random = words.random
    pairs = []
    for family in group:
        alike = [
            (small, large)
            for small, one in enumerate(family.parameters)
            for large in family.positions("+")
            if small != large and one.shape.result == family.parameters[large].shape.result
        ]
        if not alike:
            return None
        pairs.append(
            random.choice([*alike, *[(family.smaller, family.measure)] * 6 * (family.smaller is not None)])
        )
    small, large = zip(*pairs, strict=True)
    left, right, columns = _measure(group, small), _measure(group, large), [small, large]
    if len(group) == 1 and [each.mode for each in group[0].parameters] == [*"++--"] and words.chance(0.7):
        columns, brackets = [(at,) for at in range(4)], random.choice(("{}", "[]"))
        names = [_measure(group, each) for each in columns]
        right, left = (f"{brackets[0]}{' '.join(half)}{brackets[1]}" for half in (names[:2], names[2:]))
    return f"%reduces {left} {random.choice(('<', '<', '<=', '<=', '='))} {right} {_patterns(group, columns)}"
