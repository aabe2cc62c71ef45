"""Random declarations over a signature, and random slips in existing ones.

Generated terms are simply typed, so that most of them get as far as dependent unification.
A shape is a family's name, or a pair for an arrow.
"""

from lf.elaborate.shapes import SORT
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.syntax import tree
from lf.syntax.source import Source


def load(text, only_types=True, **options):
    loader = Pipeline(Options(only_types, **options))
    loader.load(Source("input.elf", text))
    return loader


def _plain(shape):
    if shape.domain is not None:
        return _plain(shape.domain), _plain(shape.result)
    return "type" if shape is SORT else shape.family.name


def _arguments_to(shape, goal):
    """The shapes of the arguments that take a head of this shape to the goal, or None."""
    arguments = []
    while shape != goal:
        if isinstance(shape, str):
            return None
        arguments.append(shape[0])
        shape = shape[1]
    return arguments


class Generator:
    def __init__(self, loader, random):
        self.random = random
        self.objects, self.families, self.free, self.count = [], [], [], 0
        for symbol in loader.scope.symbols:
            profile = loader.profiles.profile(symbol.constant, symbol.implicit)
            if symbol.is_family:
                self.families.append((symbol.name, _plain(profile.shape), _plain(profile.denotation)))
            else:
                self.objects.append((symbol.name, _plain(profile.shape)))
        self.bases = [denotation for _, _, denotation in self.families]

    def declaration(self, name):
        random = self.random
        self.free, self.count = [], 0
        self.holes = random.choice([0.05, 0.2, 0.4])
        shape, depth = self.shape(2), random.randint(1, 4)
        keyword = random.choice(["", "%abbrev ", "%abbrev "])
        form = random.random()
        if form < 0.3:
            return f"{name} : {self.type(shape, [], depth)}."
        if form < 0.35:
            return f"{name} : {self.type(shape, [], depth)} -> type."
        if form < 0.45:
            domain = self.shape(1)
            body = f"{self.binder('[]', 'a', domain, [], 1)} {self.type(shape, [('a', domain)], depth)}"
            kind = random.choice(["", " : _", f" : {self.type(domain, [], 1)} -> type", " : _ -> _"])
            return f"{keyword}{name}{kind} = {body}."
        classifier = f" : {self.type(shape, [], 2)}" if form < 0.75 else ""
        return f"{keyword}{name}{classifier} = {self.term(shape, [], depth)}."

    def shape(self, depth):
        if depth and self.random.random() < 0.4:
            return self.shape(depth - 1), self.shape(depth - 1)
        return self.random.choice(self.bases + self.bases[:1] * 4)

    def variable(self):
        self.count += 1
        return f"x{self.count}"

    def binder(self, brackets, name, shape, context, depth):
        type_ = f":{self.type(shape, context, depth)}" if self.random.random() < 0.7 else ""
        return f"{brackets[0]}{name}{type_}{brackets[1]}"

    def type(self, shape, context, depth):
        random = self.random
        if random.random() < self.holes / 8:
            return "_"
        named = [each for each in self.families if each[2] == shape]
        if named and (isinstance(shape, str) or random.random() < 0.5):
            name, kind, _ = random.choice(named)
            return self.applied(name, _arguments_to(kind, "type"), context, depth)
        if random.random() < 0.5:
            return f"({self.type(shape[0], context, depth)} -> {self.type(shape[1], context, depth)})"
        name = self.variable()
        binder = self.binder("{}", name, shape[0], context, depth - 1)
        return f"({binder} {self.type(shape[1], [*context, (name, shape[0])], depth)})"

    def applied(self, head, arguments, context, depth):
        parts = [head, *[self.term(shape, context, depth - 1) for shape in arguments]]
        return f"({' '.join(parts)})" if arguments else head

    def term(self, shape, context, depth):
        random = self.random
        if random.random() < self.holes:
            return "_"
        form = random.random()
        if depth > 0 and form < 0.06:
            return f"({self.term(shape, context, depth - 1)} : {self.type(shape, context, depth)})"
        if depth > 0 and form < 0.1:
            domain = self.shape(1)
            return self.applied(self.term((domain, shape), context, depth - 1), [domain], context, depth)
        if not isinstance(shape, str) and form < 0.75:
            name = self.variable()
            binder = self.binder("[]", name, shape[0], context, depth - 1)
            return f"({binder} {self.term(shape[1], [*context, (name, shape[0])], depth)})"
        pools = [context, context, self.free, self.objects, self.objects, self.objects]
        for pool in random.sample(pools, 3):
            uses = [(name, _arguments_to(of, shape)) for name, of in pool]
            uses = [use for use in uses if use[1] is not None and (depth > 0 or not use[1])]
            if uses:
                return self.applied(*random.choice(uses), context, depth)
        name, of = f"X{len(self.free)}", shape
        arguments = random.sample(context, random.randint(0, min(2, len(context))))
        for _, domain in reversed(arguments):
            of = (domain, of)
        self.free.append((name, of))
        return f"({' '.join([name, *[each for each, _ in arguments]])})"


def _nodes(node):
    yield node
    if isinstance(node, tree.Application):
        children = node.args
    elif isinstance(node, tree.Arrow):
        children = [node.domain, node.body]
    elif isinstance(node, tree.Binding):
        children = [node.binder.type, node.body]
    elif isinstance(node, tree.Ascription):
        children = [node.term, node.classifier]
    else:
        children = []
    for child in children:
        if child is not None:
            yield from _nodes(child)


def _slip(text, node, nodes, random):
    """(start, end, replacement)"""

    def written(part):
        return text[part.start : part.end]

    form = random.random()
    if isinstance(node, tree.Binding) and form < 0.8:
        binder = node.binder
        return binder.name.end, binder.end - 1, ""
    if isinstance(node, tree.Ascription) and form < 0.8:
        return node.start, node.end, f" ({written(node.term)}) "
    if isinstance(node, tree.Application) and len(node.args) > 1 and form < 0.15:
        position = random.randrange(len(node.args) - 1)
        left, right = node.args[position : position + 2]
        return left.start, right.end, f" {written(right)} {text[left.end : right.start]} {written(left)} "
    form = random.random()
    names = [each.text for each in nodes if isinstance(each, tree.Name)]
    other = "_" if form < 0.7 else "Fresh" if form < 0.8 or not names else random.choice(names)
    return node.start, node.end, f" {other} "


def mutant(text, declaration, name, random):
    """The text of the declaration, under another name, with a few slips."""
    roots = [each for each in (declaration.classifier, declaration.definition) if each is not None]
    nodes = [node for root in roots for node in _nodes(root)]
    chosen = random.sample(nodes, min(len(nodes), random.choice([1, 1, 2, 3, 6])))
    pieces = [random.choice([declaration.keyword, "%abbrev"]) if declaration.definition else "", " ", name]
    position = declaration.name.end
    for start, end, replacement in sorted(_slip(text, node, nodes, random) for node in chosen):
        if position <= start:
            pieces += [text[position:start], replacement]
            position = end
    return "".join([*pieces, text[position : declaration.end]])
