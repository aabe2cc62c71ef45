% Clauses as data (section 3.3). Teyjus allows no real implication inside a
% term, so proofs use two arrows of their own, and this module interprets them.
module clauses.

valid_clause (A <<== B) :- valid_clause A, valid_clause B.
valid_clause (A ==>> B) :- valid_clause A, valid_clause B.

(D ==>> G) :- cl D => run_valid G.
(G <<== D) :- cl D => run_valid G.

% The last clause alone would do, but Teyjus does not reduce the arguments of
% a goal that it meets as data, and then misses clauses that match.
run_valid (pi G) :- !, pi x\ run_valid (G x).
run_valid (A, B) :- !, run_valid A, run_valid B.
run_valid (proves P A) :- !, proves P A.
run_valid (hastype X T) :- !, hastype X T.
run_valid (assump G) :- !, assump G.
run_valid G :- G.

% A valid clause can conclude nothing but these three.
proves P A :- cl Cl, backchain (proves P A) Cl.
hastype X T :- cl Cl, backchain (hastype X T) Cl.
assump G :- cl Cl, backchain (assump G) Cl.

backchain G G.
backchain G (pi D) :- backchain G (D X), has_no_unknown X.
backchain G (A, B) :- backchain G A; backchain G B.
backchain G (H <<== G1) :- backchain G H, run_valid G1.
backchain G (G1 ==>> H) :- backchain G H, run_valid G1.
