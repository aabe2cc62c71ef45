% The types, terms and proofs of higher-order logic, as in Appel and Felty,
% "Polymorphic Lemmas and Definitions in lambda Prolog and Twelf", section 2.
% A constructor carries only what its type or formula does not already show.
sig syntax.

kind tp type.
kind tm type.
kind pf type.

type form     tp.
type intty    tp.
type arrow    tp -> tp -> tp.
type pair     tp -> tp -> tp.
infixr arrow 8.

type eq       tp -> tm -> tm -> tm.
type imp      tm -> tm -> tm.
type forall   tp -> (tm -> tm) -> tm.
type false    tm.
infixr imp 7.

type lam      (tm -> tm) -> tm.
type app      tp -> tm -> tm -> tm.
type mkpair   tm -> tm -> tm.
type fst      tp -> tm -> tm.
type snd      tp -> tm -> tm.

type refl     pf.
type beta     pf.
type fstpair  pf.
type sndpair  pf.
type surjpair pf.
type congr    tp -> tm -> tm -> (tm -> tm) -> pf -> pf -> pf.
type imp_i    (pf -> pf) -> pf.
type imp_e    tm -> pf -> pf -> pf.
type forall_i (tm -> pf) -> pf.
type forall_e tp -> (tm -> tm) -> pf -> tm -> pf.
