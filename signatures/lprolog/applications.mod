% Renames a variable or a stored name applied to any number of arguments.
% applications.native.elpi takes this file's place on Elpi.
module applications.

rename_application M N :- image H K, spine H K M N, !.

% Applies H to unknowns until it has the type of M; its own type bounds the search.
type spine A -> A -> B -> B -> o.
spine M N M N.
spine H K M N :- spine (H X) (K Y) M N, rename X Y.
