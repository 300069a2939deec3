"""The commands of `wsbmf`, a module each."""
