(** Lemmas 5, 6 and 4, for one list in one phase. A chance given σ is written without division:
    Pr[σ and A] <= bound * Pr[σ]. *)

From SSClass Require Export BuildList Chernoff Policies.

Section KeyLemma.
  Context {I : instance} {WF : well_formed I} {K : constants} {HK : in_range K}.

  (** L is what some earlier phases listed, and σ is any event about those tests. The list may not
      pick from E. *)
  Variables (b l : nat) (L E : list nat) (sigma : realization -> bool) (kappa : Q).
  Hypothesis Hb : In b lists.
  Hypothesis Hfree : incl free L.
  Hypothesis Hsigma : decided_by L sigma.
  Hypothesis Hkappa : critical_scale b l E = Some kappa.

  (** O is what some adaptive policy probes within a cost of 2^l. *)
  Variable p : policy.
  Hypothesis Hp : forall x, total (probes p x) c <= power 2 l.
  Local Notation O := (probes p).
  Local Notation picked := (build_list b l E).
  Local Notation covered := (L ++ E ++ picked).

  (** The optimum gains little outside the plan. *)
  Theorem lemma_5 :
    Pr (fun x => sigma x && (kappa <=? reward b (without (O x) covered) x)) <= delta * Pr sigma.
  Proof.
    pose proof (kappa_pos _ _ _ _ Hkappa) as Hk. unfold Pr. rewrite <- expected_scale.
    etransitivity; [|etransitivity; [apply Qle_lteq; right;
      apply (wald p L covered sigma (Y b kappa)); auto with datatypes|]];
      apply expected_le; intros x Hx; destruct (sigma x); cbn [andb indicator]; try lra;
      rewrite Qmult_1_l.
    - (* Markov's inequality *)
      cases; cbn [indicator]; [apply -> reaches_scale; assumption|].
      apply total_nonneg. intros. apply Y_range; auto using possible_outcome.
    - pose proof (threshold_pos l). apply Qle_trans with (delta / power 2 l * total (O x) c).
      + unfold total. rewrite <- sum_scale. apply sum_le. intros i Hi. pose proof (c_nonneg i Hi).
        cases; try nra. apply (passed_over b l E); auto.
        rewrite <- (Hp x). auto using term_le_total, c_nonneg.
      + pose proof (div_mul delta _ (power_2_pos l)). specialize (Hp x). nra.
  Qed.

  (** Only the picks outside L are independent of σ. The paper takes that to be all of them, as it
      is for shared lists. Here the others may cost up to stale·2^l, and μ is that much less. *)
  Local Notation fresh := (without picked L).
  Variable stale : Q.
  Hypothesis Hstale : total picked c <= total fresh c + stale * power 2 l.
  Let mu := (C - 1 - stale) * delta / theta.

  Lemma picked_facts : NoDup picked /\ incl picked (numbers tests).
  Proof.
    destruct (build_list_scale b l E) as (tau & H & ->).
    split; [now apply pick_reps_greedy|now apply picks_are_tests].
  Qed.

  Lemma fresh_facts : NoDup fresh /\ incl fresh (numbers tests) /\ forall i, In i fresh -> ~ In i L.
  Proof.
    destruct picked_facts. split; [now apply NoDup_filter|]. split; intros i []%in_without; auto.
  Qed.

  Lemma total_unprobed x f :
    total (without fresh (O x)) f == sum fresh (fun i => if mem i (O x) then 0 else f i).
  Proof.
    rewrite <- (total_as_sum fresh) by apply fresh_facts. apply sum_eq. intros. now cases.
  Qed.

  (** The fresh picks that the policy leaves cost (C-1-stale)2^l or more, so their means add up
      to μ. *)
  Lemma unprobed_mean x : 1 < kappa ->
    mu <= total (without fresh (O x)) (fun i => mean i (Y b kappa i)).
  Proof.
    intros [Hfull Hgood]%(picks_are_good _ _ _ _ Hkappa).
    pose proof theta_above_1. pose proof (power_2_pos l). set (lambda := _ / theta) in Hgood.
    assert (0 <= lambda) by (pose proof (threshold_pos l); apply div_nonneg; lra).
    assert (Hcost : (C - 1 - stale) * power 2 l <= total (without fresh (O x)) c).
    { enough (total fresh c <= total (without fresh (O x)) c + total (O x) c).
      { rewrite <- total_as_sum in Hfull by apply picked_facts. specialize (Hp x). lra. }
      unfold total. rewrite <- sum_plus. apply sum_le. intros i ?%c_nonneg. cases; lra. }
    setoid_replace mu with (lambda * ((C - 1 - stale) * power 2 l))
      by (unfold mu, lambda; field; lra).
    apply Qle_trans with (lambda * total (without fresh (O x)) c); [nra|].
    unfold total. rewrite <- sum_scale. apply sum_le. intros. cases; (lra || auto).
  Qed.

  (** The plan gains much outside the optimum, if κ is not the smallest scale. With s = 1 - 1/μ,
      this is Markov's inequality for the product of the 1 - sY_i. *)
  Theorem lemma_6 n : 1 < mu -> 1 < kappa ->
    Pr (fun x => sigma x && (reward b (without fresh (O x)) x <? kappa)) <=
      chernoff mu n * Pr sigma.
  Proof.
    intros Hmu Hk. destruct fresh_facts as (Hdistinct & Htests & Hnew).
    assert (exists s, s * mu == mu - 1) as [s Hs] by (exists ((mu - 1) / mu); field; lra).
    assert (0 < s < 1) by nra.
    set (z (f : nat -> Q) x i := s * if mem i (O x) then 0 else f i).
    assert (Hz : forall f x, (forall i, is_test i -> 0 <= f i <= 1) ->
                             forall i, In i fresh -> 0 <= z f x i <= 1).
    { intros f x Hf i ?%Htests%Hf. unfold z. cases; nra. }
    assert (Hsum : forall f x, sum fresh (z f x) == s * total (without fresh (O x)) f).
    { intros. unfold z. now rewrite sum_scale, total_unprobed. }
    unfold Pr. rewrite <- expected_scale.
    etransitivity; [|etransitivity; [apply Qle_lteq; right;
      apply (unprobed_keep_their_laws p (fun i k => 1 + - s * Y b kappa i k) fresh Hdistinct Htests
               (fun x => mu * indicator (sigma x))); intros; rewrite Hsigma; [easy|auto]|]];
      apply expected_le; intros x Hx; destruct (sigma x); cbn [andb indicator]; try lra.
    - set (y i := Y b kappa i x@i).
      rewrite (product_eq _ _ (fun i => 1 - z y x i)) by (intros; unfold z, y; cases; ring).
      destruct (product_lower_bound (z y x) fresh) as [H0 H1].
      { apply Hz. intros. apply (Y_range b kappa); [lra|assumption|now apply possible_outcome]. }
      cases; cbn [indicator]; [nra|]. rewrite Hsum in H1.
      assert (total (without fresh (O x)) y < 1).
      { apply Qnot_le_lt. intros ?%reaches_scale; (easy || lra). }
      assert (1 - s <= product fresh (fun i => 1 - z y x i)) by nra. nra.
    - set (y i := mean i (Y b kappa i)). rewrite (product_eq _ _ (fun i => 1 - z y x i)).
      2:{ intros i Hi%Htests. unfold z, y.
          cases; rewrite ?mean_plus, ?mean_scale, ?mean_const by easy; ring. }
      assert (Hy := Hz y x (fun i => mean_Y_range b kappa i ltac:(lra))).
      destruct (product_lower_bound _ _ Hy) as [H0 _].
      pose proof (product_upper_bound _ _ n Hy) as H1. set (P := product _ _) in *.
      assert (exp_series (mu - 1) n <= exp_series (sum fresh (z y x)) n).
      { apply series_rises. rewrite Hsum. pose proof (unprobed_mean x Hk) as Hm. fold y in Hm.
        nra. }
      pose proof (series_ge_1 (mu - 1) n). assert (P * exp_series (mu - 1) n <= 1) by nra.
      rewrite !Qmult_1_r. apply Qle_shift_div_l; nra.
  Qed.

  (** The plan, which has listed M by the end of the phase, keeps up in this list. *)
  Theorem lemma_4 n M : 1 < mu -> incl covered M ->
    Pr (fun x => sigma x && (reward b M x <? reward b (O x) x)) <=
      (delta + chernoff mu n) * Pr sigma.
  Proof.
    intros Hmu [HL [HE HM]%incl_app_inv]%incl_app_inv.
    set (theirs x := reward b (without (O x) covered) x).
    set (ours x := reward b (without fresh (O x)) x).
    assert (Hswap : forall x, possible x -> reward b (O x) x + ours x <= reward b M x + theirs x).
    { intros x Hx. unfold ours, theirs, reward, total. rewrite <- !sum_plus. apply sum_le.
      intros i ?%(R_nonneg b x i Hx). cases; try lra; exfalso; auto. }
    rewrite Qmult_plus_distr_l, <- lemma_5. destruct (Qlt_le_dec 1 kappa) as [Hk|Hk].
    - rewrite <- (lemma_6 n Hmu Hk). unfold Pr. rewrite <- expected_plus.
      apply expected_le. intros x ?%Hswap. fold (theirs x) (ours x).
      destruct (sigma x); cases; simpl; lra.
    - (* At κ = 1 Lemma 5 is enough, since a whole reward above 0 is at least 1. *)
      assert (0 <= chernoff mu n * Pr sigma) as <-.
      { apply Qmult_le_0_compat; auto using chernoff_nonneg, Pr_nonneg. }
      rewrite Qplus_0_r. apply expected_le. intros x Hx. specialize (Hswap x Hx). fold (theirs x).
      assert (0 <= ours x) by (apply total_nonneg; auto using R_nonneg).
      assert (theirs x == 0 \/ 1 <= theirs x).
      { apply sum_zero_or_one. intros i Hi.
        destruct (mem i _); [auto using R_whole, possible_outcome|now left]. }
      destruct (sigma x); cases; simpl; lra.
  Qed.
End KeyLemma.
