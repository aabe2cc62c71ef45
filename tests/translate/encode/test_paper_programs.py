"""The core logic translates to the programs of Appel and Felty's Appendix B, misprints corrected.

As printed there, `beta` lacks the check of X and some commas are full stops. Our `beta` has its
result type first, as in Twelf. The appendix leaves out pairs.
"""

import re

import pytest

RAW = r"""
kind ltp type. kind ltm type.
type ltype ltp -> o. type hasltype ltm -> ltp -> o. type well_typed ltm -> ltp -> o.
type tp ltp. type tm ltm -> ltp. type form ltm. type pf ltm -> ltp. type intty ltm.
type arrow ltm -> ltm -> ltm. type lam ltm -> ltm -> (ltm -> ltm) -> ltm.
type app ltm -> ltm -> ltm -> ltm -> ltm. type eq ltm -> ltm -> ltm -> ltm. type imp ltm -> ltm -> ltm.
type forall ltm -> (ltm -> ltm) -> ltm. type false ltm. type refl ltm -> ltm -> ltm.
type beta ltm -> ltm -> (ltm -> ltm) -> ltm -> ltm.
type congr ltm -> ltm -> ltm -> (ltm -> ltm) -> ltm -> ltm -> ltm.
type imp_i ltm -> ltm -> (ltm -> ltm) -> ltm. type imp_e ltm -> ltm -> ltm -> ltm -> ltm.
type forall_i ltm -> (ltm -> ltm) -> (ltm -> ltm) -> ltm.
type forall_e ltm -> (ltm -> ltm) -> ltm -> ltm -> ltm.

well_typed M A :- ltype A, hasltype M A.
ltype tp. ltype (tm T) :- hasltype T tp. ltype (pf A) :- hasltype A (tm form).
hasltype intty tp. hasltype form tp. hasltype (S arrow T) tp :- hasltype S tp, hasltype T tp.
hasltype (lam S T F) (tm (S arrow T)) :- hasltype S tp, hasltype T tp,
  pi x\ (hasltype x (tm S) => hasltype (F x) (tm T)).
hasltype (app S T F X) (tm T) :- hasltype S tp, hasltype T tp,
  hasltype F (tm (S arrow T)), hasltype X (tm S).
hasltype (eq T X Y) (tm form) :- hasltype T tp, hasltype X (tm T), hasltype Y (tm T).
hasltype (A imp B) (tm form) :- hasltype A (tm form), hasltype B (tm form).
hasltype (forall T A) (tm form) :- hasltype T tp, pi x\ (hasltype x (tm T) => hasltype (A x) (tm form)).
hasltype false (tm form).
hasltype (refl T X) (pf (eq T X X)) :- hasltype T tp, hasltype X (tm T).
hasltype (beta T S F X) (pf (eq T (app S T (lam S T F) X) (F X))) :- hasltype T tp, hasltype S tp,
  (pi x\ (hasltype x (tm S) => hasltype (F x) (tm T))), hasltype X (tm S).
hasltype (congr T X Z H P Q) (pf (H X)) :- hasltype T tp, hasltype X (tm T), hasltype Z (tm T),
  (pi x\ (hasltype x (tm T) => hasltype (H x) (tm form))),
  hasltype P (pf (eq T X Z)), hasltype Q (pf (H Z)).
hasltype (imp_i A B Q) (pf (A imp B)) :- hasltype A (tm form), hasltype B (tm form),
  pi p\ (hasltype p (pf A) => hasltype (Q p) (pf B)).
hasltype (imp_e A B P Q) (pf B) :- hasltype A (tm form), hasltype B (tm form),
  hasltype P (pf (A imp B)), hasltype Q (pf A).
hasltype (forall_i T A Q) (pf (forall T A)) :- hasltype T tp,
  (pi y\ (hasltype y (tm T) => hasltype (A y) (tm form))),
  pi y\ (hasltype y (tm T) => hasltype (Q y) (pf (A y))).
hasltype (forall_e T A Q Y) (pf (A Y)) :- hasltype T tp,
  (pi y\ (hasltype y (tm T) => hasltype (A y) (tm form))),
  hasltype Q (pf (forall T A)), hasltype Y (tm T).
"""

TYPED_AND_COMPACT = r"""
kind tp type. kind tm type. kind pf type.
type hastype tm -> tp -> o. type proves pf -> tm -> o. type well_typed pf -> tm -> o.
type form tp. type intty tp. type arrow tp -> tp -> tp. type eq tp -> tm -> tm -> tm.
type imp tm -> tm -> tm. type forall tp -> (tm -> tm) -> tm. type false tm.
type congr tp -> tm -> tm -> (tm -> tm) -> pf -> pf -> pf. type forall_e tp -> (tm -> tm) -> pf -> tm -> pf.

well_typed M A :- hastype A form, proves M A.
hastype (eq T X Y) form :- hastype X T, hastype Y T.
hastype (A imp B) form :- hastype A form, hastype B form.
hastype (forall T A) form :- pi x\ (hastype x T => hastype (A x) form).
hastype false form.
proves (congr T X Z H P Q) (H X) :- hastype X T, hastype Z T, (pi x\ (hastype x T => hastype (H x) form)),
  proves P (eq T X Z), proves Q (H Z).
proves (forall_e T A Q Y) (A Y) :- (pi y\ (hastype y T => hastype (A y) form)),
  proves Q (forall T A), hastype Y T.
"""

TYPED = r"""
type lam tp -> tp -> (tm -> tm) -> tm. type app tp -> tp -> tm -> tm -> tm. type refl tp -> tm -> pf.
type beta tp -> tp -> (tm -> tm) -> tm -> pf. type imp_i tm -> tm -> (pf -> pf) -> pf.
type imp_e tm -> tm -> pf -> pf -> pf. type forall_i tp -> (tm -> tm) -> (tm -> pf) -> pf.

hastype (lam S T F) (S arrow T) :- pi x\ (hastype x S => hastype (F x) T).
hastype (app S T F X) T :- hastype F (S arrow T), hastype X S.
proves (refl T X) (eq T X X) :- hastype X T.
proves (beta T S F X) (eq T (app S T (lam S T F) X) (F X)) :-
  (pi x\ (hastype x S => hastype (F x) T)), hastype X S.
proves (imp_i A B Q) (A imp B) :- hastype A form, hastype B form, pi p\ (proves p A => proves (Q p) B).
proves (imp_e A B P Q) B :- hastype A form, hastype B form, proves P (A imp B), proves Q A.
proves (forall_i T A Q) (forall T A) :- (pi y\ (hastype y T => hastype (A y) form)),
  pi y\ (hastype y T => proves (Q y) (A y)).
"""

# The hand-optimised programs of the paper's section 2, with the differences that the manual lists.
COMPACT = r"""
type lam (tm -> tm) -> tm. type app tp -> tm -> tm -> tm. type refl pf. type beta pf.
type imp_i (pf -> pf) -> pf. type imp_e tm -> pf -> pf -> pf. type forall_i (tm -> pf) -> pf.
type pair tp -> tp -> tp. type mkpair tm -> tm -> tm. type fst tp -> tm -> tm. type snd tp -> tm -> tm.
type fstpair pf. type sndpair pf. type surjpair pf.

hastype (lam F) (S arrow T) :- pi x\ (hastype x S => hastype (F x) T).
hastype (app S F X) T :- hastype F (S arrow T), hastype X S.
hastype (mkpair X Y) (pair S T) :- hastype X S, hastype Y T.
hastype (fst T X) S :- hastype X (pair S T).
hastype (snd S X) T :- hastype X (pair S T).
proves refl (eq T X X).
proves beta (eq T (app S (lam F) X) (F X)).
proves fstpair (eq S (fst T (mkpair X Y)) X).
proves sndpair (eq T (snd S (mkpair X Y)) Y).
proves surjpair (eq (pair S T) (mkpair (fst T Z) (snd S Z)) Z).
proves (imp_i Q) (A imp B) :- pi p\ (proves p A => proves (Q p) B).
proves (imp_e A P Q) B :- hastype A form, proves P (A imp B), proves Q A.
proves (forall_i Q) (forall T A) :- pi y\ (hastype y T => proves (Q y) (A y)).
"""

PAPERS_NAMES = {"is_tm": "hastype", "is_pf": "proves", "well_typed_pf": "well_typed"}


def statements(text):
    """Each as its tokens, with variables numbered in order of appearance."""
    found = set()
    for statement in re.sub("%.*", "", text).split("."):
        tokens = re.findall(r"[\w']+|:-|=>|->|\S", statement)
        bound = {tokens[at - 1] for at, token in enumerate(tokens) if token == "\\"}
        variables = list(dict.fromkeys(token for token in tokens if token[0].isupper()))
        renamed = (
            PAPERS_NAMES | dict.fromkeys(bound, "x") | {name: f"V{at}" for at, name in enumerate(variables)}
        )
        found.add(" ".join(renamed.get(token, token) for token in tokens))
    return {each for each in found if each and not re.search(r"^module|^infix|checks|main", each)}


@pytest.mark.parametrize(
    ("level", "expected"),
    [("raw", RAW), ("typed", TYPED_AND_COMPACT + TYPED), ("compact", TYPED_AND_COMPACT + COMPACT)],
    ids=["raw", "typed", "compact"],
)
def test_the_core_logic_gives_the_papers_program(translated, core_text, level, expected):
    ours = statements(translated(core_text, level))
    if level != "compact":
        ours = {each for each in ours if not re.search("pair|fst|snd", each)}
    assert ours == statements(expected)
