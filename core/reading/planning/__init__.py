"""Which of a table's columns hold wind, and the questions to ask where nothing says so."""
