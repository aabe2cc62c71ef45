% Definitions inside proofs (section 4.2).
module definitions.

% The clause by which def proves that the name equals the body, at all arguments.
def_to_eqclause T Name Body (pi Clause) :- is_function Body, !,
  pi x\ def_to_eqclause T (Name x) (Body x) (Clause x).
def_to_eqclause T Name Body (proves def (eq T Name Body)).

% The name is made after the body is given, so no definition is recursive.
proves (def_pf T TypeInf Body Rest) C :-
  pi n\ (valid_clause (TypeInf n),
         run_valid (TypeInf Body),
         def_to_eqclause T n Body (Equation n),
         (cl (TypeInf n) => cl (Equation n) => proves (Rest n) C)).
