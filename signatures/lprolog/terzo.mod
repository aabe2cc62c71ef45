% The checker with lemmas in the Terzo style (section 3.2). A rule is an
% ordinary clause, which the engine assumes, so nothing has to interpret it.
module terzo.

accumulate core, valid, implicit.

valid_clause (A :- B) :- valid_clause A, valid_clause B.
valid_clause (A => B) :- valid_clause A, valid_clause B.

% The paper's first version runs any code at all; this one keeps the later guard.
proves (lemma_pf Inference LemmaProof Rest) C :-
  (pi n\ valid_clause (Inference n)),
  run_valid (Inference LemmaProof),
  pi n\ (guarded_clause (Inference n) true (Rule n), (Rule n => proves (Rest n) C)).

run_valid G :- guarded_goal G Guarded, Guarded.

% The engine makes the variables of an assumed clause, out of the checker's
% sight. So each such clause gains last premises, that they all got values.
type guarded_goal   o -> o -> o.
type guarded_clause o -> o -> o -> o.

guarded_goal (pi G) (pi G') :- !, pi x\ guarded_goal (G x) (G' x).
guarded_goal (A, B) (A', B') :- !, guarded_goal A A', guarded_goal B B'.
guarded_goal (G :- D) Guarded :- !, guarded_goal (D => G) Guarded.
guarded_goal (D => G) (D' => G') :- !, guarded_clause D true D', guarded_goal G G'.
guarded_goal G G.

guarded_clause (pi D) Last (pi D') :- !,
  pi x\ guarded_clause (D x) (Last, has_no_unknown x) (D' x).
guarded_clause (A, B) Last (A', B') :- !, guarded_clause A Last A', guarded_clause B Last B'.
guarded_clause (D :- G) Last D' :- !, guarded_clause (G => D) Last D'.
guarded_clause (G => D) Last D' :- !, guarded_goal G G', guarded_clause D (G', Last) D'.
guarded_clause Head Last (Head :- Last).
