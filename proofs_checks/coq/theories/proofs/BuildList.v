(** One phase of one list: Lemmas 1 and 2, and what the critical scale says of each test's ratio. *)

From SSClass Require Export Certified Knapsack Rewards.

Section BuildList.
  Context {I : instance} {WF : well_formed I} {K : constants} {HK : in_range K}.

  (** * The scales *)

  Lemma scales_from_ge top n : forall start tau, 0 < start ->
    In tau (scales_from start top n) -> start <= tau.
  Proof.
    pose proof theta_above_1. induction n; intros start tau Hs; simpl; cases; simpl;
      intros [<-|Hin]; try (easy || lra). apply IHn in Hin; nra.
  Qed.

  Lemma last_scale top n : forall start, top < start * power theta n ->
    let l := scales_from start top n in In (last l 1) l /\ top < last l 1.
  Proof.
    induction n; intros start H; simpl in *; cases; try (split; simpl; [auto|lra]).
    destruct (IHn (start * theta)) as [Hin Htop]; [lra|].
    destruct (scales_from (start * theta) top n); [easy|]. split; [now right|easy].
  Qed.

  Lemma scales_end_above_W b : In (last (scales b) 1) (scales b) /\ W b < last (scales b) 1.
  Proof. apply last_scale. rewrite Qmult_1_l. apply exponent_above_spec, HK. Qed.

  Lemma scales_ge_1 b tau : In tau (scales b) -> 1 <= tau.
  Proof. now apply scales_from_ge. Qed.

  Lemma scale_before_found P top n kappa : forall start, 0 < start ->
    find P (scales_from start top n) = Some kappa ->
    kappa = start \/ exists tau, kappa = tau * theta /\ 0 < tau /\ P tau = false.
  Proof.
    pose proof theta_above_1.
    induction n; intros start Hs; simpl; cases; simpl; destruct (P start) eqn:E;
      try (intros [= <-]; now auto).
    intros [->|]%IHn; [eauto..|nra].
  Qed.

  (** * PickReps at one scale *)

  Variables (b l : nat) (excluded : list nat).
  Local Notation r := (truncated b excluded).
  Local Notation at_scale tau := (pick_reps l (r tau)).

  Lemma in_eligible f i : In i (eligible l f c) <-> In i paid /\ ~ f i == 0 /\ c i <= power 2 l.
  Proof.
    unfold eligible.
    now rewrite filter_In, andb_true_iff, negb_true_iff, <- not_true_iff_false, Qeq_bool_iff,
      Qle_bool_iff.
  Qed.

  Lemma eligible_items tau : 0 < tau -> items (r tau) c (eligible l (r tau) c).
  Proof.
    split; [do 2 apply NoDup_filter; apply weighted_distinct|]. intros i [Hi _]%in_eligible.
    split; [auto using truncated_nonneg, paid_is_test|]. apply c_ge_1 in Hi. lra.
  Qed.

  Lemma budget_pos : 0 < C * power 2 l.
  Proof. pose proof C_above_1. pose proof (power_2_pos l). nra. Qed.

  Lemma pick_reps_greedy tau : 0 < tau ->
    greedy (r tau) c (eligible l (r tau) c) (C * power 2 l) (at_scale tau).
  Proof. intros. apply A_KS_greedy; [now apply eligible_items|apply budget_pos]. Qed.

  Lemma picked tau i : 0 < tau -> In i (picks (at_scale tau)) ->
    In i paid /\ ~ In i excluded /\ c i <= power 2 l.
  Proof.
    intros G%pick_reps_greedy (Hp & Hr & Hc)%(picks_incl _ _ _ _ _ G)%in_eligible.
    repeat split; auto. intros E%mem_In. apply Hr. now rewrite truncated_eq, E.
  Qed.

  Lemma picks_are_tests tau : 0 < tau -> incl (picks (at_scale tau)) (numbers tests).
  Proof. intros H i Hi. now apply paid_is_test, (picked tau). Qed.

  Lemma total_picks tau f :
    0 < tau -> total (picks (at_scale tau)) f == sum (picks (at_scale tau)) f.
  Proof. intros H. apply total_as_sum; [now apply pick_reps_greedy|now apply picks_are_tests]. Qed.

  Lemma threshold_pos : 0 < delta / power 2 l.
  Proof. apply Qlt_shift_div_l; [apply power_2_pos|]. rewrite Qmult_0_l. apply HK. Qed.

  Lemma positive_slope_fills tau : 0 < tau -> 0 < slope (at_scale tau) ->
    C * power 2 l <= sum (picks (at_scale tau)) c.
  Proof. intros [|[]]%pick_reps_greedy%budget_used; lra. Qed.

  (** Lemma 1, with the hypothesis that its proof needs. *)
  Theorem lemma_1 : 1 <= C * delta -> exists kappa, critical_scale b l excluded = Some kappa.
  Proof.
    intros HC. destruct (critical_scale b l excluded) eqn:E; [eauto|exfalso].
    destruct (scales_end_above_W b) as [Hin HW]. set (tau := last _ _) in *.
    pose proof (find_none _ _ E tau Hin) as Hrich%negb_false_iff%Qlt_bool_iff.
    apply scales_ge_1 in Hin. assert (Ht : 0 < tau) by lra. pose proof threshold_pos.
    pose proof (positive_slope_fills tau Ht ltac:(lra)) as Hfull. set (s := at_scale tau) in *.
    assert (Hearns : slope s * sum (picks s) c <= sum (picks s) (r tau)).
    { rewrite <- sum_scale. now apply sum_le, pick_reps_greedy. }
    assert (Hmost : tau * sum (picks s) (r tau) <= W b).
    { unfold s. rewrite <- sum_scale, <- total_picks by easy. apply sum_le. intros i Hi.
      cases; auto using truncated_le_weight, weight_nonneg. }
    pose proof (div_mul delta _ (power_2_pos l)). pose proof budget_pos.
    assert (C * delta <= slope s * (C * power 2 l)) by nra.
    assert (1 <= sum (picks s) (r tau)) by nra. nra.
  Qed.

  (** Lemma 2 for one call of PickReps. *)
  Theorem lemma_2_picks tau : 0 < tau -> total (picks (at_scale tau)) c <= (C + 1) * power 2 l.
  Proof.
    intros H. pose proof (power_2_pos l).
    rewrite total_picks, (overspending _ _ _ _ _ (pick_reps_greedy tau H) (power 2 l)); try lra.
    now intros i ?%in_eligible.
  Qed.

  (** * The critical scale *)

  Lemma build_list_scale : exists tau, 0 < tau /\ build_list b l excluded = picks (at_scale tau).
  Proof.
    eexists. split; [|reflexivity]. apply Qlt_le_trans with 1; [easy|]. apply (scales_ge_1 b).
    destruct (critical_scale b l excluded) eqn:E;
      [now apply find_some in E|apply scales_end_above_W].
  Qed.

  Lemma build_list_paid : incl (build_list b l excluded) paid.
  Proof. destruct build_list_scale as (tau & H & ->). intros i. now intros ?%picked. Qed.

  Lemma build_list_new i : In i (build_list b l excluded) -> ~ In i excluded.
  Proof. destruct build_list_scale as (tau & H & ->). now intros ?%picked. Qed.

  (** A budget that covers all tests leaves none that has something to offer. *)
  Lemma ample_budget i : total paid c <= power 2 l -> In i paid -> ~ In i excluded ->
    (forall tau, 0 < tau -> 0 < mean i (Y b tau i)) -> In i (build_list b l excluded).
  Proof.
    intros Hall Hi Hex Hr. pose proof build_list_paid as Hp.
    destruct build_list_scale as (tau & H & E). rewrite E in *.
    destruct (budget_used _ _ _ _ _ (pick_reps_greedy tau H)) as [Hfull|[Hpicks _]].
    - rewrite <- total_picks, (total_incl _ paid) in Hfull by auto using c_nonneg.
      pose proof C_above_1. pose proof (power_2_pos l). nra.
    - apply Hpicks, in_eligible. repeat split; [easy| |].
      + rewrite truncated_eq. specialize (Hr tau H). cases; [easy|lra].
      + rewrite <- Hall. auto using term_le_total, c_nonneg, paid_is_test.
  Qed.

  Variable kappa : Q.
  Hypothesis Hkappa : critical_scale b l excluded = Some kappa.

  Lemma kappa_pos : 0 < kappa.
  Proof. apply find_some in Hkappa as [?%scales_ge_1 _]. lra. Qed.

  Lemma critical_picks : build_list b l excluded = picks (at_scale kappa).
  Proof. unfold build_list. now rewrite Hkappa. Qed.

  (** κ is poor, so an affordable test that is passed over has a ratio of δ/2^l at most. *)
  Lemma passed_over i : In b lists -> ~ In i free -> is_test i -> c i <= power 2 l ->
    ~ In i excluded -> ~ In i (build_list b l excluded) ->
    mean i (Y b kappa i) <= delta / power 2 l * c i.
  Proof.
    intros Hb Hfree Hi Hc Hex. rewrite critical_picks. intros Hpass.
    pose proof kappa_pos as Hk. pose proof threshold_pos. pose proof (c_nonneg i Hi).
    destruct (Qlt_le_dec 0 (mean i (Y b kappa i))) as [Hpos|]; [|nra].
    assert (E : r kappa i = mean i (Y b kappa i)) by (rewrite truncated_eq; now cases).
    assert (Hw : In i weighted).
    { destruct (mem_spec i weighted); [easy|]. destruct (Qlt_not_le _ _ Hpos).
      apply (mean_between _ _ 0); [easy|]. intros k Ho. pose proof (Y_range b kappa i k Hk Hi Ho).
      destruct (weightless b i k Hb Hi Ho); [easy|nra]. }
    apply find_some in Hkappa as [_ Hpoor]. unfold rich in Hpoor.
    rewrite negb_involutive, Qle_bool_iff in Hpoor.
    rewrite <- E, (passed_ratio _ _ _ _ _ (pick_reps_greedy kappa Hk) i); [nra| |easy].
    apply in_eligible. rewrite E. repeat split; [|lra|easy].
    now destruct (free_or_paid i Hw).
  Qed.

  (** Above the smallest scale, κ/θ is rich. So the picks at κ fill the budget at a good ratio. *)
  Lemma picks_are_good : 1 < kappa ->
    C * power 2 l <= sum (build_list b l excluded) c /\
    forall i, In i (build_list b l excluded) ->
              delta / power 2 l / theta * c i <= mean i (Y b kappa i).
  Proof.
    intros Hk. rewrite critical_picks. pose proof theta_above_1. pose proof threshold_pos.
    assert (Hl : delta / power 2 l / theta * theta == delta / power 2 l) by (apply div_mul; lra).
    set (lambda := _ / theta) in *. assert (0 < lambda) by nra.
    assert (Hslope : lambda <= slope (at_scale kappa)).
    { apply scale_before_found in Hkappa as [->|(tau & -> & Ht & Hrich)]; [lra| |easy].
      apply negb_false_iff, Qlt_bool_iff in Hrich. pose proof (pick_reps_greedy tau Ht) as G.
      assert (Hgood : forall i, In i (picks (at_scale tau)) -> lambda * c i <= r (tau * theta) i).
      { intros i Hi. pose proof (picked_ratio _ _ _ _ _ G i Hi).
        apply picks_are_tests in Hi; [|easy].
        assert (r tau i <= theta * r (tau * theta) i) by (apply truncated_rescaled; (easy || lra)).
        pose proof (c_nonneg i Hi). apply Qmult_le_l with theta; nra. }
      apply slope_at_least with (S := picks (at_scale tau)); try easy.
      - apply eligible_items. lra.
      - apply budget_pos.
      - apply G.
      - intros i Hi. specialize (Hgood i Hi). apply picked in Hi as (Hp & _ & Hc); [|easy].
        pose proof (c_ge_1 i Hp). apply in_eligible. repeat split; (easy || nra).
      - apply positive_slope_fills; lra. }
    split; [apply positive_slope_fills; lra|]. intros i Hi.
    pose proof (picked_ratio _ _ _ _ _ (pick_reps_greedy kappa kappa_pos) i Hi) as Hr.
    apply picked in Hi as (?%c_ge_1 & Hex & _); [|lra]. revert Hr. rewrite truncated_eq at 1.
    cases; [easy|nra].
  Qed.
End BuildList.
