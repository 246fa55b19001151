"""What every other layer uses: the terminal's style, job runners and stop signals."""
