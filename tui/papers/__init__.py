"""The figures and claims that ``modtui reproduce`` prints, with a module for each paper."""
