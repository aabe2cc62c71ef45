"""Every tuned number of the search for a proof. A step is about one try of a rule.

An attempt's share of steps is in proportion to its promise, and 1 is the promise of an ordinary one.
"""

from typing import Final

# An attempt counts as having spent this much before it starts, so the unpromising ones start late.
HEAD_START: Final = 100
# Most goals that need no split are filled within so many steps, and an early split makes needless clauses.
EARLY: Final = 500
EARLY_FILLING: Final = 3.0
BEFORE_A_WALK: Final = 300  # steps of filling
ONE_CASE_LEFT: Final = 1.5  # bits of merit, for a split all of whose cases but one are closed at once
BLIND: Final = 1.5  # bits off, for a detour below another split
MOMENTUM: Final = 5.0
HALF_WAY: Final = 0.5  # the progress from which a helper is not lightly begun again

MOST_INVERSIONS: Final = 12
DEEPEST_INVERSION: Final = 4
DEEPEST_HELPER: Final = 3
LONGEST_ORDER: Final = 3
MOST_GOALS: Final = 40_000  # for one theorem and its lemmas, which bounds memory

# When lemmas are invented.
STUCK: Final = 250  # steps of filling, after which a goal makes conjectures
CONJECTURING: Final = 1.5
EASY: Final = 8000  # steps within which a proof should not pay for tests, so that promise is cut by:
WHILE_EASY: Final = 0.02
BEFORE_A_SPLIT: Final = 0.15  # the factor for that, at a goal that is still a whole statement
ALONE: Final = 1500  # steps that a theorem has before any go to its conjectures
AFTER_A_LEMMA: Final = 1500  # and that it gets at once for each new lemma
WHEN_HELPED: Final = 0.2  # the factor for all work on conjectures, where the author states lemmas,
TRUSTING: Final = 150_000  # for so many steps
LAST_CHANCE: Final = 8000  # and that it gets after a proof by another order has been found
OWN_SHARE: Final = 0.4  # the promise of the theorem's own search, where 1 is that of all of its conjectures
EQUATIONS_SHARE: Final = 2.0
EQUATIONS_HEAD_START: Final = 10_000
FOR_A_SHORTER_PROOF: Final = 40_000  # steps, after the equations have given one

# Testing conjectures.
GLANCE: Final = 400  # steps of lf.refute, for each candidate
OFTEN: Final = 12  # inputs that meet its hypotheses; with fewer it gets a second look
SECOND_LOOK: Final = 1500
SCRUTINY: Final = 8000  # for one that is still not proved after so many steps as these:
UNSCRUTINISED: Final = 1500
HARDER: Final = 8  # times both, for each later test, unless the plan has got as far as this:
FAR: Final = 0.6
TEST_STEPS_PER_STEP: Final = 2
MOST_FACTS: Final = 12
MOST_PREMISES: Final = 4
MOST_SUBSETS: Final = 150
MOST_PER_GOAL: Final = 4  # different sets of facts that suffice
FIRST_TURNS: Final = 8  # tests in a row for a goal's likeliest lack; each later one gets half as many
MOST_GENERALISATIONS: Final = 40

# The promise of a conjecture, as a share of that of the statement whose goal made it.
PLAN_HEAD_START: Final = 400
MOST_ASKED: Final = 2.5  # by one statement, in all
CLOSING: Final = 0.6
SUBGOAL: Final = 0.8
PREMISE: Final = 0.5
VAGUE: Final = 0.4  # the factor for a premise that no fact has helped to determine
CLOSURE: Final = 0.6
INSTANCE: Final = 0.1  # of another conjecture, which gets the rest
EXISTENCE: Final = 0.5
CONSEQUENCE: Final = 0.4
SUBSTITUTION: Final = 1.2
SINGLE_STEP: Final = 0.8
CONTINUATION: Final = 1.5
UNIQUENESS: Final = 0.6
VARIANT: Final = 1.0  # the same statement, in other worlds or with another order
OTHER_ORDER: Final = 0.25  # the factor for that, where the author has given an order
WIDER: Final = 1.0  # in the worlds of the binders that it crosses
TOGETHER: Final = 0.7  # of a plan for mutually recursive lemmas
LARGEST_GROUP: Final = 4
LESS_GENERAL: Final = 0.3
NO_PROGRESS: Final = 0.15  # it has the very fact that the induction hypothesis takes
CONSUMED: Final = 0.5  # it has such a fact beside what the induction hypothesis gave
NEVER_MET: Final = 0.3  # no test met its hypotheses
PER_SPLIT: Final = 0.7  # for each split above the goal but the first
PER_DETOUR: Final = 0.25  # also for the steps that the goal spends on making conjectures
USUAL_SIZE: Final = 22  # heads in a statement; the promise goes with the square of this over its size
SMALLEST_SIZE: Final = 16
CUT: Final = 0.7  # the factor for an order that starts with a cut formula
OUTDONE: Final = 0.2  # the factor for a plan that has been begun again in blocks with more entries
SETTLED: Final = 4000  # steps, after which a plan that has got less far than another is cut by:
BEHIND: Final = 0.35
RIVAL: Final = 0.3  # the least share of such another
STALE: Final = 15_000  # steps with no progress; the promise goes with the root of how many times that
LEAST_SHARE: Final = 0.25  # of all conjectures together, if they have less promise than that
LEAST_ORDER: Final = 0.06  # of the likeliest argument to induct on
WRITING: Final = 3000  # steps that writing a lemma counts as
