% The rules of the core logic (section 2).
module core.

accumulate ground.

% The way in. Every rule of proves takes its formula to be well typed, and in
% turn passes only well-typed formulas to its premises.
check P A :- has_no_unknown P, has_no_unknown A, hastype A form, proves P A.

hastype (eq T X Y) form :- hastype X T, hastype Y T.
hastype (A imp B) form :- hastype A form, hastype B form.
hastype (forall T A) form :- pi x\ (hastype x T => hastype (A x) form).
hastype false form.
hastype (lam F) (T1 arrow T2) :- pi x\ (hastype x T1 => hastype (F x) T2).
hastype (app T1 F X) T2 :- hastype F (T1 arrow T2), hastype X T1.
hastype (mkpair X Y) (pair T1 T2) :- hastype X T1, hastype Y T2.
hastype (fst T2 X) T1 :- hastype X (pair T1 T2).
hastype (snd T1 X) T2 :- hastype X (pair T1 T2).

proves Q A :- assump (proves Q A).

proves refl (eq T X X).
proves beta (eq T2 (app T1 (lam F) X) (F X)).
proves fstpair (eq T1 (fst T2 (mkpair X Y)) X).
proves sndpair (eq T2 (snd T1 (mkpair X Y)) Y).
proves surjpair (eq (pair T1 T2) (mkpair (fst T2 Z) (snd T1 Z)) Z).

% The paper does not check H. It must: a lam has many types, so H X can be a
% formula although H uses its argument at a type other than T.
proves (congr T X Z H P1 P2) (H X) :-
  hastype X T, hastype Z T,
  (pi x\ (hastype x T => hastype (H x) form)),
  proves P1 (eq T X Z), proves P2 (H Z).

proves (imp_i Q) (A imp B) :- pi p\ (assump (proves p A) => proves (Q p) B).
proves (imp_e A Q1 Q2) B :- hastype A form, proves Q1 (A imp B), proves Q2 A.

proves (forall_i Q) (forall T A) :- pi y\ (hastype y T => proves (Q y) (A y)).
proves (forall_e T A Q X) (A X) :-
  (pi x\ (hastype x T => hastype (A x) form)),
  hastype X T, proves Q (forall T A).
