sig checker.
accum_sig lemmas, implicit, definitions.
