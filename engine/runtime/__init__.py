"""How work is run: cancelling, threads, subprocesses and the machine's limits."""
