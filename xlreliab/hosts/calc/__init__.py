"""LibreOffice Calc: an extension that runs in LibreOffice's Python, and a worker that runs in ours."""
