% A small stored library (section 5), checked lemma by lemma and then packed.
module stored.

accumulate library.

def_lemma symm
  (n\ pi t\ pi a\ pi b\ pi p\
     (proves (n p) (eq t a b) <<== hastype a t, hastype b t, proves p (eq t b a)))
  (p\ elam t\ elam a\ elam b\ extract (eq t a b) (congr t b a (z\ eq t a z) p refl)).

def_lemma trans
  (n\ pi t\ pi a\ pi b\ pi c\ pi q1\ pi q2\
     (proves (n c q1 q2) (eq t a b) <<==
        hastype a t, hastype b t, hastype c t, proves q1 (eq t a c), proves q2 (eq t c b)))
  (c\ q1\ q2\ elam t\ elam a\ elam b\
     extract (eq t a b) (congr t b c (z\ eq t a z) (symm q2) q1)).

def_definition form assoc
  (n\ pi f\ pi t\
     (hastype (n f t) form <<==
        pi x\ pi y\ (hastype x t ==>> hastype y t ==>> hastype (f x y) t)))
  (f\ t\ forall t x\ forall t y\ forall t z\ eq t (f x (f y z)) (f (f x y) z)).

% The operation that returns its first argument is associative at every type.
def_lemma first_assoc
  (n\ pi t\ proves n (assoc (x\ y\ x) t))
  (elam t\ extract (assoc (x\ y\ x) t)
     (congr form (assoc (x\ y\ x) t) (forall t x\ forall t y\ forall t z\ eq t x x) (a\ a) def
        (forall_i x\ forall_i y\ forall_i z\ refl))).

packed_symmtrans Packed :-
  pack (forall_i i\ forall_i j\ forall_i k\ imp_i q1\ imp_i q2\ trans j (symm q1) q2) Packed,
  check Packed
    (forall intty i\ forall intty j\ forall intty k\
       (eq intty j i imp eq intty j k imp eq intty i k)).

main :- check_lem symm, check_lem trans, check_lem first_assoc, packed_symmtrans Packed.
