(** Section 4 says that any constants give a constant ratio. Its own cost a million times the
    optimum on these 41 tests. *)

From SSClass Require Export Nacl.

(** The constants of the paper's experiments, with its separate lists. *)
Definition paper : constants := {| C := 2; delta := 1 # 100; theta := 2; shared := false |}.

Definition yes_no (p cost : Q) (weight : Z) : test :=
  {| test_cost := cost;
     outcomes := [{| chance := 1 - p; points := [0%Z] |}; {| chance := p; points := [weight] |}] |}.

(** Any yes settles the class. Test 0 all but surely says yes, yet each phase l spends its budget on
    two tickets of cost 2^l, for their weight. *)
Definition lottery : instance :=
  let tickets l := repeat (yes_no (1 # 50) (power 2 l) (100 * 2 ^ 20)) 2 in
  {| tests := yes_no (1 - (1 # 10 ^ 9)) 1 1 :: flat_map tickets (seq 0 20); cutoffs := [[1]] |}.

Definition Paper_constants_cost_a_million := let I := lottery in
  well_formed I /\ exists p, valid all_settled p /\
    1000000 * expected_cost p < expected_cost (follow all_settled (nacl I paper) []).
