"""Tables of text, as people type and save them."""
