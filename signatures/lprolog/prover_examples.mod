% Formulas that the prover proves and the checker then confirms.
module prover_examples.

accumulate core, prover.

confirmed A :- prove A P, check P A.

main :-
  % The combinator S.
  confirmed (forall form a\ forall form b\ forall form c\
    ((a imp b imp c) imp (a imp b) imp a imp c)),
  % Conjunction, written out, commutes.
  confirmed (forall form a\ forall form b\
    ((forall form c\ ((a imp b imp c) imp c)) imp (forall form c\ ((b imp a imp c) imp c)))),
  % A property that a function preserves survives two applications of it.
  confirmed (forall (intty arrow form) p\ forall (intty arrow intty) f\
    ((forall intty x\ (app intty p x imp app intty p (app intty f x))) imp
     (forall intty x\ (app intty p x imp app intty p (app intty f (app intty f x)))))),
  % Nothing determines the instance of the inner forall, so one is chosen.
  confirmed (forall form a\ forall intty i\ ((forall intty x\ a) imp a)).
