"""Views, and the parts that labs are made of."""
