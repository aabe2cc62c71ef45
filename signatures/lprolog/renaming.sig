sig renaming.
accum_sig checker.

% image H K: the head H is to become K. Only assumed, never stated.
type image  A -> A -> o.
type rename A -> A -> o.
type rename_application A -> A -> o.
