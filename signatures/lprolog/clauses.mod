% Clauses as data (section 3.3). Teyjus allows no real implication inside a
% term, so proofs use two arrows of their own, and this module interprets them.
module clauses.

valid_clause (A <<== B) :- valid_clause A, valid_clause B.
valid_clause (A ==>> B) :- valid_clause A, valid_clause B.

(D ==>> G) :- cl D => G.
(G <<== D) :- cl D => G.

% A valid clause can conclude nothing but these three.
proves P A :- cl Cl, backchain (proves P A) Cl.
hastype X T :- cl Cl, backchain (hastype X T) Cl.
assump G :- cl Cl, backchain (assump G) Cl.

backchain G G.
backchain G (pi D) :- backchain G (D X).
backchain G (A, B) :- backchain G A; backchain G B.
backchain G (H <<== G1) :- backchain G H, G1.
backchain G (G1 ==>> H) :- backchain G H, G1.
