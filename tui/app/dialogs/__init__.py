"""What can lie over the panels: a menu, a palette that searches, a question, a page of text."""
