% The theorems of sections 3 and 4, each one proof term that carries its own
% lemmas and definitions. Capitalised names only abbreviate parts of the text.
module theorems.

accumulate checker, common_lemmas.

% Section 3: lemmas.

thm_simple :-
  check (forall_i i\ forall_i j\ imp_i q\ congr intty i j (z\ eq intty j z) q refl)
        (forall intty i\ forall intty j\ (eq intty i j imp eq intty j i)).

thm_symm :-
  check
    (lemma_pf
       (symm\ pi t\ pi a\ pi b\ pi p\
          (proves (symm t a b p) (eq t a b) <<==
             hastype a t, hastype b t, proves p (eq t b a)))
       (t\ a\ b\ p\ congr t b a (z\ eq t a z) p refl)
       (symm\ forall_i i\ forall_i j\ imp_i q\ symm intty j i q))
    (forall intty i\ forall intty j\ (eq intty i j imp eq intty j i)).

thm_symma :- symm_lemma WithSymm,
  check (WithSymm symm\ forall_i i\ forall_i j\ imp_i q\ symm q)
        (forall intty i\ forall intty j\ (eq intty i j imp eq intty j i)).

thm_symmtrans :- symm_lemma WithSymm, trans_lemma WithTrans,
  check
    (WithSymm symm\ WithTrans symm trans\
       forall_i i\ forall_i j\ forall_i k\ imp_i q1\ imp_i q2\ trans j (symm q1) q2)
    (forall intty i\ forall intty j\ forall intty k\
       (eq intty j i imp eq intty j k imp eq intty i k)).

% symm at two types. The paper stops after poly2; this conclusion needs both lemmas.
thm_compose :- symm_lemma WithSymm,
  Fun = (intty arrow intty),
  Flip = (f\ g\ (eq Fun f g imp eq Fun g f)),
  Fixed = (f\ x\ (eq intty (app intty f x) x imp eq intty x (app intty f x))),
  check
    (WithSymm symm\
     lemma_pf (poly1\ proves poly1 (forall Fun f\ forall Fun g\ Flip f g))
              (forall_i f\ forall_i g\ imp_i q\ symm q) poly1\
     lemma_pf (poly2\ proves poly2 (forall Fun f\ forall intty x\ Fixed f x))
              (forall_i f\ forall_i x\ imp_i q\ symm q) poly2\
     forall_i f\ forall_i g\ forall_i x\ imp_i same\ imp_i fixed\
       congr Fun g f (h\ eq intty x (app intty h x))
         (imp_e (eq Fun f g)
            (forall_e Fun (k\ Flip f k) (forall_e Fun (h\ forall Fun k\ Flip h k) poly1 f) g)
            same)
         (imp_e (eq intty (app intty f x) x)
            (forall_e intty (y\ Fixed f y)
               (forall_e Fun (h\ forall intty y\ Fixed h y) poly2 f) x)
            fixed))
    (forall Fun f\ forall Fun g\ forall intty x\
       (eq Fun f g imp eq intty (app intty f x) x imp eq intty x (app intty g x))).

% extractGoal looks up what an assumption says, so the proof need not repeat it.
by_extract_goal :-
  check (forall_i a\ forall_i b\ imp_i p\ imp_i f\
           elam said\ extractGoal (assump (proves p said)) (imp_e said f p))
        (forall form a\ forall form b\ (a imp (a imp b) imp b)).

% Section 4: definitions.

% The body of assoc, and its typing rule.
assoc_text
  (f\ t\ forall t x\ forall t y\ forall t z\ eq t (f x (f y z)) (f (f x y) z))
  (assoc\ pi f\ pi t\
     (hastype (assoc f t) form <<==
        pi x\ pi y\ (hastype x t ==>> hastype y t ==>> hastype (f x y) t))).

% A lemma need not be about proofs: this one is the typing rule alone.
typing_lemma :- assoc_text Law Typing,
  Typing Law,
  check (lemma_pf Typing Law assoc\
           imp_e (assoc (x\ y\ x) intty imp assoc (x\ y\ x) intty) (imp_i p\ refl) (imp_i p\ p))
        (eq form false false).

% Four terms can be reassociated, for any type and any operation on it. Define is
% the way to bring in assoc: it passes on the name and a proof of its equation.
reassociation Define :-
  symm_lemma WithSymm, trans_lemma WithTrans, def_i_lemma WithFold, def_e_lemma WithUnfold,
  assoc_text Law Typing,
  pi f\ pi t\
    ((pi x\ pi y\ (hastype (f x y) t :- hastype x t, hastype y t)) =>
     check
       (WithSymm symm\ WithTrans symm trans\ WithFold def_i\ WithUnfold def_e\
        Define assoc\ meaning\
        lemma_pf
          (assoc_inst\ pi g\ pi u\ pi a\ pi b\ pi c\ pi q\
             (proves (assoc_inst g q) (eq u (g a (g b c)) (g (g a b) c)) <<==
                hastype a u, hastype b u, hastype c u,
                (pi x\ pi y\ (hastype x u ==>> hastype y u ==>> hastype (g x y) u)),
                proves q (assoc g u)))
          (g\ q\ elam u\ elam a\ elam b\ elam c\
             extract (eq u (g a (g b c)) (g (g a b) c))
               (forall_e u (z\ eq u (g a (g b z)) (g (g a b) z))
                  (forall_e u (y\ forall u z\ eq u (g a (g y z)) (g (g a y) z))
                     (forall_e u (x\ forall u y\ forall u z\ eq u (g x (g y z)) (g (g x y) z))
                        (def_e form (assoc g u) (Law g u) (x\ x) meaning q) a) b) c))
          assoc_inst\
        imp_i q1\ forall_i a\
          imp_e (assoc f t)
            (imp_i q2\ trans (f (f a a) (f a a)) (assoc_inst f q2) (assoc_inst f q2))
            (def_i form (assoc f t) (Law f t) (x\ x) meaning q1))
       (Law f t imp (forall t a\ eq t (f a (f a (f a a))) (f (f (f a a) a) a)))).

thm_def :- assoc_text Law Typing,
  reassociation (rest\ def_pf form Typing Law assoc\ rest assoc def).

% Without def_pf: a lemma made for this one definition (section 4.3).
thm_altdef :- assoc_text Law Typing,
  reassociation (rest\
    lemma_pf
      (define_assoc\ pi k\ pi b\
         (proves (define_assoc k) b <<==
            pi d\ pi q\
              ((pi f\ pi t\ proves q (eq form (d f t) (Law f t))) ==>>
               Typing d ==>> proves (k d q) b)))
      (k\ k Law refl)
      (define_assoc\ define_assoc rest)).

% Without def_pf: one lemma for every definition that is a single term (section 4.4).
% Unfolding assoc leaves a lam applied to f, hence the steps by beta.
thm_newdef :-
  symm_lemma WithSymm, trans_lemma WithTrans, def_i_lemma WithFold, def_e_lemma WithUnfold,
  Op = (intty arrow intty arrow intty),
  Ap = (f\ x\ y\ app intty (app intty f x) y),
  Case = (f\ x\ y\ z\ eq intty (Ap f x (Ap f y z)) (Ap f (Ap f x y) z)),
  Law = (f\ forall intty x\ forall intty y\ forall intty z\ Case f x y z),
  pi f\
    (hastype f Op =>
     check
       (WithSymm symm\ WithTrans symm trans\ WithFold def_i\ WithUnfold def_e\
        lemma_pf
          (define\ pi t\ pi body\ pi k\ pi b\
             (proves (define t body k) b <<==
                hastype body t,
                pi d\ pi q\ (hastype d t ==>> proves q (eq t d body) ==>> proves (k d q) b)))
          (t\ body\ k\ k body refl)
          define\
        define (Op arrow form) (lam Law) assoc\ meaning\
        lemma_pf
          (assoc_inst\ pi g\ pi a\ pi b\ pi c\ pi q\
             (proves (assoc_inst q) (Case g a b c) <<==
                hastype g Op, hastype a intty, hastype b intty, hastype c intty,
                proves q (app Op assoc g)))
          (q\ elam g\ elam a\ elam b\ elam c\
             extract (Case g a b c)
               (forall_e intty (z\ Case g a b z)
                  (forall_e intty (y\ forall intty z\ Case g a y z)
                     (forall_e intty (x\ forall intty y\ forall intty z\ Case g x y z)
                        (congr form (Law g) (app Op (lam Law) g) (x\ x) (symm beta)
                           (def_e (Op arrow form) assoc (lam Law) (p\ app Op p g) meaning q))
                        a) b) c))
          assoc_inst\
        imp_i q1\ forall_i a\
          imp_e (app Op assoc f)
            (imp_i q2\ trans (Ap f (Ap f a a) (Ap f a a)) (assoc_inst q2) (assoc_inst q2))
            (def_i (Op arrow form) assoc (lam Law) (p\ app Op p f) meaning
               (congr form (app Op (lam Law) f) (Law f) (x\ x) beta q1)))
       (Law f imp
          (forall intty a\ eq intty (Ap f a (Ap f a (Ap f a a))) (Ap f (Ap f (Ap f a a) a) a)))).

% Conjunction defined, its rules proved, and both used to show a imp b imp a.
conjunction :- def_i_lemma WithFold, def_e_lemma WithUnfold,
  Body = (a\ b\ forall form c\ ((a imp b imp c) imp c)),
  check
    (WithFold def_i\ WithUnfold def_e\
     def_pf form
       (and\ pi a\ pi b\ (hastype (and a b) form <<== hastype a form, hastype b form))
       Body and\
     lemma_pf
       (and_i\ pi a\ pi b\ pi p\ pi q\
          (proves (and_i p q) (and a b) <<==
             hastype a form, hastype b form, proves p a, proves q b))
       (p\ q\ elam a\ elam b\ extract (and a b)
          (def_i form (and a b) (Body a b) (x\ x) def
             (forall_i c\ imp_i use\ imp_e b (imp_e a use p) q)))
       and_i\
     lemma_pf
       (and_e\ pi a\ pi b\ pi p\
          (proves (and_e b p) a <<== hastype a form, hastype b form, proves p (and a b)))
       (b\ p\ elam a\ extract a
          (imp_e (a imp b imp a)
             (forall_e form (c\ ((a imp b imp c) imp c))
                (def_e form (and a b) (Body a b) (x\ x) def p) a)
             (imp_i x\ imp_i y\ x)))
       and_e\
     forall_i a\ forall_i b\ imp_i p\ imp_i q\ and_e b (and_i p q))
    (forall form a\ forall form b\ (a imp b imp a)).

% Polymorphism without parametricity, on which def_to_eqclause depends.
arity F N :- is_function F, !, (pi x\ arity (F x) M), N is M + 1.
arity X 0.

% Teyjus can lose the value of a bare Law in a last goal.
arities :- arity false 0, assoc_text Law Typing, arity (f\ Law f) 2.

main :-
  thm_simple, thm_symm, thm_symma, thm_symmtrans, thm_compose, by_extract_goal,
  typing_lemma, thm_def, thm_altdef, thm_newdef, conjunction, arities.
