sig implicit.
accum_sig valid.

type elam        (A -> pf) -> pf.
type extract     tm -> pf -> pf.
type extractGoal o -> pf -> pf.
