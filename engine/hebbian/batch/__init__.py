"""The batch kernel, which relaxes 512 starts at once."""
