"""The providers' formats. Each is a short description for the one table reader."""
