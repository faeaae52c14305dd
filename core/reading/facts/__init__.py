"""What tables hold beside their speeds, for energy. Files and layers are read apart, and both ask here."""
