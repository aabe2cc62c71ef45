sig prover_examples.
accum_sig prover.

type confirmed tm -> o.
type main o.
