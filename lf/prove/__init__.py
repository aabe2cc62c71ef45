"""The prover. It only proposes text, which the checker must then accept."""
