% Arguments that a proof leaves out (section 3.4): elam names an unknown, and
% extract or extractGoal finds it in the formula or by running a goal.
%
% An unknown can give rise to an equation that the engine postpones. An answer
% that still has such an equation is not a proof.
module implicit.

proves (elam Q) A :- proves (Q Unknown) A.
proves (extract A P) A :- proves P A.
proves (extractGoal G P) A :- valid_clause G, G, proves P A.
