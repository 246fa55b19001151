"""A lab's network: a generated one, or one from a file."""
