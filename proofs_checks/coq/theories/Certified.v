(** The guarantee for other constants than the presets': the test of [Constants.guarantee]. *)

From SSClass Require Export Statement.

(** a^k/k!, and the sum of these for k = 0..n, which rises to e^a. *)
Fixpoint exp_term (a : Q) (k : nat) : Q :=
  match k with O => 1 | S j => Qred (exp_term a j * a / as_Q k) end.
Fixpoint exp_series (a : Q) (n : nat) : Q :=
  match n with O => 1 | S m => Qred (exp_series a m + exp_term a n) end.

(** This falls to Lemma 6's bound μe^(1-μ) as n grows. *)
Definition chernoff (mu : Q) (n : nat) : Q := mu / exp_series (mu - 1) n.

Section Conditions.
  Context {K : constants}.

  (** Some n meets the last condition exactly if 2d(δ + μe^(1-μ)) < q. *)
  Definition fails_at_most (d : nat) (mu q : Q) : Prop :=
    1 < mu /\ exists n, 2 * as_Q d * (delta + chernoff mu n) <= q.

  Definition mu : Q := (C - 1) * delta / theta.

  (** For shared lists. Cδ >= 1 follows. *)
  Definition certified (d : nat) : Prop := fails_at_most d mu (3 # 10).

  (** In phase l, a separate list may spend up to [overlap]·2^l on tests that the other lists
      picked k or more phases before. That lowers μ. *)
  Definition overlap (d k : nat) : Q :=
    if shared then 0 else (2 * as_Q d - 1) * (C + 1) / as_Q (2 ^ (k - 1)).
  Definition mu_looking_back (d k : nat) : Q := (C - 1 - overlap d k) * delta / theta.

  (** For separate lists. *)
  Definition certified_looking_back (d k : nat) : Prop :=
    (2 <= k)%nat /\ fails_at_most d (mu_looking_back d k) (1 / as_Q (2 ^ (k + 1))).
End Conditions.

Class in_range (K : constants) : Prop :=
  { C_above_1 : 1 < C; delta_positive : 0 < delta; theta_above_1 : 1 < theta }.

Section Theorems.
  Variable nacl : instance -> constants -> list nat.

  (** For either kind of lists. All other guarantees are cases of this one. *)
  Definition Guarantee_looking_back := forall I K k q, well_formed I -> in_range K ->
    (1 <= k)%nat -> fails_at_most d (mu_looking_back d k) q -> as_Q (2 ^ k) * q < 1 ->
    guarantees (nacl I K) (8 * as_Q d * (C + 1) / (1 - as_Q (2 ^ k) * q)).

  Definition Certified_guarantee := forall I K, well_formed I -> in_range K ->
    certified d -> shared = true -> guarantees (nacl I K) (20 * as_Q d * (C + 1)).

  Definition Certified_as_printed := forall I K k, well_formed I -> in_range K ->
    certified_looking_back d k -> guarantees (nacl I K) (16 * as_Q d * (C + 1)).
End Theorems.
