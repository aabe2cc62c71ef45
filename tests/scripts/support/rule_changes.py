"""Seeded changes to the rules of a development, after which its theorems are still true."""

import re
from dataclasses import dataclass
from itertools import combinations

from lf.kernel.terms import TYPE, Pi
from lf.loading.options import Certify, Options
from lf.loading.pipeline import Pipeline
from lf.loading.standing import Status
from lf.loading.steps import Fate
from lf.prove.write.lemmas import WORD
from lf.syntax.source import Source
from lf.syntax.statements import Declaration
from lf.syntax.tree import Arrow, Binding, is_kind

KINDS = ("add", "remove", "reorder", "premise")
MORE_KINDS = ("rename",)
SEARCH_STEPS = 100_000  # for a %query or a %solve, which a change can make endless
_MOST_RULES = 20
_TRIES = 6


class Load:
    """A check of some sources. `faulty` are the steps in which it finds an error, or that it passes over."""

    def __init__(self, sources):
        self.sources = sources
        self.pipeline = pipeline = Pipeline(Options(step_limit=SEARCH_STEPS, certify=Certify.YES))
        self.steps = []
        for step in pipeline.all_steps(sources):
            pipeline.report.rejections = 0
            self.steps.append(step)
        self.report = pipeline.finish()
        errors = [each for each in self.report.diagnostics if each.severity == "error"]
        self.faulty = [
            step
            for step in self.steps
            if step.fate is not Fate.DONE
            or any(
                it.source is step.place.source and step.place.start <= it.start < step.place.end
                for it in errors
            )
        ]
        self.certified = [each.name for each in self.report.theorems if each.status is Status.CERTIFIED]


@dataclass
class Rule:
    """Its `premises` are in the order in which they are solved."""

    symbol: object
    binders: str
    premises: list
    conclusion: str

    def text(self, name=None, premises=None):
        lines = "".join(f"\n  <- {each}" for each in (self.premises if premises is None else premises))
        return f"{name or self.symbol.name} : {self.binders}{self.conclusion}{lines}."


@dataclass
class Change:
    kind: str
    rule: str
    load: Load


def text_of(place):
    return place.source.text[place.start : place.end]


class Changer:
    """The rules are the constants of the judgements that theorems are about, if some clause uses them."""

    def __init__(self, load):
        self.load = load
        self.env = env = load.pipeline.loader.theory.env
        families = [each for each in env.scope.symbols if each.is_family and not each.is_defined]
        self.indices = {
            each: {env.family_of(it.domain).symbol for it in env.telescope(each).products}
            for each in families
        }
        judgements = {it for each in families if env.family(each).total for it in self.indices[each]}
        self.users = {}
        for step in [each for each in load.steps if each.declared]:
            for word in set(WORD.findall(text_of(step.place).partition(":")[2])):
                self.users.setdefault(word, []).append(step)
        names = [each.name for each in env.scope.symbols]
        self.rules = [
            rule
            for step in load.steps
            if step.declared and (symbol := step.declared[0].symbol).is_constructor
            if symbol.family in judgements and symbol.family.constant.classifier is not TYPE
            if symbol.name in self.users and names.count(symbol.name) == 1 and symbol.fixity is None
            if not any(each.declared[0].symbol.is_family for each in self.users[symbol.name])
            if (rule := _rule(step)) is not None and not self._is_syntax(symbol.family)
        ]

    def change(self, kind, random):
        """One that breaks some theorem but neither the rule nor a statement, if there is one."""
        rules = random.sample(self.rules, min(len(self.rules), _MOST_RULES))
        changed = ((rule, sources) for rule in rules if (sources := getattr(self, kind)(rule, random)))
        for _, (rule, sources) in zip(range(_TRIES), changed, strict=False):
            load = Load(sources)
            own = [each for each in load.faulty if _is_own(each, rule.symbol.name)]
            if not own and len(load.certified) < len(self.load.certified):
                return Change(kind, rule.symbol.name, load)
        return None

    def add(self, rule, random):
        """A variant of a rule, so it derives nothing new. No relation may tell the two apart."""
        family = rule.symbol.family
        if self.env.family(family).unique or any(family in self.indices[each] for each in self._judgements()):
            return None
        premises = rule.premises[:: random.choice([1, -1])]
        return self._with(rule, f"{text_of(rule.symbol.place)}\n{rule.text('a-new-rule', premises)}")

    def remove(self, rule, random):
        """The theorems stay true if they check once each clause that names the rule is gone too."""
        places = [rule.symbol.place, *[each.place for each in self.users[rule.symbol.name]]]
        without = self.load.sources
        for place in reversed(places):
            number = self.load.sources.index(place.source)
            text = without[number].text
            new = Source(place.source.name, text[: place.start] + text[place.end :])
            without = [*without[:number], new, *without[number + 1 :]]
        return self._with(rule, "") if Load(without).certified == self.load.certified else None

    def reorder(self, rule, random):
        pairs = list(combinations(range(len(rule.premises)), 2))
        if not pairs:
            return None
        one, other = random.choice(pairs)
        premises = rule.premises.copy()
        premises[one], premises[other] = premises[other], premises[one]
        return self._with(rule, rule.text(premises=premises))

    def premise(self, rule, random):
        """About nothing; or about a variable, by one rule for all, or else by a rule for each constructor."""
        family, symbol = self.env.family(rule.symbol), rule.symbol
        binders = self.env.telescope(symbol).binders
        named = [
            it
            for it in binders
            if re.fullmatch(r"[A-Z]\S*", it.name) and it.name in WORD.findall(rule.conclusion)
        ]
        plain = [it for it in named if not isinstance(it.domain, Pi) and not it.domain.args]
        way = random.choice(["nothing", "one", "each"]) if plain and family.mode is None else "nothing"
        if way == "nothing":
            new, judgement = "is-met", "is-met : type.\nis-met/i : is-met.\n"
            if family.mode is not None:
                judgement += "%mode is-met.\n%worlds () (is-met).\n%total {} (is-met).\n"
        else:
            variable = random.choice(plain)
            sort = self.env.family_of(variable.domain).symbol
            rules = self._rules_for_each(sort, symbol) if way == "each" else None
            new = f"is-met {variable.name}"
            judgement = f"is-met : {sort.name} -> type.\n" + (rules or "is-met/i : is-met X.\n")
        premises = rule.premises.copy()
        premises.insert(random.randint(0, len(premises)), new)
        return self._with(rule, judgement + rule.text(premises=premises))

    def rename(self, rule, random):
        return self._with(rule, rule.text("another-name"))

    def _rules_for_each(self, sort, rule):
        """Only for a first-order type, none of whose terms is a variable, and that is whole by now."""
        env, lines = self.env, []
        blocks = {it for each in env.families.values() for it in each.worlds or ()}
        if any(env.family(sort) in env.block_families(each)[len(each.some) :] for each in blocks):
            return None
        for number, constructor in enumerate(sort.clauses):
            domains = [each.domain for each in env.telescope(constructor).products]
            is_late = env.scope.symbols.index(constructor) > env.scope.symbols.index(rule)
            if is_late or constructor.fixity or any(isinstance(each, Pi) for each in domains):
                return None
            args = "".join(f" X{at}" for at in range(len(domains)))
            parts = [at for at, each in enumerate(domains) if env.family_of(each).symbol is sort]
            premises = "".join(f" <- is-met X{at}" for at in parts)
            lines.append(f"is-met/{number} : is-met ({constructor.name}{args}){premises}.\n")
        return "".join(lines)

    def _judgements(self):
        """The families that are no theorems, or that something is said about in turn."""
        spoken_of = {it for each in self.indices.values() for it in each}
        return [each for each in self.indices if not self.env.family(each).total or each in spoken_of]

    def _is_syntax(self, family):
        """Intrinsically typed terms: other judgements than a measure are about them."""
        return sum(family in self.indices[each] for each in self._judgements()) > 2

    def _with(self, rule, text):
        place = rule.symbol.place
        whole = place.source.text
        new = Source(place.source.name, whole[: place.start] + text + whole[place.end :])
        return [new if each is place.source else each for each in self.load.sources]


def _rule(step):
    text, node = step.place.source.text, step.statement.classifier if step.statement.keyword == "" else None
    binders, premises = "", []
    while isinstance(node, Binding):
        binders, node = f"{binders}{text[node.binder.start : node.binder.end]} ", node.body
    while isinstance(node, Arrow):
        premise = text[node.domain.start : node.domain.end]
        premises.insert(0, f"({premise})" if isinstance(node.domain, Arrow | Binding) else premise)
        node = node.body
    if node is None or isinstance(node, Binding):
        return None
    symbol = step.declared[0].symbol
    return Rule(symbol, binders, premises, text[node.start : node.end])


def _is_own(step, rule):
    """Whether the change itself is at fault: the rule, what came with it, or the statement of a theorem."""
    statement = step.statement
    if not isinstance(statement, Declaration):
        return statement is None
    is_family = statement.classifier is not None and is_kind(statement.classifier)
    return (
        is_family or statement.name.text in (rule, "a-new-rule") or statement.name.text.startswith("is-met")
    )
