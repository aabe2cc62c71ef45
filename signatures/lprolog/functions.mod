% Tells functions from other terms. functions.native.elpi takes this file's place on Elpi.
module functions.

% The clause has a function type, so it applies only at such a type.
is_function (F : A -> B).
