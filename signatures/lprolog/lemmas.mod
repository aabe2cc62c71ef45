% Lemmas inside proofs, in the Teyjus style (section 3.3).
module lemmas.

% The rule is first run as a goal about its proof, and only then assumed about
% a fresh name. So a lemma cannot cite itself.
proves (lemma_pf Inference LemmaProof Rest) C :-
  (pi n\ valid_clause (Inference n)),
  run_valid (Inference LemmaProof),
  pi n\ (cl (Inference n) => proves (Rest n) C).
