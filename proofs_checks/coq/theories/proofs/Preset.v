(** Both presets are certified for every number of scores. *)

From SSClass Require Export Chernoff.

(** Each unit of μ more than halves the Chernoff bound: e^a gains a factor of (4/3)³, which is more
    than twice what μ gains. *)
Lemma series_outgrows mu z n k : 6 <= mu -> 0 <= z -> z * mu <= exp_series (mu - 1) n ->
  exists n, forall a, mu - 1 + as_Q k <= a -> z * as_Q (2 ^ k) * (mu + as_Q k) <= exp_series a n.
Proof.
  intros Hmu Hz Hstart. induction k as [|k [m IH]].
  - exists n. change (as_Q 0) with 0. change (as_Q (2 ^ 0)) with 1. intros a H.
    rewrite <- (series_rises (mu - 1)); lra.
  - exists (S (S (S m))). intros a. rewrite Nat.pow_succ_r', as_Q_double, as_Q_S. intros H.
    pose proof (as_Q_nonneg k).
    assert (0 <= z * as_Q (2 ^ k)) by (pose proof (as_Q_nonneg (2 ^ k)); nra).
    specialize (IH (a - 1) ltac:(lra)).
    pose proof (series_grows (a - 1) (a - (2 # 3)) m ltac:(lra)).
    pose proof (series_grows (a - (2 # 3)) (a - (1 # 3)) (S m) ltac:(lra)).
    pose proof (series_grows (a - (1 # 3)) a (S (S m)) ltac:(lra)). nra.
Qed.

(** So log₂ m more units divide it by m. *)
Lemma chernoff_divided mu z n m : 6 <= mu -> 0 <= z -> z * mu <= exp_series (mu - 1) n ->
  (1 <= m)%nat -> exists n, z * as_Q m * chernoff (mu + as_Q (Nat.log2_up m)) n <= 1.
Proof.
  intros Hmu Hz Hstart Hm. set (k := Nat.log2_up m). pose proof (as_Q_nonneg k).
  destruct (series_outgrows mu z n k Hmu Hz Hstart) as [n' Hn]. exists n'.
  specialize (Hn (mu + as_Q k - 1) ltac:(lra)). pose proof (series_ge_1 (mu + as_Q k - 1) n').
  assert (as_Q m <= as_Q (2 ^ k)) by (apply as_Q_le, Nat.log2_log2_up_spec; lia).
  assert (z * as_Q m <= z * as_Q (2 ^ k)) by nra.
  unfold chernoff, Qdiv. rewrite Qmult_assoc. apply Qle_shift_div_r; nra.
Qed.

Section Preset.
  Variable d : nat.
  Hypothesis Hd : (1 <= d)%nat.

  Lemma proven_in_range : in_range (proven d).
  Proof.
    pose proof (as_Q_le 1 d Hd : 1 <= _). pose proof (as_Q_nonneg (Nat.log2_up d)).
    split; cbn [C delta theta proven]; [nra|apply Qlt_shift_div_l; lra|easy].
  Qed.

  Lemma proven_certified : @certified (proven d) d.
  Proof.
    pose proof (as_Q_le 1 d Hd : 1 <= _). pose proof (as_Q_nonneg (Nat.log2_up d)).
    apply (larger_mu_fails_less d ((107 # 16) + as_Q (Nat.log2_up d))).
    { apply Qle_lteq. right. unfold mu. cbn [C delta theta proven]. field. lra. }
    destruct (chernoff_divided (107 # 16) 40 12 d) as [n Hn]; [now vm_compute..|easy|].
    split; [lra|]. exists n.
    assert (2 * as_Q d * @delta (proven d) == 1 # 4) by (cbn [delta proven]; field; lra). lra.
  Qed.

  Let j := Nat.log2_up (2 * d - 1).
  Let m := (d * 2 ^ j)%nat.

  Lemma m_positive : (1 <= m)%nat.
  Proof. pose proof (Nat.pow_nonzero 2 j). unfold m. lia. Qed.

  Lemma as_printed_in_range : in_range (as_printed d).
  Proof.
    pose proof (as_Q_le 1 m m_positive : 1 <= _). pose proof (as_Q_nonneg (Nat.log2_up m)).
    split; cbn [C delta theta as_printed]; fold j m; [nra|apply Qlt_shift_div_l; lra|easy].
  Qed.

  (** This far back, the other lists' old picks take half of C + 1 at most. *)
  Lemma as_printed_mu :
    (199 # 24) + as_Q (Nat.log2_up m) <= @mu_looking_back (as_printed d) d (2 + j).
  Proof.
    pose proof (as_Q_le 1 m m_positive : 1 <= _). destruct as_printed_in_range as [HC Hdelta _].
    set (K := as_printed d) in *.
    assert (overlap d (2 + j) <= (C + 1) * (1 # 2)).
    { assert (2 * d <= S (2 ^ j))%nat as Hj%as_Q_le.
      { pose proof (Nat.log2_log2_up_spec (2 * d - 1)). unfold j. lia. }
      rewrite as_Q_S, as_Q_double, as_Q_power in Hj. pose proof (power_2_pos j).
      unfold overlap. cbn [shared K as_printed]. fold K. change (2 + j - 1)%nat with (S j).
      rewrite as_Q_power. cbn [power]. apply Qle_shift_div_r; nra. }
    assert ((C - 3) * delta == 4 * ((199 # 24) + as_Q (Nat.log2_up m))).
    { cbn [C delta K as_printed]. fold j m. field. lra. }
    unfold mu_looking_back. change theta with 2. apply Qle_shift_div_l; nra.
  Qed.

  Lemma as_printed_certified : @certified_looking_back (as_printed d) d (2 + j).
  Proof.
    split; [lia|]. apply (larger_mu_fails_less _ _ _ _ as_printed_mu).
    destruct (chernoff_divided (199 # 24) 144 12 m) as [n Hn]; [now vm_compute..|apply m_positive|].
    pose proof (as_Q_nonneg (Nat.log2_up m)). split; [lra|]. exists n.
    pose proof (as_Q_le 1 m m_positive : 1 <= _).
    assert (18 * as_Q m * @delta (as_printed d) == 1) as Hdelta.
    { cbn [delta as_printed]. fold j m. field. lra. }
    set (bound := chernoff _ n) in *. unfold m in Hn, Hdelta.
    rewrite as_Q_mul, as_Q_power in Hn, Hdelta.
    rewrite Nat.add_1_r, as_Q_power. apply Qle_shift_div_l; [apply power_2_pos|].
    cbn [power Nat.add]. lra.
  Qed.
End Preset.
