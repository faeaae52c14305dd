"""From station records to validated maps of the wind climate, and on to energy."""
