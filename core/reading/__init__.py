"""Reads wind records from the files that users have.

files -> sheets of cells -> tables -> a plan of their columns -> parts -> one set of records
"""
