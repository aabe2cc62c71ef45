% Two theorems of section 3, for the full interpreter.
module interpreter_theorems.

accumulate interpreter.

thm_simple :-
  check (forall_i i\ forall_i j\ imp_i q\ congr intty i j (z\ eq intty j z) q refl)
        (forall intty i\ forall intty j\ (eq intty i j imp eq intty j i)).

thm_symmtrans :-
  check
    (lemma_pf
       (symm\ all t\ all a\ all b\ all p\
          (proves (symm p) (eq t a b) <<== hastype a t ^^ hastype b t ^^ proves p (eq t b a)))
       (p\ elam t\ elam a\ elam b\ extract (eq t a b) (congr t b a (z\ eq t a z) p refl))
       symm\
     lemma_pf
       (trans\ all t\ all a\ all b\ all c\ all q1\ all q2\
          (proves (trans c q1 q2) (eq t a b) <<==
             hastype a t ^^ hastype b t ^^ hastype c t ^^
             proves q1 (eq t a c) ^^ proves q2 (eq t c b)))
       (c\ q1\ q2\ elam t\ elam a\ elam b\
          extract (eq t a b) (congr t b c (z\ eq t a z) (symm q2) q1))
       trans\
     forall_i i\ forall_i j\ forall_i k\ imp_i q1\ imp_i q2\ trans j (symm q1) q2)
    (forall intty i\ forall intty j\ forall intty k\
       (eq intty j i imp eq intty j k imp eq intty i k)).

main :- thm_simple, thm_symmtrans.
