% The examples of sections 3.1 and 3.2, with real clauses inside terms.
module terzo_theorems.

accumulate terzo.

% A derived rule is checked by running it as a goal.
symm_as_goal :-
  pi t\ pi a\ pi b\ pi p\
    ((hastype a t, hastype b t, proves p (eq t b a)) =>
       proves (congr t b a (z\ eq t a z) p refl) (eq t a b)).

% The same goal, put together at run time from a rule and its proof.
proves_its_lemma (lemma_pf Inference Proof Rest) :- Query = (Inference Proof), Query.

symm_abstracted :-
  proves_its_lemma
    (lemma_pf
       (symm\ pi t\ pi a\ pi b\ pi p\
          (proves (symm t a b p) (eq t a b) :-
             hastype a t, hastype b t, proves p (eq t b a)))
       (t\ a\ b\ p\ congr t b a (z\ eq t a z) p refl)
       (symm\ refl)).

thm_symm :-
  check
    (lemma_pf
       (symm\ pi t\ pi a\ pi b\ pi p\
          (proves (symm t a b p) (eq t a b) :-
             hastype a t, hastype b t, proves p (eq t b a)))
       (t\ a\ b\ p\ congr t b a (z\ eq t a z) p refl)
       (symm\ forall_i i\ forall_i j\ imp_i q\ symm intty j i q))
    (forall intty i\ forall intty j\ (eq intty i j imp eq intty j i)).

main :- symm_as_goal, symm_abstracted, thm_symm.
