"""Which of the features where faults cluster bear on a claim."""

from oracle.reading import keyword_of
from oracle.terms import INTEGER, Pi, family_of, heads, mentions, rule_of


def features_of(signature, claim, statements):
    families = _reached(signature, claim)
    rules = [rule_of(each.type) for family in families for each in signature.clauses.get(family, ())]
    claims = [each for each in signature.claims if each.family in families and each.line <= claim.line]
    blocks = [block for each in claims for block in each.blocks]
    entries = [each.type for block in blocks for each in block.binders[block.some :]]
    arguments = [each.type for each in rule_of(claim.family.type).binders]
    judged = {family_of(each) for each in arguments}
    orders = [each for each in claims if each.keyword in ("%total", "%terminates")]
    keywords = {keyword_of(each) for each in statements}
    present = {
        "open world": claim.blocks,
        "clause assumed in a block": any(b.is_premise for each in entries for b in rule_of(each).binders),
        "`some` variable": any(block.some for block in blocks),
        "variable only in an assumption": any(map(_has_variable_only_in_assumption, rules)),
        "type with no constructor": any(family not in signature.constructors for family in families),
        "`%unique` in an open world": claim.keyword == "%unique" and claim.blocks,
        "coverage that may use a `%unique`": claim.keyword in ("%total", "%covers")
        and any(each.keyword == "%unique" and each.family in judged for each in claims),
        "implicit arguments": signature.implicit[claim.family.text],
        "`%reduces`": any(each.keyword == "%reduces" for each in claims),
        "second order for a family": len(orders) > len({each.family for each in orders}),
        "mutual directive": sum(each.line == claim.line for each in signature.claims) > 1,
        "higher-order argument or subterm": any(type(each) is Pi for each in arguments)
        or any(_binds(each) for family in judged for each in signature.constructors.get(family, ())),
        "abbreviation or definition": signature.has_definitions,
        "`%clause`": "%clause" in keywords,
        "constraint domain": INTEGER in families,
        "lemma with other worlds": any(each.blocks != claim.blocks for each in orders),
    }
    return (f"`{claim.keyword}`", *(name for name, holds in present.items() if holds))


def _reached(signature, claim):
    """The families that the claim's family, its clauses and its blocks mention, and so on."""
    found = {claim.family}
    waiting = [claim.family.type, *(each.type for each in signature.clauses.get(claim.family, ()))]
    waiting += [binder.type for block in claim.blocks for binder in block.binders]
    while waiting:
        for head in heads(waiting.pop()):
            if (
                type(head) is not int
                and head not in found
                and head.type
                and family_of(head.type).text == "type"
            ):
                found.add(head)
                waiting += [head.type, *(each.type for each in signature.clauses.get(head, ()))]
    return found


def _binds(constructor):
    return any(type(each.type) is Pi for each in rule_of(constructor.type).binders)


def _has_variable_only_in_assumption(rule):
    count = len(rule.binders)
    for at in (at for at, binder in enumerate(rule.binders) if not binder.is_premise):
        goals = [
            (rule_of(each.type), later - at - 1) for later, each in enumerate(rule.binders) if later > at
        ]
        in_goal = any(mentions(goal.conclusion, index + len(goal.binders)) for goal, index in goals)
        if not in_goal and not mentions(rule.conclusion, count - at - 1):
            return True
    return False
