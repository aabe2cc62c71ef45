sig interpreter_theorems.
accum_sig interpreter.

type thm_simple, thm_symmtrans, main o.
