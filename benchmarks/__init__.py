"""How fast Pedrisco is. `docs/performance.md` gives the method."""
