"""Commands for working on xlreliab itself. They are not installed."""
