"""The `Network` that every lab takes, and the generators that make one."""
