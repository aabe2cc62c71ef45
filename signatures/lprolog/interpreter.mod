% The checker for a language with no formulas inside terms (appendix A). Rules
% and lemmas alike are data of type goal, and solveg runs them.
module interpreter.

accumulate ground.

check P A :- has_no_unknown P, has_no_unknown A, solveg (hastype A form ^^ proves P A).

solveg (all G) :- pi x\ solveg (G x).
solveg (G1 ^^ G2) :- solveg G1, solveg G2.
solveg (D ==>> G) :- cl D => solveg G.
solveg (G <<== D) :- cl D => solveg G.
solveg (determined X) :- has_no_unknown X.
solveg G :- cl D, backchain G D.

backchain G G.
backchain G (all D) :- backchain G (D X), has_no_unknown X.
backchain G (A ^^ B) :- backchain G A; backchain G B.
backchain G (H <<== G1) :- backchain G H, solveg G1.
backchain G (G1 ==>> H) :- backchain G H, solveg G1.

% The core logic.

cl (hastype (eq T X Y) form <<== hastype X T ^^ hastype Y T).
cl (hastype (A imp B) form <<== hastype A form ^^ hastype B form).
cl (hastype (forall T A) form <<== all x\ (hastype x T ==>> hastype (A x) form)).
cl (hastype false form).
cl (hastype (lam F) (T1 arrow T2) <<== all x\ (hastype x T1 ==>> hastype (F x) T2)).
cl (hastype (app T1 F X) T2 <<== hastype F (T1 arrow T2) ^^ hastype X T1).
cl (hastype (mkpair X Y) (pair T1 T2) <<== hastype X T1 ^^ hastype Y T2).
cl (hastype (fst T2 X) T1 <<== hastype X (pair T1 T2)).
cl (hastype (snd T1 X) T2 <<== hastype X (pair T1 T2)).

cl (proves Q A <<== assump (proves Q A)).
cl (proves refl (eq T X X)).
cl (proves beta (eq T2 (app T1 (lam F) X) (F X))).
cl (proves fstpair (eq T1 (fst T2 (mkpair X Y)) X)).
cl (proves sndpair (eq T2 (snd T1 (mkpair X Y)) Y)).
cl (proves surjpair (eq (pair T1 T2) (mkpair (fst T2 Z) (snd T1 Z)) Z)).
cl (proves (congr T X Z H P1 P2) (H X) <<==
      hastype X T ^^ hastype Z T ^^ (all x\ (hastype x T ==>> hastype (H x) form)) ^^
      proves P1 (eq T X Z) ^^ proves P2 (H Z)).
cl (proves (imp_i Q) (A imp B) <<== all p\ (assump (proves p A) ==>> proves (Q p) B)).
cl (proves (imp_e A Q1 Q2) B <<== hastype A form ^^ proves Q1 (A imp B) ^^ proves Q2 A).
cl (proves (forall_i Q) (forall T A) <<== all y\ (hastype y T ==>> proves (Q y) (A y))).
cl (proves (forall_e T A Q X) (A X) <<==
      (all x\ (hastype x T ==>> hastype (A x) form)) ^^ hastype X T ^^ proves Q (forall T A)).

% Lemmas and their implicit arguments.

cl (proves (lemma_pf Inference LemmaProof Rest) C <<==
      all n\ (valid_clause (Inference n) ^^ Inference LemmaProof ^^
              (Inference n ==>> proves (Rest n) C))).
cl (proves (elam Q) A <<== proves (Q Unknown) A ^^ determined Unknown).
cl (proves (extract A P) A <<== proves P A).
cl (proves (extractGoal G P) A <<== valid_clause G ^^ G ^^ proves P A).

cl (valid_clause (all C) <<== all x\ valid_clause (C x)).
cl (valid_clause (A ^^ B) <<== valid_clause A ^^ valid_clause B).
cl (valid_clause (A <<== B) <<== valid_clause A ^^ valid_clause B).
cl (valid_clause (A ==>> B) <<== valid_clause A ^^ valid_clause B).
cl (valid_clause (proves Q A)).
cl (valid_clause (hastype X T)).
cl (valid_clause (assump (proves Q A))).
