% Tells whether a term is free of logic variables. ground.native.elpi takes this
% file's place on Elpi.
%
% An engine may put off an equation about a logic variable and still say yes.
% So the checker asks this of the proof, of the formula, and of each variable
% that a proof can bring in. Then no equation is left with anything to wait for.
module ground.

type printed_before A -> o -> o.
type shows_unknown  string -> o.
type counts_through int -> int -> int -> o.

% Teyjus can look under an unfamiliar constant only by printing it. The first
% branch is a short cut for engines that number the variables of each text from
% _T1, and so give that name to Fresh only if X has none.
has_no_unknown X :-
  term_to_string (printed_before X Fresh) Text, "_T1" is substring Text (size Text - 3) 3, !.
has_no_unknown X :- term_to_string (printed_before X true) Text, not (shows_unknown Text).

% Only a variable's name starts with an underscore.
shows_unknown Text :-
  Last is size Text - 2, counts_through 0 Last Position,
  Pair is substring Text Position 2, (Pair = " _"; Pair = "(_").

counts_through Low High Low.
counts_through Low High N :- Low < High, Next is Low + 1, counts_through Next High N.
