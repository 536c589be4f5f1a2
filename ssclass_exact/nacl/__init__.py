"""The paper: A_KS, PickReps, BuildList and NACL, with its lemmas as invariants."""
