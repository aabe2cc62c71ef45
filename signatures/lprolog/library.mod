% Stored lemmas and definitions (section 5). None of this is trusted: it only
% builds proofs, and the checker never sees a stored name.
module library.

accumulate checker, renaming, applications.

% pack Proof Packed: Packed is Proof under the entries that it needs, each once.
% An entry is bound only when all that it cites is bound, so one that lies on a
% cycle never is, and a proof that needs it does not pack.
pack Proof Packed :- rename Proof Packed, !.
pack Proof Packed :-
  def_definition T Name Typing Body, unused Name,
  rename T T', rename Typing Typing', rename Body Body', !,
  (pi n\ (image Name n => image n n => pack Proof (Rest n))),
  if_cited Rest (def_pf T' Typing' Body' Rest) Packed.
pack Proof Packed :-
  def_lemma Name Inference Body, unused Name,
  rename Inference Inference', rename Body Body', !,
  (pi n\ (image Name n => image n n => pack Proof (Rest n))),
  if_cited Rest (lemma_pf Inference' Body' Rest) Packed.

% An entry cannot give a second meaning to a constant of the logic or to another entry.
type unused A -> o.
unused Name :- not (rename Name Other).

% A name with no image gets past rename only if the rest never cites it.
type if_cited (A -> pf) -> pf -> pf -> o.
if_cited Rest Wrapped Packed :- (pi n\ rename (Rest n) Packed), !.
if_cited Rest Wrapped Wrapped.

% Checks a stored lemma and all that it rests on, ahead of a trivial conclusion.
check_lem Name :-
  def_lemma Name Inference Body, !,
  pack (lemma_pf Inference Body (n\ refl)) Packed,
  check Packed (eq form false false).
