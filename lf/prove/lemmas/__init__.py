"""Lemmas that the prover states itself: where they come from, how they are tested, and who proves them."""
