% A tactic prover for the logic of ../hol. It only proposes proofs, so nothing here has to be trusted.
% `hol` is that folder as a library: lfkit translate --library --level compact signatures/hol -o hol.mod
% Of the library's lemmas it cites only the rules for the connectives and for membership.

module tactics.
accumulate hol.

% A goal asks for proofs. In `from Hyps A Proof`, Proof is to prove the formula A from the hypotheses.

kind hyp, goal type.
type by pf -> tm -> hyp.
type from list hyp -> tm -> pf -> goal.
type done goal.
type both goal -> goal -> goal.
type for_term (tm -> goal) -> goal.
type for_proof (pf -> goal) -> goal.

% A tactic relates a goal to what is left of it.

typeabbrev tactic goal -> goal -> o.

% prove Tactic Goal takes apart a goal that `lfkit translate --goal` has printed.

type prove tactic -> o -> o.
type enter tactic -> list hyp -> o -> o.
prove T G :- enter T nil G.
enter T Hs (pi G) :- !, pi x\ enter T Hs (G x).
enter T Hs (is_pf P A => G) :- !, enter T (by P A :: Hs) G.
enter T Hs (_ => G) :- !, enter T Hs G.
enter T Hs (is_pf P A) :- T (from Hs A P) Rest, finished Rest.

type finished goal -> o.
finished done.
finished (both G1 G2) :- finished G1, finished G2.
finished (for_term G) :- pi x\ finished (G x).
finished (for_proof G) :- pi p\ finished (G p).

% Tacticals. `repeat` commits to the first way in which its tactic applies.

type then, orelse tactic -> tactic -> tactic.
infixr then 142.
infixr orelse 143.
type each, repeat, complete tactic -> tactic.
(T1 then T2) G Rest :- T1 G G1, each T2 G1 Rest.
(T1 orelse T2) G Rest :- T1 G Rest ; T2 G Rest.
repeat T G Rest :- T G G1, !, each (repeat T) G1 Rest.
repeat _ G G.
complete T G done :- T G Rest, finished Rest.

each _ done done.
each T (from Hs A P) Rest :- T (from Hs A P) Rest.
each T (both G1 G2) (both R1 R2) :- each T G1 R1, each T G2 R2.
each T (for_term G) (for_term R) :- pi x\ each T (G x) (R x).
each T (for_proof G) (for_proof R) :- pi p\ each T (G p) (R p).

% Goals come with their definitions unfolded, so `def_tm` is run backwards to see the connective.

type shape tm -> tm -> o.
shape F S :- (S = (_ and _) ; S = (_ or _) ; S = exists _ _ ; S = absurd), def_tm S F, !.
shape F F.

% intro applies the one rule that can prove the formula. left, right and witness make a choice.

type intro, left, right tactic.
type witness tm -> tactic.
type intro_for tm -> list hyp -> pf -> goal -> o.
intro (from Hs F P) Rest :- shape F S, !, intro_for S Hs P Rest.
intro_for (A imp B) Hs (imp_i P) (for_proof a\ from (by a A :: Hs) B (P a)).
intro_for (forall _ A) Hs (forall_i P) (for_term x\ from Hs (A x) (P x)).
intro_for (A and B) Hs (and_i P Q) (both (from Hs A P) (from Hs B Q)).
intro_for (app _ S X) Hs (in_i P) (from Hs (A X) P) :- is_set S A.
left (from Hs F (or_i1 P)) (from Hs A P) :- def_tm (A or _) F.
right (from Hs F (or_i2 P)) (from Hs B P) :- def_tm (_ or B) F.
witness X (from Hs F (exists_i X P)) (from Hs (A X) P) :- def_tm (exists _ A) F.

% An unknown set must not be guessed to be a comprehension.
type is_set tm -> (tm -> tm) -> o.
is_set S A :- not (S = unknown), S = lam A.

% elim replaces a hypothesis by its parts, or by its cases.

type elim tactic.
type elim_for tm -> pf -> goal -> goal -> o.
elim (from Hs C P) Rest :- pick (by H F) Hs Others, shape F S, elim_for S H (from Others C P) Rest.
elim_for absurd H (from _ _ (absurd_e H)) done.
elim_for (A and B) H (from Hs C P) (from (by (and_e1 B H) A :: by (and_e2 A H) B :: Hs) C P).
elim_for (A or B) H (from Hs C (or_e A B H P Q))
  (both (for_proof a\ from (by a A :: Hs) C (P a)) (for_proof b\ from (by b B :: Hs) C (Q b))).
elim_for (exists T A) H (from Hs C (exists_e T A H P))
  (for_term x\ for_proof a\ from (by a (A x) :: Hs) C (P x a)).
elim_for (app T S X) H (from Hs C P) (from (by (in_e T X A H) (A X) :: Hs) C P) :- is_set S A.

type pick A -> list A -> list A -> o.
pick X (X :: Xs) Xs.
pick X (Y :: Xs) (Y :: Ys) :- pick X Xs Ys.

% apply uses a hypothesis as a rule, and leaves its premises. Unification finds its instance.

type assumption, apply tactic.
type follow pf -> tm -> goal -> goal -> o.
type follow_for tm -> pf -> goal -> goal -> o.
assumption (from Hs A P) done :- pick (by P A) Hs _.
assumption (from _ (eq _ X X) refl) done.
apply (from Hs C P) Rest :- pick (by H F) Hs _, follow H F (from Hs C P) Rest.

follow H C (from _ C H) done.
follow H F G Rest :- shape F S, follow_for S H G Rest.
follow_for (A imp B) H (from Hs C P) (both Rest (from Hs A Q)) :- follow (imp_e A H Q) B (from Hs C P) Rest.
follow_for (forall T A) H G Rest :- follow (forall_e T A H X) (A X) G Rest.
follow_for (A and B) H G Rest :- follow (and_e1 B H) A G Rest ; follow (and_e2 A H) B G Rest.
follow_for S H G Rest :- (S = absurd ; S = (_ or _) ; S = exists _ _ ; S = app _ _ _), elim_for S H G Rest.

% auto does all that needs no choice, and then makes up to six choices on each branch, as few as it can.

type auto, guess tactic.
type search int -> tactic.
auto G Rest :- pick N [0, 1, 2, 3, 4, 5, 6] _, search N G Rest, !.
search N G Rest :-
  M is N - 1,
  complete (repeat (intro orelse elim) then assumption orelse (deeper N then guess then search M)) G Rest.
guess G Rest :- apply G Rest ; left G Rest ; right G Rest ; witness _ G Rest.

type deeper int -> tactic.
deeper N G G :- N > 0.
