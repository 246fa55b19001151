"""The labs: what each shows, which keys it has, and its command. They draw nothing themselves."""
