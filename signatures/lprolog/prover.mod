% An automatic prover for implication and forall (section 7.3). It is not
% trusted: give what it finds to check.
module prover.

type hypothesis pf -> tm -> o.
type variable   tm -> tp -> o.

% Iterative deepening, so the search ends and the proof is a shallow one. The
% depth counts hypotheses used within one another.
prove A P :- depth 0 N, search N A P, complete P A, !.

type depth int -> int -> o.
depth N N.
depth N M :- N < 8, Next is N + 1, depth Next M.

% Introductions lose nothing, so the cuts commit to them.
type search int -> tm -> pf -> o.
search N A P :- unknown A, !, use N A P.
search N (A imp B) (imp_i Q) :- !, pi p\ (hypothesis p A => search N B (Q p)).
search N (forall T A) (forall_i Q) :- !, pi y\ search N (A y) (Q y).
search N A P :- use N A P.

type use int -> tm -> pf -> o.
use N A P :- N > 0, M is N - 1, hypothesis Q H, focus M Q H A P.

% focus N Q H A P: given that Q proves H, eliminations alone lead to a proof P of A.
% The conclusion is matched first, which fixes most of the terms for forall_e.
type focus int -> pf -> tm -> tm -> pf -> o.
focus N Q H A P :- unknown H, !, H = A, P = Q.
focus N Q (B imp C) A P :- !, focus N (imp_e B Q R) C A P, search N B R.
focus N Q (forall T B) A P :- !, focus N (forall_e T B Q X) (B X) A P.
focus N Q A A Q.

% Only a term that is still unknown can become the marker.
type marker  tm.
type unknown tm -> o.
unknown X :- not (not (X = marker)).

% Chooses each term that the search left open, since the checker must not guess.
type complete pf -> tm -> o.
complete (imp_i Q) (A imp B) :- !, pi p\ complete (Q p) B.
complete (forall_i Q) (forall T A) :- !, pi y\ (variable y T => complete (Q y) (A y)).
complete (imp_e A Q1 Q2) B :- !, complete Q1 (A imp B), complete Q2 A.
complete (forall_e T A Q X) B :- !, choose T X, complete Q (forall T A).
complete Hypothesis A.

type choose tp -> tm -> o.
choose T X :- unknown X, !, inhabitant T X.
choose T X.

% This can fail: the logic has no closed term of type intty.
type inhabitant tp -> tm -> o.
inhabitant T X :- variable X T.
inhabitant form false.
inhabitant (T arrow U) (lam F) :- pi x\ (variable x T => inhabitant U (F x)).
inhabitant (pair T U) (mkpair X Y) :- inhabitant T X, inhabitant U Y.
