sig interpreter.
accum_sig syntax, ground.

kind goal type.

type ==>> goal -> goal -> goal.
type <<== goal -> goal -> goal.
type ^^   goal -> goal -> goal.
type all  (A -> goal) -> goal.
infixr ==>> 4.
infixl <<== 0.
infixl ^^ 3.

type hastype      tm -> tp -> goal.
type proves       pf -> tm -> goal.
type assump       goal -> goal.
type valid_clause goal -> goal.
type determined   A -> goal.

type lemma_pf    (A -> goal) -> A -> (A -> pf) -> pf.
type elam        (A -> pf) -> pf.
type extract     tm -> pf -> pf.
type extractGoal goal -> pf -> pf.

type cl        goal -> o.
type backchain goal -> goal -> o.
type solveg    goal -> o.
type check     pf -> tm -> o.
