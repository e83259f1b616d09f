"""Reading users' tables from CSV files and workresult."""
