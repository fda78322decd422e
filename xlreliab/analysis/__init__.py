"""From a failure log as people save it to a finished report."""
