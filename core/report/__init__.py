"""Self-contained HTML reports, made from finished results."""
