sig ground.

type has_no_unknown A -> o.
