"""What the communities are: their members, names, labels and roles."""
