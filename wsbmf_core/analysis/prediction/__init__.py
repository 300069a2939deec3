"""What a result foretells: the communities of new nodes, and missing links."""
