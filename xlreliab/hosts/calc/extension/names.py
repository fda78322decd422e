"""The names by which LibreOffice knows the extension. Saved files may hold them, so they never change."""

IDENTIFIER = "org.xlreliab.calc"
SERVICE = IDENTIFIER + ".Functions"
INTERFACE = IDENTIFIER + ".XFunctions"
JOB = IDENTIFIER + ".Documents"
SETTINGS = "settings.json"

# Two helpers stand around arguments (see `linking`). Their names in a formula are blank, so that a call to
# one reads, and is saved, as plain brackets.
REFERENCE = ""
LOGICAL = " "
HELPERS = {"reference": REFERENCE, "logical": LOGICAL}
