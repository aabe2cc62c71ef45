"""From a metatheorem to a certificate for it. Nothing here is trusted: `lf.verify` checks what it makes."""
