"""What is wrong with records. `screen.py` applies every rule here, and nothing else judges a record."""
