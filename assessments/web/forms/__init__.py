"""Forms built from the declarations in the engine, so that a new input needs no form code."""
