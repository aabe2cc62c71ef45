% Arguments that a proof leaves out (section 3.4): elam names an unknown, and
% extract or extractGoal finds it in the formula or by running a goal.
module implicit.

proves (elam Q) A :- proves (Q Unknown) A, has_no_unknown Unknown.
proves (extract A P) A :- proves P A.
proves (extractGoal G P) A :- valid_clause G, run_valid G, proves P A.
