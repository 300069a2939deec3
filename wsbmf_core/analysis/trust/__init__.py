"""How far to trust a result: against chance, on resamples, and beside other values of k."""
