"""What the plugin knows of the whole world without a download."""
