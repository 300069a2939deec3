"""wSBMF as Zhang and Ahn published it."""
