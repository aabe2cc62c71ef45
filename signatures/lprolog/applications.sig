sig applications.
accum_sig renaming.
