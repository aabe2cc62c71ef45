% The checker with lemmas in the Terzo style (section 3.2). A rule is an
% ordinary clause, assumed as it stands, so nothing has to interpret it.
module terzo.

accumulate core, valid, implicit.

valid_clause (A :- B) :- valid_clause A, valid_clause B.
valid_clause (A => B) :- valid_clause A, valid_clause B.

% The paper's first version runs any code at all; this one keeps the later guard.
proves (lemma_pf Inference LemmaProof Rest) C :-
  (pi n\ valid_clause (Inference n)),
  Inference LemmaProof,
  pi n\ (Inference n => proves (Rest n) C).
