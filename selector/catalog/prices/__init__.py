"""Price lists, as shops and users keep them."""
