"""Parts of the templates for test plans."""
