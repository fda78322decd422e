"""The code that is copied into the .oxt and runs inside LibreOffice.

That Python is not ours: use only its standard library, relative imports, and what Python 3.7 has.
"""
