"""Parts of the templates for grouped records and the condition index."""
