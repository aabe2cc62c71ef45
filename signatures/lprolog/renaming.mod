% Copies a term, replacing each head by its image. It fails on a head that is
% not the checker's own and has no image, so it is also a test of scope.
module renaming.

rename F G :- is_function F, !, pi x\ (image x x => rename (F x) (G x)).

rename form form.
rename intty intty.
rename (T arrow U) (T' arrow U') :- rename T T', rename U U'.
rename (pair T U) (pair T' U') :- rename T T', rename U U'.

rename (eq T X Y) (eq T' X' Y') :- rename T T', rename X X', rename Y Y'.
rename (A imp B) (A' imp B') :- rename A A', rename B B'.
rename (forall T A) (forall T' A') :- rename T T', rename A A'.
rename false false.
rename (lam F) (lam F') :- rename F F'.
rename (app T F X) (app T' F' X') :- rename T T', rename F F', rename X X'.
rename (mkpair X Y) (mkpair X' Y') :- rename X X', rename Y Y'.
rename (fst T X) (fst T' X') :- rename T T', rename X X'.
rename (snd T X) (snd T' X') :- rename T T', rename X X'.

rename refl refl.
rename beta beta.
rename fstpair fstpair.
rename sndpair sndpair.
rename surjpair surjpair.
rename (congr T X Z H P Q) (congr T' X' Z' H' P' Q') :-
  rename T T', rename X X', rename Z Z', rename H H', rename P P', rename Q Q'.
rename (imp_i Q) (imp_i Q') :- rename Q Q'.
rename (imp_e A P Q) (imp_e A' P' Q') :- rename A A', rename P P', rename Q Q'.
rename (forall_i Q) (forall_i Q') :- rename Q Q'.
rename (forall_e T A Q X) (forall_e T' A' Q' X') :-
  rename T T', rename A A', rename Q Q', rename X X'.

rename (lemma_pf I L R) (lemma_pf I' L' R') :- rename I I', rename L L', rename R R'.
rename (def_pf T I B R) (def_pf T' I' B' R') :-
  rename T T', rename I I', rename B B', rename R R'.
rename def def.
rename (elam Q) (elam Q') :- rename Q Q'.
rename (extract A P) (extract A' P') :- rename A A', rename P P'.
rename (extractGoal G P) (extractGoal G' P') :- rename G G', rename P P'.

rename (pi C) (pi C') :- rename C C'.
rename (A, B) (A', B') :- rename A A', rename B B'.
rename (A <<== B) (A' <<== B') :- rename A A', rename B B'.
rename (A ==>> B) (A' ==>> B') :- rename A A', rename B B'.
rename (proves P A) (proves P' A') :- rename P P', rename A A'.
rename (hastype X T) (hastype X' T') :- rename X X', rename T T'.
rename (assump G) (assump G') :- rename G G'.

rename M N :- rename_application M N.
