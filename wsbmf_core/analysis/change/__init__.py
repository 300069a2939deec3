"""What changes from one result to the next, and through the periods."""
