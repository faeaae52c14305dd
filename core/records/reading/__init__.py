"""Reads wind records from the files that users have.

files -> sheets of cells -> tables -> a plan of their columns -> parts -> one network
"""

from .importing import read_records

__all__ = ["read_records"]
