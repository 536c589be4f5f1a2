(** Finite sums and products in Q, sets of tests as lists, and the tactics that all proofs use. *)

From Coq Require Export Lia Lqa Morphisms Permutation.
From SSClass Require Export Nacl.

Global Arguments sum : simpl never.
Global Arguments mem : simpl never.
Global Arguments Qred : simpl never.

(** * Comparisons *)

(* With these, [rewrite] takes inequalities too. *)
Global Instance Qle_preorder : PreOrder Qle := {|
  PreOrder_Reflexive := Qle_refl; PreOrder_Transitive := Qle_trans |}.
Global Instance Qplus_monotone : Proper (Qle ==> Qle ==> Qle) Qplus.
Proof. intros a b H a' b' H'. now apply Qplus_le_compat. Qed.

Lemma Qle_spec a b : BoolSpec (a <= b) (b < a) (a <=? b).
Proof.
  destruct (a <=? b) eqn:E; constructor; [now apply Qle_bool_iff|].
  apply Qnot_le_lt. rewrite <- Qle_bool_iff. congruence.
Qed.

Lemma Qlt_bool_iff a b : (a <? b) = true <-> a < b.
Proof. destruct (Qle_spec b a); simpl; split; (easy || lra). Qed.

Lemma Qmin_cases a b : (a <= b /\ Qmin a b == a) \/ (b <= a /\ Qmin a b == b).
Proof. destruct (Q.min_spec a b) as [[]|[]]; [left|right]; lra. Qed.

(* [nra] knows no division, so it is given this equation for each quotient. *)
Lemma div_mul a b : 0 < b -> a / b * b == a.
Proof. intros. field. lra. Qed.

Lemma div_nonneg a b : 0 <= a -> 0 < b -> 0 <= a / b.
Proof. intros Ha Hb. pose proof (div_mul a b Hb). nra. Qed.

Lemma as_Q_S n : as_Q (S n) == as_Q n + 1.
Proof. unfold as_Q. now rewrite Nat2Z.inj_succ, <- Z.add_1_r, inject_Z_plus. Qed.

Lemma as_Q_le n m : (n <= m)%nat -> as_Q n <= as_Q m.
Proof. unfold as_Q. rewrite <- Zle_Qle. lia. Qed.

Lemma as_Q_nonneg n : 0 <= as_Q n.
Proof. apply (as_Q_le 0). lia. Qed.

Lemma as_Q_mul n m : as_Q (n * m) == as_Q n * as_Q m.
Proof. unfold as_Q. now rewrite Nat2Z.inj_mul, inject_Z_mult. Qed.

Lemma as_Q_double n : as_Q (2 * n) == 2 * as_Q n.
Proof. apply as_Q_mul. Qed.

Lemma inject_Z_minus a b : inject_Z (a - b) == inject_Z a - inject_Z b.
Proof. unfold Z.sub. now rewrite inject_Z_plus, inject_Z_opp. Qed.

Lemma minimum_le l a : In a l -> minimum l <= a.
Proof.
  unfold minimum. generalize (hd 0 l). induction l as [|b l IH]; simpl; [easy|].
  intros z [->|H]; [apply Q.le_min_l|]. rewrite Q.le_min_r. auto.
Qed.

Lemma minimum_in l : l <> [] -> In (minimum l) l.
Proof.
  intros H. assert (Hz : In (hd 0 l) l) by (destruct l; simpl; tauto).
  enough (G : forall m, incl m l -> In (fold_right Qmin (hd 0 l) m) l) by now apply G.
  induction m as [|a m IH]; simpl; [easy|]. intros [Ha Hm]%incl_cons_inv.
  unfold Qmin at 1, GenericMinMax.gmin. destruct (_ ?= _); auto.
Qed.

(** * Sets of tests *)

Lemma mem_In i S : mem i S = true <-> In i S.
Proof.
  unfold mem. rewrite existsb_exists. split.
  - now intros (j & H & ->%Nat.eqb_eq).
  - exists i. now rewrite Nat.eqb_refl.
Qed.

Lemma mem_spec i S : BoolSpec (In i S) (~ In i S) (mem i S).
Proof. destruct (mem i S) eqn:E; constructor; rewrite <- mem_In; congruence. Qed.

Lemma in_without i S T : In i (without S T) <-> In i S /\ ~ In i T.
Proof. unfold without. rewrite filter_In. destruct (mem_spec i T); simpl; intuition easy. Qed.

Lemma mem_without i S T : mem i (without S T) = mem i S && negb (mem i T).
Proof.
  pose proof (in_without i S T).
  destruct (mem_spec i (without S T)), (mem_spec i S), (mem_spec i T); tauto.
Qed.

Lemma mem_app i S T : mem i (S ++ T) = mem i S || mem i T.
Proof. apply existsb_app. Qed.

Lemma in_numbers {A} (l : list A) i : In i (numbers l) <-> (i < length l)%nat.
Proof. unfold numbers. rewrite in_seq. lia. Qed.

(** Splits on each membership and comparison that the goal tests. *)
Ltac cases :=
  rewrite ?mem_without, ?mem_app;
  repeat match goal with
         | |- context [mem ?i ?S] => destruct (mem_spec i S)
         | |- context [?a <=? ?b] => destruct (Qle_spec a b)
         end;
  cbn [negb andb orb].

(** * Sums *)

Section Sums.
  Context {A : Type}.
  Implicit Types (l : list A) (f g : A -> Q).

  Lemma sum_nil f : sum [] f == 0.
  Proof. reflexivity. Qed.

  Lemma sum_cons a l f : sum (a :: l) f == f a + sum l f.
  Proof. apply Qred_correct. Qed.

  Lemma sum_le l f g : (forall a, In a l -> f a <= g a) -> sum l f <= sum l g.
  Proof.
    induction l; intros H; [easy|]. rewrite !sum_cons.
    apply Qplus_le_compat; auto with datatypes.
  Qed.

  Lemma sum_eq l f g : (forall a, In a l -> f a == g a) -> sum l f == sum l g.
  Proof. intros H. apply Qle_antisym; apply sum_le; intros a Ha; rewrite (H a Ha); lra. Qed.

  Lemma sum_plus l f g : sum l (fun a => f a + g a) == sum l f + sum l g.
  Proof. induction l; [easy|]. rewrite !sum_cons. lra. Qed.

  Lemma sum_scale l z f : sum l (fun a => z * f a) == z * sum l f.
  Proof. induction l; rewrite ?sum_nil, ?sum_cons; nra. Qed.

  Lemma sum_const l z : sum l (fun _ => z) == as_Q (length l) * z.
  Proof. induction l; [easy|]. cbn [length]. rewrite sum_cons, as_Q_S. lra. Qed.

  Lemma sum_zero l f : (forall a, In a l -> f a == 0) -> sum l f == 0.
  Proof. intros H. rewrite (sum_eq _ _ _ H), sum_const. ring. Qed.

  Lemma sum_nonneg l f : (forall a, In a l -> 0 <= f a) -> 0 <= sum l f.
  Proof. intros H. rewrite <- (sum_le _ _ _ H), sum_const. lra. Qed.

  Lemma term_le_sum l f a : (forall a, In a l -> 0 <= f a) -> In a l -> f a <= sum l f.
  Proof.
    induction l as [|b l IH]; [easy|]. intros H Ha. rewrite sum_cons.
    assert (0 <= f b) by auto with datatypes.
    assert (0 <= sum l f) by (apply sum_nonneg; auto with datatypes).
    destruct Ha as [->|Ha]; [|rewrite IH by auto with datatypes]; lra.
  Qed.

  Lemma sum_app l m f : sum (l ++ m) f == sum l f + sum m f.
  Proof. induction l; simpl; rewrite ?sum_nil, ?sum_cons; lra. Qed.

  Lemma sum_filter l P f : sum (filter P l) f == sum l (fun a => if P a then f a else 0).
  Proof. induction l; [easy|]. simpl. rewrite sum_cons. destruct (P a); rewrite ?sum_cons; lra. Qed.

  Lemma sum_permutation l m f : Permutation l m -> sum l f == sum m f.
  Proof. induction 1; rewrite ?sum_cons; lra. Qed.

  Lemma sum_zero_or_one l f :
    (forall a, In a l -> f a == 0 \/ 1 <= f a) -> sum l f == 0 \/ 1 <= sum l f.
  Proof.
    induction l; intros H; [now left|]. rewrite sum_cons.
    destruct IHl, (H a); auto with datatypes; lra.
  Qed.

  Definition product l f : Q := fold_right (fun a p => f a * p) 1 l.

  Lemma product_eq l f g : (forall a, In a l -> f a == g a) -> product l f == product l g.
  Proof. induction l; intros H; simpl; [easy|]. rewrite IHl, H; auto with datatypes; easy. Qed.
End Sums.

Lemma sum_map {A B} (h : A -> B) l f : sum (map h l) f == sum l (fun a => f (h a)).
Proof. induction l; [easy|]. simpl. rewrite !sum_cons. lra. Qed.

Lemma sum_flat_map {A B} (h : A -> list B) l f :
  sum (flat_map h l) f == sum l (fun a => sum (h a) f).
Proof. induction l; [easy|]. simpl. rewrite sum_app, sum_cons. lra. Qed.

Lemma sum_swap {A B} (l : list A) (m : list B) f :
  sum l (fun a => sum m (f a)) == sum m (fun b => sum l (fun a => f a b)).
Proof.
  induction l; [symmetry; now apply sum_zero|].
  rewrite sum_cons, IHl, <- sum_plus. apply sum_eq. intros. now rewrite sum_cons.
Qed.

Lemma sum_numbers {A} (l : list A) z f : sum (numbers l) (fun k => f (nth k l z)) == sum l f.
Proof.
  unfold numbers. induction l; [easy|]. cbn [length seq].
  now rewrite !sum_cons, <- seq_shift, sum_map, <- IHl.
Qed.

Lemma sum_subset S T f : NoDup S -> NoDup T -> incl S T ->
  sum T (fun i => if mem i S then f i else 0) == sum S f.
Proof.
  intros HS HT H. rewrite <- sum_filter.
  apply sum_permutation, NoDup_Permutation; auto using NoDup_filter.
  intros i. rewrite filter_In, mem_In. intuition.
Qed.

(** * Powers *)

Lemma power_ge_1 a n : 1 <= a -> 1 <= power a n.
Proof. induction n; simpl; nra. Qed.

Lemma power_2_pos n : 0 < power 2 n.
Proof. pose proof (power_ge_1 2 n). lra. Qed.

Lemma power_plus a n m : power a (n + m) == power a n * power a m.
Proof. induction n; simpl; [|rewrite IHn]; ring. Qed.

Lemma as_Q_power n : as_Q (2 ^ n) == power 2 n.
Proof. induction n; [easy|]. now rewrite Nat.pow_succ_r', as_Q_double, IHn. Qed.

Lemma bernoulli a n : 1 <= a -> 1 + as_Q n * (a - 1) <= power a n.
Proof.
  intros H. induction n; [change (as_Q 0) with 0; simpl; lra|].
  rewrite as_Q_S. simpl. pose proof (power_ge_1 a n H). nra.
Qed.

Lemma exponent_above_spec a bound : 1 < a -> bound < power a (exponent_above a bound).
Proof.
  intros Ha. unfold exponent_above. set (m := Z.to_nat (Qceiling _)). set (z := Qceiling bound).
  assert (Hm : 2 <= power a m).
  { rewrite <- bernoulli by lra.
    assert (/ (a - 1) <= as_Q m).
    { rewrite (Qle_ceiling (/ _)). unfold as_Q. rewrite <- Zle_Qle. lia. }
    assert (/ (a - 1) * (a - 1) == 1) by (field; lra). nra. }
  assert (Hn : forall n, inject_Z (2 ^ Z.of_nat n) <= power a (m * n)).
  { induction n; [now rewrite Nat.mul_0_r|].
    rewrite Nat2Z.inj_succ, Z.pow_succ_r, inject_Z_mult, Nat.mul_succ_r, power_plus by lia.
    pose proof (power_ge_1 a (m * n)). change (inject_Z 2) with 2. nra. }
  eapply Qle_lt_trans; [apply Qle_ceiling|]. eapply Qlt_le_trans; [|apply Hn].
  fold z. rewrite <- Zlt_Qlt. pose proof (Z.log2_nonneg z). rewrite Z2Nat.id by lia.
  destruct (Z_lt_le_dec 0 z); [now apply Z.log2_spec|]. rewrite Z.log2_nonpos; simpl; lia.
Qed.

(** * Sums over a set of tests *)

Section Totals.
  Context {I : instance}.

  Definition is_test (i : nat) : Prop := In i (numbers tests).

  Lemma total_nonneg S f : (forall i, is_test i -> 0 <= f i) -> 0 <= total S f.
  Proof. intros H. apply sum_nonneg. intros i Hi. cases; [auto|lra]. Qed.

  Lemma total_nil f : total [] f == 0.
  Proof. now apply sum_zero. Qed.

  Lemma total_le S T f : (forall i, is_test i -> 0 <= f i) ->
    (forall i, is_test i -> In i S -> In i T \/ f i == 0) -> total S f <= total T f.
  Proof.
    intros Hf H. apply sum_le. intros i Hi. specialize (Hf i Hi). specialize (H i Hi).
    cases; intuition lra.
  Qed.

  Lemma total_incl S T f : (forall i, is_test i -> 0 <= f i) -> incl S T -> total S f <= total T f.
  Proof. intros. apply total_le; auto. Qed.

  Lemma total_app S T f : (forall i, is_test i -> 0 <= f i) ->
    total (S ++ T) f <= total S f + total T f.
  Proof.
    intros H. unfold total. rewrite <- sum_plus. apply sum_le. intros i Hi%H. cases; lra.
  Qed.

  Lemma total_as_sum S f : NoDup S -> incl S (numbers tests) -> total S f == sum S f.
  Proof. intros. apply sum_subset; auto. apply seq_NoDup. Qed.

  Lemma term_le_total S f i : (forall i, is_test i -> 0 <= f i) -> is_test i -> In i S ->
    f i <= total S f.
  Proof.
    intros H Hi HS%mem_In. unfold total.
    rewrite <- (term_le_sum _ _ i); [now rewrite HS; lra| |easy].
    intros j Hj. cases; [auto|lra].
  Qed.
End Totals.
