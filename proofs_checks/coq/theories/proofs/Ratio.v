(** Equation (2) and Lemma 3, looking k phases back, and their sum over the phases. The paper looks
    back one, which is enough for shared lists only. *)

From SSClass Require Export KeyLemma Phases Stopping.

Section Ratio.
  Context {I : instance} {WF : well_formed I} {K : constants} {HK : in_range K}.
  Variables (stop : observations -> bool) (opt : policy).
  Hypothesis Hstop : monotone stop.
  Hypothesis Hopt : valid stop opt.

  Definition open_before (l : nat) (x : realization) : bool :=
    negb (stop (observe (listed_before l) x)).
  Definition costs_at_least (l : nat) (x : realization) : bool :=
    power 2 l <=? total (probes opt x) c.

  (** The paper's u_l and u*_l. [opt] is any valid policy, optimal or not. *)
  Definition u (l : nat) : Q := Pr (open_before (S l)).
  Definition u_star (l : nat) : Q := Pr (costs_at_least l).

  (** If the free tests leave the answer open, any policy pays the unit of cost. *)
  Lemma open_at_start x : possible x -> open_before 0 x = true -> 1 <= total (probes opt x) c.
  Proof.
    intros Hx Hopen%negb_true_iff%not_true_iff_false. apply Qnot_lt_le. intros Hless.
    apply Hopen, (monotone_incl stop x (probes opt x)); auto.
    intros i [|Hi]%free_or_paid Hin; [now apply free_listed|].
    assert (c i <= total (probes opt x) c) by auto using term_le_total, c_nonneg, paid_is_test.
    apply c_ge_1 in Hi. lra.
  Qed.

  Variables (k : nat) (q : Q).
  Hypothesis Hk : (1 <= k)%nat.
  Hypothesis Hq : fails_at_most d (mu_looking_back d k) q.

  Lemma q_nonneg : 0 <= q.
  Proof.
    destruct Hq as (Hmu & n & <-). pose proof (as_Q_nonneg d). pose proof delta_positive.
    pose proof (chernoff_nonneg _ n Hmu). nra.
  Qed.

  Lemma certified_C_delta : (1 <= d)%nat -> 1 <= C * delta.
  Proof.
    intros Hd%as_Q_le. change (as_Q 1) with 1 in Hd. destruct Hq as [H _], HK.
    assert (0 <= overlap d k).
    { unfold overlap. destruct shared; [easy|]. rewrite as_Q_power.
      apply div_nonneg; [nra|apply power_2_pos]. }
    pose proof (div_mul ((C - 1 - overlap d k) * delta) theta).
    unfold mu_looking_back in H. nra.
  Qed.

  (** σ is about phases 0 to l - k, or about the free tests alone if l < k. *)
  Theorem equation_2_looking_back l sigma : decided_by (listed_before (S l - k)) sigma ->
    Pr (fun x => sigma x && open_before (S l) x) <=
    Pr (fun x => sigma x && costs_at_least l x) + q * Pr sigma.
  Proof.
    intros Hsigma. destruct Hq as (Hmu & n & Hn). pose proof (power_2_pos l).
    set (p := cut_off c (power 2 l) opt []).
    set (behind b x := sigma x && (reward b (listed_before (S l)) x <? reward b (probes p x) x)).
    assert (Hunion : sum lists (fun b => Pr (behind b)) <= q * Pr sigma).
    { rewrite (sum_le _ _ (fun _ => (delta + chernoff (mu_looking_back d k) n) * Pr sigma)).
      { rewrite sum_const, count_lists. pose proof (Pr_nonneg sigma). nra. }
      intros b Hb. set (E := excluded_from b (phases_before l)).
      destruct (lemma_1 b l E) as [kappa Hkappa].
      { apply certified_C_delta. apply in_lists in Hb. lia. }
      apply (lemma_4 b l (listed_before (S l - k)) E sigma kappa); auto using free_listed.
      - intros x. apply (cut_off_affordable c _ opt x []). rewrite total_nil. lra.
      - now apply picks_are_fresh.
      - apply incl_app; [apply listed_grows; lia|]. apply incl_app; [|now apply picks_listed].
        rewrite listed_before_S. now apply incl_appl, excluded_listed. }
    rewrite <- Hunion. unfold Pr. rewrite <- expected_sum, <- expected_plus.
    apply expected_le. intros x Hx. set (lagging := sum lists _).
    assert (0 <= lagging) by (apply sum_nonneg; intros; apply indicator_range).
    destruct (sigma x) eqn:Es; [|simpl; lra]. unfold costs_at_least, open_before.
    destruct (stop (observe _ x)) eqn:Eopen; cases; cbn [indicator]; try lra.
    (* The policy has stopped and the plan has not, so the plan is behind in some list. *)
    apply Qnot_lt_le. intros Hnone. apply not_true_iff_false in Eopen.
    apply Eopen, (Hstop x (probes opt x)); auto. intros b Hb.
    assert (Hb1 : indicator (behind b x) <= lagging).
    { apply (term_le_sum lists (fun b => indicator (behind b x)));
        [intros; apply indicator_range|easy]. }
    revert Hb1. unfold behind, p. rewrite Es, cut_off_unchanged; [|apply c_nonneg|cbn [app]; lra].
    cases; cbn [indicator]; lra.
  Qed.

  (** Lemma 3, and the same for the first k phases. *)
  Lemma recursion l : Pr (open_before (S l)) <= q * Pr (open_before (S l - k)) + u_star l.
  Proof.
    set (m := (S l - k)%nat).
    apply Qle_trans with (Pr (fun x => open_before m x && open_before (S l) x)).
    - apply expected_le. intros x Hx. unfold open_before.
      destruct (stop (observe (listed_before m) x)) eqn:E; [|apply Qle_refl].
      rewrite (monotone_incl stop x (listed_before m)); try easy.
      intros i _. apply listed_grows. lia.
    - rewrite equation_2_looking_back, Qplus_comm
        by (intros i j x H; unfold open_before; now rewrite observe_set).
      apply Qplus_le_r, expected_le. intros x _.
      now destruct (open_before m x), (costs_at_least l x).
  Qed.

  Theorem lemma_3_looking_back l : (k <= l)%nat -> u l <= q * u (l - k) + u_star l.
  Proof. intros H. unfold u. replace (S (l - k)) with (S l - k)%nat by lia. apply recursion. Qed.

  (** * The sum over the phases *)

  Definition spent_before (l : nat) : Q :=
    expected (fun x => total (probes (follow stop (listed_before l) []) x) c).

  Local Notation allowance := (2 * as_Q d * (C + 1)).

  Lemma spent_in_phase l :
    spent_before (S l) <= spent_before l + allowance * power 2 l * Pr (open_before l).
  Proof.
    unfold spent_before, Pr. rewrite <- expected_scale, <- expected_plus, listed_before_S.
    apply expected_le. intros x _.
    rewrite (total_incl _ _ c c_nonneg (follow_app stop _ _ x [])), (total_app _ _ c c_nonneg).
    apply Qplus_le_r. unfold open_before. cbn [app].
    destruct (stop _); cbn [negb indicator]; [rewrite total_nil|rewrite lemma_2]; lra.
  Qed.

  (** A bound on the sum of 2^m u*_m over m >= l: the powers of 2 from 2^l up to a cost z add up to
      2z - 2^l at most. *)
  Definition still_to_pay (l : nat) : Q :=
    expected (fun x => if costs_at_least l x then 2 * total (probes opt x) c - power 2 l else 0).

  Lemma still_to_pay_step l : power 2 l * u_star l + still_to_pay (S l) <= still_to_pay l.
  Proof.
    unfold u_star, Pr, still_to_pay, costs_at_least. rewrite <- expected_scale, <- expected_plus.
    apply expected_le. intros x _. pose proof (power_2_pos l). cbn [power]. cases; simpl; lra.
  Qed.

  (** The sum of 2^m u_(m-1) over m < l. *)
  Fixpoint reached (l : nat) : Q :=
    match l with O => 0 | S m => reached m + power 2 m * Pr (open_before m) end.

  Lemma reached_grows m l : (m <= l)%nat -> reached m <= reached l.
  Proof.
    induction 1 as [|l _ IH]; cbn [reached]; [lra|].
    pose proof (power_2_pos l). pose proof (Pr_nonneg (open_before l)). nra.
  Qed.

  (** Summing the recursion gives the same sum again, shifted by k phases. *)
  Lemma recursion_summed l :
    reached (S l) + 2 * still_to_pay l <=
    Pr (open_before 0) + 2 * still_to_pay 0 +
      q * (power 2 k * reached (S l - k) + power 2 (min (S l) k) * Pr (open_before 0)).
  Proof.
    pose proof q_nonneg. induction l as [|l IH].
    - replace (1 - k)%nat with 0%nat by lia. replace (min 1 k) with 1%nat by lia.
      pose proof (Pr_nonneg (open_before 0)). cbn [reached power]. nra.
    - pose proof (still_to_pay_step l). pose proof (recursion l) as Hnext.
      apply (Qmult_le_l _ _ _ (power_2_pos (S l))) in Hnext.
      change (reached (S (S l))) with (reached (S l) + power 2 (S l) * Pr (open_before (S l))).
      destruct (le_lt_dec k (S l)).
      + rewrite Nat.min_r in IH |- * by lia. rewrite (Nat.sub_succ_l k (S l)) by easy.
        assert (E : power 2 (S l) == power 2 k * power 2 (S l - k)).
        { rewrite <- power_plus. now replace (k + (S l - k))%nat with (S l) by lia. }
        set (m := (S l - k)%nat) in *.
        apply (Qmult_comp _ _ (Qeq_refl (q * Pr (open_before m)))) in E.
        cbn [reached power] in *. lra.
      + rewrite Nat.min_l in IH |- * by lia. replace (S (S l) - k)%nat with 0%nat by lia.
        replace (S l - k)%nat with 0%nat in * by lia. cbn [reached power] in *. lra.
  Qed.

  Lemma paid_at_start :
    Pr (open_before 0) + still_to_pay 0 <= 2 * expected (fun x => total (probes opt x) c).
  Proof.
    unfold Pr, still_to_pay, costs_at_least. rewrite <- expected_scale, <- expected_plus.
    apply expected_le. intros x Hx. pose proof (open_at_start x Hx) as H.
    pose proof (total_nonneg (probes opt x) c c_nonneg). cbn [power].
    destruct (open_before 0 x); [specialize (H eq_refl)|]; cases; cbn [indicator]; lra.
  Qed.

  Hypothesis Hsmall : power 2 k * q < 1.

  Lemma reached_at_most l :
    (1 - power 2 k * q) * reached l <= 4 * expected (fun x => total (probes opt x) c).
  Proof.
    pose proof (recursion_summed l). pose proof paid_at_start. pose proof q_nonneg.
    pose proof (power_2_pos k). pose proof (Pr_nonneg (open_before 0)).
    assert (0 <= still_to_pay l).
    { pose proof (power_2_pos l). apply expected_nonneg. intros.
      unfold costs_at_least. cases; lra. }
    assert (power 2 (min (S l) k) <= power 2 k).
    { rewrite <- !as_Q_power. apply as_Q_le, Nat.pow_le_mono_r; lia. }
    assert (q * power 2 (min (S l) k) <= 1) by nra.
    assert (0 <= q * power 2 k) by nra.
    pose proof (reached_grows (S l - k) (S l) ltac:(lia)).
    pose proof (reached_grows l (S l) ltac:(lia)). nra.
  Qed.

  Lemma expected_cost_in_units p :
    expected_cost p == cost_unit * expected (fun x => total (probes p x) c).
  Proof. rewrite <- expected_scale. apply expected_eq. intros. apply total_cost. Qed.

  Theorem within_ratio l :
    (1 - power 2 k * q) * expected_cost (follow stop (listed_before l) []) <=
      8 * as_Q d * (C + 1) * expected_cost opt.
  Proof.
    assert (0 <= allowance) by (pose proof (as_Q_nonneg d); pose proof C_above_1; nra).
    assert (Hsum : spent_before l <= allowance * reached l).
    { induction l as [|l IH]; cbn [reached]; [|pose proof (spent_in_phase l); lra].
      rewrite Qmult_0_r, <- (expected_const 0).
      apply expected_le. intros x _. rewrite <- free_is_free. apply total_incl; [apply c_nonneg|].
      unfold listed_before, listed. simpl. rewrite app_nil_r. apply follow_incl. }
    rewrite !expected_cost_in_units. fold (spent_before l).
    pose proof (reached_at_most l). pose proof cost_unit_pos.
    set (best := expected _) in *. set (margin := 1 - _) in *.
    assert (0 < margin) by (unfold margin; lra).
    assert (margin * spent_before l <= allowance * 4 * best) by nra. nra.
  Qed.
End Ratio.

(** * Shared lists: the paper's own claims, with k = 1 *)

Section SharedLists.
  Context {I : instance} {WF : well_formed I} {K : constants} {HK : in_range K}.
  Variables (stop : observations -> bool) (opt : policy).
  Hypothesis Hstop : monotone stop.
  Hypothesis Hopt : valid stop opt.
  Hypothesis Hcertified : certified d.
  Hypothesis Hshared : shared = true.

  Lemma certified_if_shared : fails_at_most d (mu_looking_back d 1) (3 # 10).
  Proof.
    apply (larger_mu_fails_less d mu); [|easy].
    unfold mu, mu_looking_back, overlap, Qdiv. rewrite Hshared. lra.
  Qed.

  Theorem equation_2 l sigma : decided_by (listed_before l) sigma ->
    Pr (fun x => sigma x && open_before stop (S l) x) <=
    Pr (fun x => sigma x && costs_at_least opt l x) + (3 # 10) * Pr sigma.
  Proof.
    intros H. apply equation_2_looking_back with (k := 1%nat); auto using certified_if_shared.
    now replace (S l - 1)%nat with l by lia.
  Qed.

  Theorem lemma_3 l : (1 <= l)%nat -> u stop l <= (3 # 10) * u stop (l - 1) + u_star opt l.
  Proof. apply lemma_3_looking_back; auto using certified_if_shared. Qed.
End SharedLists.

Section AnyRule.
  Context {I : instance} {WF : well_formed I} {K : constants} {HK : in_range K}.
  Variable stop : observations -> bool.
  Hypothesis Hstop : monotone stop /\ terminating stop.

  Lemma follow_valid order : incl weighted order -> valid stop (follow stop order []).
  Proof.
    intros Hall x Hx. destruct (follow_ends stop order x []) as [|E]; [easy|].
    cbn [observe map] in E. rewrite E. destruct Hstop.
    apply (monotone_incl stop x (numbers tests)); auto.
  Qed.

  (** This holds for any constants and both kinds of lists. *)
  Theorem nacl_valid : valid stop (follow stop (nacl I K) []).
  Proof. apply follow_valid, nacl_lists_every_weighted_test. Qed.

  Theorem nacl_approximates k q ratio :
    (1 <= k)%nat -> fails_at_most d (mu_looking_back d k) q -> power 2 k * q < 1 ->
    (1 - power 2 k * q) * ratio == 8 * as_Q d * (C + 1) -> approximates stop (nacl I K) ratio.
  Proof.
    intros Hk Hq Hsmall E. split; [apply nacl_valid|]. intros p Hp.
    apply Qmult_le_l with (1 - power 2 k * q); [lra|]. rewrite Qmult_assoc, E.
    now apply (within_ratio stop p).
  Qed.
End AnyRule.

Theorem nacl_guarantees {I} {WF : well_formed I} {K} {HK : in_range K} k q ratio :
  (1 <= k)%nat -> fails_at_most d (mu_looking_back d k) q -> as_Q (2 ^ k) * q < 1 ->
  (1 - as_Q (2 ^ k) * q) * ratio == 8 * as_Q d * (C + 1) -> guarantees (nacl I K) ratio.
Proof.
  rewrite as_Q_power. split; intros; apply nacl_approximates with k q;
    auto using all_settled_rule, oracle_rule.
Qed.
