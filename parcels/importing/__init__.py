"""Loading the territory tables and SIGPAC's recintos."""
