(** The main theorems. Each is stated in full in the file that its comment names. *)

From SSClass Require Import Bills Optimum Parallel Preset Ratio.

(** Certified.v *)
Theorem guarantee_looking_back : Guarantee_looking_back nacl.
Proof. intros I K k q **. apply (nacl_guarantees k q); try easy. field. lra. Qed.

Theorem certified_guarantee : Certified_guarantee nacl.
Proof.
  intros I K **. apply (nacl_guarantees 1 (3 # 10)); auto using certified_if_shared; [easy|].
  change (as_Q (2 ^ 1)) with 2. ring.
Qed.

Theorem certified_as_printed : Certified_as_printed nacl.
Proof.
  intros I K k WF HK [Hk Hq]. set (q := 1 / _) in Hq.
  assert (E : as_Q (2 ^ k) * q == 1 # 2).
  { unfold q. rewrite Nat.add_1_r, !as_Q_power. cbn [power].
    field. pose proof (power_2_pos k). lra. }
  apply (nacl_guarantees k q); rewrite ?E; (easy || lia || ring).
Qed.

(** Statement.v *)
Theorem theorem_2 : Theorem_2 nacl.
Proof.
  intros I WF Hd.
  now destruct (certified_guarantee I _ WF (proven_in_range d Hd) (proven_certified d Hd) eq_refl).
Qed.

Theorem theorem_1 : Theorem_1 nacl.
Proof. intros I WF Hd. generalize (theorem_2 I WF). rewrite Hd. intros H. exact (H (le_n 1)). Qed.

Theorem theorem_3 : Theorem_3 nacl.
Proof.
  intros I enough WF Hd.
  apply (certified_guarantee I (proven d)); auto using proven_in_range, proven_certified.
Qed.

Corollary corollary_1 : Corollary_1 nacl.
Proof. intros I WF Hd. apply theorem_3; auto using intersection_sound. Qed.

Theorem any_scores_as_printed : Any_scores_as_printed nacl.
Proof.
  intros I WF Hd.
  exact (certified_as_printed I _ _ WF (as_printed_in_range d Hd) (as_printed_certified d Hd)).
Qed.

Theorem theorem_1_as_printed : Theorem_1_as_printed nacl.
Proof.
  intros I WF Hd. generalize (any_scores_as_printed I WF). rewrite Hd. intros H.
  exact (proj1 (H (le_n 1))).
Qed.

(** Lottery.v. The good policy takes the tests as they come. *)
Theorem paper_constants_cost_a_million : Paper_constants_cost_a_million.
Proof.
  cbv beta delta [Paper_constants_cost_a_million]. intros I.
  assert (WF : well_formed I) by each_is_yes_no. split; [exact WF|].
  assert (Htests : forall t, In t tests -> exists p cost w, t = yes_no p cost (Z.pos w)).
  { intros t [<-|(l & _ & ->%repeat_spec)%in_flat_map]; now do 3 eexists. }
  assert (Horder : nacl I paper = (seq 1 40 ++ [0])%nat) by now vm_compute.
  exists (follow all_settled (numbers tests) []). split.
  { apply follow_valid; [apply all_settled_rule|apply incl_filter]. }
  assert (Hsame : Permutation (numbers tests) (seq 1 40 ++ [0])%nat)
    by apply Permutation_cons_append.
  rewrite Horder, !(parallel_cost (I := I) eq_refl Htests).
  - now vm_compute.
  - rewrite <- Hsame. apply seq_NoDup.
  - intros i. now rewrite Hsame.
  - apply seq_NoDup.
  - apply incl_refl.
Qed.

(** Bellman.v *)
Theorem bellman_is_optimal : Bellman_is_optimal.
Proof.
  intros I WF. split; intros; apply optimum_is_least.
  - apply all_settled_rule.
  - now apply oracle_rule.
Qed.

(** Groups.v *)
Theorem group_factor : Group_factor.
Proof. intros I own groups m stop order ratio **. now apply bills_within_ratio. Qed.
