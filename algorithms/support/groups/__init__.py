"""Parameter groups. Each is declared and read in one place, for every algorithm that has it."""
