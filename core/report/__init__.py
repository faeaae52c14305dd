"""Self-contained HTML reports, made from finished results.

Each `*_report.py` fills one `Page` and imports no other report. What several of them say is in
`*_sections.py` and `station_phrases.py`, and every figure is drawn in `charts/`.
"""
