"""The parts of the life_data workbook, which `xlreliab analyze` fills in with a file's records."""
