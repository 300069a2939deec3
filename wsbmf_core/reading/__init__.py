"""Files → Network: bytes, then text/, then tables/ or one of formats/."""
