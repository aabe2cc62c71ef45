sig stored.
accum_sig library.

type symm pf -> pf.
type trans tm -> pf -> pf -> pf.
type assoc (tm -> tm -> tm) -> tp -> tm.
type first_assoc pf.
type packed_symmtrans pf -> o.
type main o.
