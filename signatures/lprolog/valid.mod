% The code that a proof may carry (section 3.3): no output, cut, negation or
% disjunction. The modules clauses and terzo each add their own implications.
module valid.

valid_clause (pi C) :- pi x\ valid_clause (C x).
valid_clause (A, B) :- valid_clause A, valid_clause B.
valid_clause (proves Q A).
valid_clause (hastype X T).
valid_clause (assump (proves Q A)).
