"""Tests the theorems of a load with lf.refute: which ones, for how long, and what there is to say."""
