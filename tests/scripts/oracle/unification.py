"""Miller's pattern unification. What lies outside it waits, so that failure is always definite."""

from oracle.terms import PLUS, App, Lam, Local, Pi, Unknown, abstract, apply, resolve, substitute, unknowns


class _Clash(Exception):
    pass


class _Waits(Exception):
    pass


def head_normal(term):
    while type(term) is App and type(term.head) is Unknown and term.head.value is not None:
        term = apply(term.head.value, term.args)
    return term


def pattern_of(term):
    """The distinct local parameters to which an unknown is applied, or None."""
    if type(term) is not App or type(term.head) is not Unknown:
        return None
    args = [resolve(arg) for arg in term.args]
    if all(type(arg) is App and type(arg.head) is Local and not arg.args for arg in args):
        return [arg.head for arg in args] if len(set(args)) == len(args) else None
    return None


class Store:
    def __init__(self, arithmetic):
        self.waiting = ()
        self._arithmetic = arithmetic
        self._trail = []

    def mark(self):
        return len(self._trail), self.waiting

    def undo(self, mark):
        length, self.waiting = mark
        while len(self._trail) > length:
            self._trail.pop().value = None

    def unify(self, left, right):
        equations = ((left, right),)
        try:
            while equations:
                solved = len(self._trail)
                for equation in equations:
                    self._unify(*equation)
                if len(self._trail) == solved:
                    break
                equations, self.waiting = self.waiting, ()
        except _Clash:
            return False
        return True

    def _unify(self, left, right):
        left, right = head_normal(left), head_normal(right)
        if type(left) is Lam or type(right) is Lam:
            fresh = (App(Local("u")),)
            self._unify(apply(left, fresh), apply(right, fresh))
        elif type(left) is Pi:
            fresh = (App(Local("u")),)
            self._unify(left.domain, right.domain)
            self._unify(substitute(left.body, fresh), substitute(right.body, fresh))
        elif Unknown in (type(left.head), type(right.head)) or PLUS in (left.head, right.head):
            self._flexible(resolve(left), resolve(right))
        elif left.head is not right.head:
            raise _Clash
        else:
            for pair in zip(left.args, right.args, strict=True):
                self._unify(*pair)

    def _flexible(self, left, right):
        if left == right:
            return
        solved = len(self._trail)
        for flexible, other in ((left, right), (right, left)):
            names = pattern_of(flexible)
            if names is not None:
                try:
                    return self._solve(flexible.head, names, other)
                except _Waits:
                    if len(self._trail) > solved:
                        return self._unify(left, right)
        if not unknowns(left) and not unknowns(right):
            raise _Clash
        self.waiting += ((left, right),)

    def _solve(self, unknown, names, term):
        if term.head is unknown:
            others = pattern_of(term)
            # With arithmetic, `F x y = F y x` has solutions that use both, such as x + y.
            if others is None or self._arithmetic:
                raise _Waits
            self._restrict(unknown, [one is other for one, other in zip(names, others, strict=True)])
        else:
            self._confine(term, unknown, set(names), _Clash)
            self._bind(unknown, abstract(resolve(term), names))

    def _confine(self, term, unknown, allowed, failure):
        """Makes the term free of the unknown and of other parameters. It is `failure` if it cannot be."""
        term = head_normal(term)
        if type(term) is Lam:
            fresh = Local("u")
            return self._confine(apply(term, (App(fresh),)), unknown, allowed | {fresh}, failure)
        if term.head is unknown:
            raise failure if pattern_of(term) is not None else _Waits
        if type(term.head) is Local and term.head not in allowed:
            raise failure
        names = pattern_of(term)
        if names is None:
            may_vanish = type(term.head) is Unknown or (term.head is PLUS and unknowns(resolve(term)))
            for arg in term.args:
                self._confine(arg, unknown, allowed, _Waits if may_vanish else failure)
        elif not allowed.issuperset(names):
            if failure is _Waits:
                raise _Waits
            self._restrict(term.head, [name in allowed for name in names])

    def _restrict(self, unknown, kept):
        names = [Local("u") for _ in kept]
        args = tuple(App(name) for name, keep in zip(names, kept, strict=True) if keep)
        self._bind(unknown, abstract(App(Unknown(), args), names))

    def _bind(self, unknown, value):
        unknown.value = value
        self._trail.append(unknown)
