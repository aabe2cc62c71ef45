sig functions.

type is_function A -> o.
