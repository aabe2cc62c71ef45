% The four lemmas that the paper's theorems share and print as "...". They are
% text to put in a proof, and are checked there: nothing here is trusted.
module common_lemmas.

symm_lemma (rest\
  lemma_pf
    (symm\ pi t\ pi a\ pi b\ pi p\
       (proves (symm p) (eq t a b) <<== hastype a t, hastype b t, proves p (eq t b a)))
    (p\ elam t\ elam a\ elam b\ extract (eq t a b) (congr t b a (z\ eq t a z) p refl))
    rest).

trans_lemma (symm\ rest\
  lemma_pf
    (trans\ pi t\ pi a\ pi b\ pi c\ pi q1\ pi q2\
       (proves (trans c q1 q2) (eq t a b) <<==
          hastype a t, hastype b t, hastype c t,
          proves q1 (eq t a c), proves q2 (eq t c b)))
    (c\ q1\ q2\ elam t\ elam a\ elam b\
       extract (eq t a b) (congr t b c (z\ eq t a z) (symm q2) q1))
    rest).

% Folding and unfolding a definition (section 4.2). Since congr checks its
% context, both need a premise about p that the paper does not have.

def_i_lemma (rest\
  lemma_pf
    (def_i\ pi t\ pi n\ pi b\ pi p\ pi q1\ pi q2\
       (proves (def_i t n b p q1 q2) (p n) <<==
          proves q1 (eq t n b), hastype n t, hastype b t,
          (pi x\ (hastype x t ==>> hastype (p x) form)),
          proves q2 (p b)))
    (t\ n\ b\ p\ q1\ q2\ congr t n b p q1 q2)
    rest).

def_e_lemma (rest\
  lemma_pf
    (def_e\ pi t\ pi n\ pi b\ pi p\ pi q1\ pi q2\
       (proves (def_e t n b p q1 q2) (p b) <<==
          proves q1 (eq t n b), hastype n t, hastype b t,
          (pi x\ (hastype x t ==>> hastype (p x) form)),
          proves q2 (p n)))
    (t\ n\ b\ p\ q1\ q2\ congr t b n p (congr t n b (z\ eq t b z) q1 refl) q2)
    rest).
