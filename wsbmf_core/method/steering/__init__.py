"""What constraints and pins do to a result, and which question to ask next."""
