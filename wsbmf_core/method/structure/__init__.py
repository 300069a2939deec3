"""What the links say before either method runs: pieces, modules, and the test against chance."""
