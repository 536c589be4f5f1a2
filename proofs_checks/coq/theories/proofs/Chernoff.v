(** The arithmetic of the Chernoff bound, in Q: a partial sum of its series stands in for e^a. *)

From SSClass Require Export Sums Certified.

Lemma term_step a k : (as_Q k + 1) * exp_term a (S k) == a * exp_term a k.
Proof. cbn [exp_term]. rewrite Qred_correct, as_Q_S. field. pose proof (as_Q_nonneg k). lra. Qed.

Lemma term_nonneg a k : 0 <= a -> 0 <= exp_term a k.
Proof.
  intros. induction k; [easy|]. pose proof (term_step a k). pose proof (as_Q_nonneg k). nra.
Qed.

(** The mean value theorem for a^k/k!. *)
Lemma term_difference a b k : 0 <= a <= b ->
  (b - a) * exp_term a k <= exp_term b (S k) - exp_term a (S k) <= (b - a) * exp_term b k.
Proof.
  intros H. induction k as [|k [Hlow Hhigh]].
  - pose proof (term_step a 0) as Ha. pose proof (term_step b 0) as Hb.
    change (as_Q 0) with 0 in *. change (exp_term ?z 0) with 1 in *. lra.
  - pose proof (term_step a (S k)) as Ha2. pose proof (term_step b (S k)) as Hb2.
    rewrite as_Q_S in *. pose proof (as_Q_nonneg k).
    pose proof (term_step a k) as Ha. pose proof (term_step b k) as Hb.
    apply (Qmult_comp (b - a) (b - a) (Qeq_refl _)) in Ha, Hb.
    assert (0 <= (b - a) * exp_term a k) by (pose proof (term_nonneg a k); nra).
    set (gap := exp_term b (S k) - exp_term a (S k)) in *.
    assert (a * ((b - a) * exp_term a k) <= b * gap) by nra.
    assert (a * gap <= b * ((b - a) * exp_term b k)) by nra.
    split; apply Qmult_le_l with (as_Q k + 1 + 1); unfold gap in *; lra.
Qed.

Lemma series_step a n : exp_series a (S n) == exp_series a n + exp_term a (S n).
Proof. apply Qred_correct. Qed.

Lemma series_ge_1 a n : 0 <= a -> 1 <= exp_series a n.
Proof.
  intros H. induction n; [easy|]. rewrite series_step. pose proof (term_nonneg a (S n) H). lra.
Qed.

Lemma series_difference a b n : 0 <= a <= b ->
  (b - a) * exp_series a n <= exp_series b (S n) - exp_series a (S n) <= (b - a) * exp_series b n.
Proof.
  intros H. induction n.
  - pose proof (term_difference a b 0 H). rewrite !series_step.
    change (exp_series ?z 0) with 1. change (exp_term ?z 0) with 1 in *. lra.
  - pose proof (term_difference a b (S n) H). rewrite !(series_step _ (S n)).
    rewrite !(series_step _ n) in *. lra.
Qed.

Lemma series_rises a b n : 0 <= a <= b -> exp_series a n <= exp_series b n.
Proof.
  intros H. destruct n; [easy|].
  pose proof (series_difference a b n H). pose proof (series_ge_1 a n). nra.
Qed.

(** In the limit, these two are 1 + x <= e^x and 1 - x <= e^-x. *)
Lemma series_grows a b n : 0 <= a <= b -> (1 + (b - a)) * exp_series a n <= exp_series b (S n).
Proof.
  intros H. pose proof (series_difference a b n H) as D. rewrite (series_step a) in D.
  pose proof (term_nonneg a (S n)). lra.
Qed.

Lemma series_shrinks a b n : 0 <= a <= b -> (1 - (b - a)) * exp_series b n <= exp_series a n.
Proof.
  intros H. destruct n; [simpl; lra|]. pose proof (series_difference a b n H).
  pose proof (term_nonneg b (S n)). pose proof (series_step b n). nra.
Qed.

Lemma chernoff_nonneg mu n : 1 < mu -> 0 <= chernoff mu n.
Proof. intros. pose proof (series_ge_1 (mu - 1) n). apply div_nonneg; lra. Qed.

(** μe^(1-μ) falls as μ rises from 1. *)
Lemma chernoff_falls mu more n : 1 < mu <= more -> chernoff more (S n) <= chernoff mu n.
Proof.
  intros H. pose proof (series_grows (mu - 1) (more - 1) n ltac:(lra)).
  pose proof (series_ge_1 (mu - 1) n ltac:(lra)). pose proof (chernoff_nonneg mu n ltac:(lra)).
  assert (chernoff mu n * exp_series (mu - 1) n == mu) by (apply div_mul; lra).
  apply Qle_shift_div_r; [nra|].
  apply Qle_trans with (chernoff mu n * exp_series (mu - 1) n * (1 + (more - mu))); nra.
Qed.

Lemma larger_mu_fails_less {K : constants} d mu more q :
  mu <= more -> fails_at_most d mu q -> fails_at_most d more q.
Proof.
  intros H (Hmu & n & Hq). split; [lra|]. exists (S n).
  pose proof (chernoff_falls mu more n (conj Hmu H)). pose proof (as_Q_nonneg d). nra.
Qed.

Section Products.
  Context {A : Type} (z : A -> Q).

  Lemma product_lower_bound l : (forall a, In a l -> 0 <= z a <= 1) ->
    0 <= product l (fun a => 1 - z a) /\ 1 - sum l z <= product l (fun a => 1 - z a).
  Proof.
    induction l as [|a l IH]; intros H; [easy|]. simpl. rewrite sum_cons.
    assert (0 <= sum l z) by (apply sum_nonneg; intros; apply H; auto with datatypes).
    destruct IH, (H a); auto with datatypes. nra.
  Qed.

  Lemma product_upper_bound l n : (forall a, In a l -> 0 <= z a <= 1) ->
    product l (fun a => 1 - z a) * exp_series (sum l z) n <= 1.
  Proof.
    induction l as [|a l IH]; intros H.
    - change (1 * exp_series 0 n <= 1). induction n; [easy|]. rewrite series_step.
      pose proof (term_step 0 n). pose proof (as_Q_nonneg n). nra.
    - assert (Hl : forall b, In b l -> 0 <= z b <= 1) by auto with datatypes.
      assert (0 <= sum l z) by (apply sum_nonneg; intros; now apply Hl).
      destruct (product_lower_bound l Hl) as [Hp _], (H a); auto with datatypes.
      pose proof (sum_cons a l z) as E. specialize (IH Hl). simpl product.
      assert ((1 - z a) * exp_series (sum (a :: l) z) n <= exp_series (sum l z) n).
      { rewrite <- (series_shrinks (sum l z) (sum (a :: l) z)) by lra. nra. }
      nra.
  Qed.
End Products.
