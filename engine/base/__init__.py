"""What every other layer uses: errors, parameters, seeds, settings and statistics."""
