"""Both methods, from `pipeline.py` down. The steps trust their arguments, which are checked."""
