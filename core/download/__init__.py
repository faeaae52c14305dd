"""Wind records from NASA POWER: which cells to ask for, how to ask, and what to keep. It opens no socket."""
