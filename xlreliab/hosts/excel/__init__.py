"""Excel on Windows, through xlwings: the UDFs, the add-in that calls them, and its installation."""
