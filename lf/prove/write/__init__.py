"""From a proof to text. Only this package knows what Twelf allows in a clause."""
