"""The tables that users bring: CSV files and workbooks, their numbers and their units."""
