"""Each paper's claims, measured afresh, and the analyses that span several labs."""
