"""Each user's work, as the server holds it. Nothing here draws anything."""
