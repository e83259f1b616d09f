"""Reading users' tables from CSV files and workbooks."""
