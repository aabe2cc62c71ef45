sig core.
accum_sig syntax, ground.

type hastype tm -> tp -> o.
type proves  pf -> tm -> o.
type assump  o -> o.
type check   pf -> tm -> o.
