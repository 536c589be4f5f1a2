(** NACL's phases: what each lists, what it costs (Lemma 2), and that the last leaves nothing. *)

From SSClass Require Export BuildList.

Lemma in_first_occurrences i S : In i (first_occurrences S) <-> In i S.
Proof.
  induction S as [|a S IH]; simpl; [easy|]. rewrite in_without, IH. simpl.
  destruct (Nat.eq_dec a i); tauto.
Qed.

Lemma first_occurrences_distinct S : NoDup (first_occurrences S).
Proof.
  induction S; constructor; [|now apply NoDup_filter]. rewrite in_without. simpl. tauto.
Qed.

Section Phases.
  Context {I : instance} {WF : well_formed I} {K : constants} {HK : in_range K}.

  (** The order as it stands before phase l; list b's picks in phase l; and the paper's S_l. *)
  Definition listed_before (l : nat) : list nat := listed (phases_before l).
  Definition picks_of (b l : nat) : list nat := build_list b l (excluded_from b (phases_before l)).
  Definition phase_tests (l : nat) : list nat := new_tests (next_phase l (phases_before l)).

  Lemma with_spending_tests S : forall spent, map snd (with_spending spent S) = S.
  Proof. induction S; simpl; congruence. Qed.

  Lemma in_merge i picked : In i (merge picked) <-> In i (concat picked).
  Proof.
    unfold merge. rewrite in_first_occurrences, by_rising_key_permutes.
    induction picked; simpl; [easy|]. rewrite map_app, with_spending_tests, !in_app_iff. tauto.
  Qed.

  Lemma in_phase_tests i l : In i (phase_tests l) <->
    (exists b, In b lists /\ In i (picks_of b l)) /\ ~ In i (listed_before l).
  Proof.
    unfold phase_tests, next_phase, new_tests.
    now rewrite in_without, in_merge, <- flat_map_concat_map, in_flat_map.
  Qed.

  Lemma listed_before_S l : listed_before (S l) = listed_before l ++ phase_tests l.
  Proof.
    unfold listed_before at 1. cbn [phases_before]. destruct (without weighted _) eqn:E.
    - destruct (phase_tests l) as [|i rest] eqn:Ep; [now rewrite app_nil_r|].
      destruct (proj1 (in_phase_tests i l)) as [(b & _ & Hi) Hnew]; [rewrite Ep; now left|].
      destruct (@in_nil _ i). rewrite <- E. apply in_without. split; [|easy].
      now apply build_list_paid, in_paid in Hi.
    - unfold listed_before, listed. rewrite flat_map_app, app_assoc. cbn [flat_map].
      now rewrite app_nil_r.
  Qed.

  Lemma free_listed l : incl free (listed_before l).
  Proof. apply incl_appl, incl_refl. Qed.

  Lemma picks_listed b l : In b lists -> incl (picks_of b l) (listed_before (S l)).
  Proof.
    intros Hb i Hi. rewrite listed_before_S, in_app_iff, in_phase_tests.
    destruct (mem_spec i (listed_before l)); eauto.
  Qed.

  Lemma picks_cost l some :
    total (flat_map (fun b => picks_of b l) some) c <= as_Q (length some) * (C + 1) * power 2 l.
  Proof.
    induction some as [|b rest IH]; cbn [flat_map length].
    - rewrite total_nil. change (as_Q 0) with 0. lra.
    - rewrite total_app, IH, as_Q_S by apply c_nonneg. unfold picks_of.
      edestruct build_list_scale as (tau & H & ->). rewrite lemma_2_picks by easy. lra.
  Qed.

  Lemma count_lists : as_Q (length lists) == 2 * as_Q d.
  Proof. unfold lists. now rewrite seq_length, as_Q_double. Qed.

  (** Lemma 2 for a whole phase. *)
  Theorem lemma_2 l : total (phase_tests l) c <= 2 * as_Q d * (C + 1) * power 2 l.
  Proof.
    rewrite <- count_lists, <- picks_cost. apply total_incl; [apply c_nonneg|].
    intros i [? _]%in_phase_tests. now apply in_flat_map.
  Qed.

  Lemma listed_grows m l : (m <= l)%nat -> incl (listed_before m) (listed_before l).
  Proof. induction 1; [easy|]. rewrite listed_before_S. now apply incl_appl. Qed.

  (** * What a list excludes *)

  Local Notation excluded b l := (excluded_from b (phases_before l)).

  Lemma excluded_S b l : In b lists -> shared = false ->
    phases_before (S l) = phases_before l \/ excluded b (S l) = excluded b l ++ picks_of b l.
  Proof.
    intros Hb%in_lists Hs. cbn [phases_before]. destruct (without weighted _); [now left|right].
    unfold excluded_from at 1 2. rewrite Hs, flat_map_app. cbn [flat_map next_phase list_picks].
    set (f := fun b => build_list _ _ _).
    rewrite app_nil_r, (nth_indep _ _ (f 0%nat)), map_nth; unfold lists.
    - now rewrite seq_nth.
    - now rewrite map_length, seq_length.
  Qed.

  Lemma excluded_listed b l : In b lists -> incl (excluded b l) (listed_before l).
  Proof.
    intros Hb. destruct shared eqn:Hs; [unfold excluded_from; now rewrite Hs|].
    induction l as [|l IH]; [unfold excluded_from; now rewrite Hs|].
    destruct (excluded_S b l Hb Hs) as [E| ->]; [unfold listed_before; now rewrite E|].
    apply incl_app; [|now apply picks_listed]. rewrite listed_before_S. now apply incl_appl.
  Qed.

  Lemma excluded_grows b m l : In b lists -> (m <= l)%nat -> incl (excluded b m) (excluded b l).
  Proof.
    intros Hb H. destruct shared eqn:Hs.
    { unfold excluded_from. rewrite Hs. now apply listed_grows. }
    induction H as [|l _ IH]; [easy|].
    destruct (excluded_S b l Hb Hs) as [-> | ->]; auto using incl_appl.
  Qed.

  (** What a separate list could pick again was picked by one of the other 2d - 1. *)
  Lemma listed_by_others b l : In b lists -> shared = false ->
    total (without (listed_before l) (excluded b l)) c <=
      (2 * as_Q d - 1) * (C + 1) * (power 2 l - 1).
  Proof.
    intros Hb Hs. destruct (in_split _ _ Hb) as (lower & higher & Hlists).
    setoid_replace (2 * as_Q d - 1) with (as_Q (length (lower ++ higher))).
    2:{ rewrite <- count_lists, Hlists, !app_length. cbn [length].
        rewrite Nat.add_succ_r, as_Q_S. ring. }
    induction l as [|l IH]; cbn [power].
    - rewrite (total_incl _ free), free_is_free; [lra|apply c_nonneg|].
      now intros i [[|[]]%in_app_iff _]%in_without.
    - pose proof (picks_cost l (lower ++ higher)) as Hothers.
      set (others := flat_map _ _) in Hothers.
      rewrite (total_incl _ (without (listed_before l) (excluded b l) ++ others)), total_app;
        try apply c_nonneg; [lra|].
      intros i. rewrite in_app_iff, !in_without.
      destruct (excluded_S b l Hb Hs) as [E| ->]; [unfold listed_before; rewrite E; tauto|].
      rewrite listed_before_S, !in_app_iff, in_phase_tests, Hlists.
      intros [[|[(a & [->|Ha]%in_elt_inv & Hi) _]] Hnot]; try tauto.
      right. apply in_flat_map. eauto.
  Qed.

  (** So little of a list's picks in phase l was listed k or more phases before. *)
  Theorem picks_are_fresh b l k : In b lists -> (1 <= k)%nat ->
    total (picks_of b l) c <=
      total (without (picks_of b l) (listed_before (S l - k))) c + overlap d k * power 2 l.
  Proof.
    intros Hb Hk. set (m := (S l - k)%nat).
    enough (total (without (listed_before m) (excluded b m)) c <= overlap d k * power 2 l) as <-.
    { rewrite <- total_app by apply c_nonneg. apply total_incl; [apply c_nonneg|].
      intros i Hi. pose proof (build_list_new _ _ _ i Hi).
      pose proof (excluded_grows b m l Hb ltac:(lia) i).
      rewrite in_app_iff, !in_without. destruct (mem_spec i (listed_before m)); tauto. }
    unfold overlap. destruct shared eqn:Hs.
    - rewrite (total_incl _ []), total_nil; [lra|apply c_nonneg|].
      unfold excluded_from. rewrite Hs. now intros i []%in_without.
    - rewrite listed_by_others, as_Q_power by easy. set (others := _ * (C + 1)).
      assert (0 <= others).
      { apply in_lists in Hb. pose proof (as_Q_le 1 d ltac:(lia) : 1 <= _). pose proof C_above_1.
        unfold others. nra. }
      pose proof (power_2_pos (k - 1)) as Hpos. pose proof (div_mul others _ Hpos).
      assert (m = 0 \/ l = m + (k - 1))%nat as [E|E] by lia; clearbody m; subst;
        [|rewrite power_plus; nra].
      pose proof (div_nonneg others _ H Hpos). pose proof (power_2_pos l). cbn [power]. nra.
  Qed.

  (** * The whole order *)

  Theorem nacl_lists_every_weighted_test : incl weighted (nacl I K).
  Proof.
    intros i Hi. change (In i (listed_before (S (exponent_above 2 (total paid c))))).
    pose proof (exponent_above_spec 2 (total paid c) eq_refl). set (l := exponent_above _ _) in *.
    destruct (mem_spec i (listed_before l)) as [|Hnew].
    { rewrite listed_before_S. auto with datatypes. }
    destruct (weighted_offers i Hi) as (b & Hb & Hr).
    apply (picks_listed b l Hb), ample_budget; [lra| | |easy].
    - now destruct (free_or_paid i Hi) as [?%(free_listed l)|].
    - now intros ?%excluded_listed.
  Qed.

  Theorem nacl_repeats_no_test : NoDup (nacl I K).
  Proof.
    enough (H : forall l, NoDup (listed_before l)) by exact (H (S _)). induction l as [|l IH].
    { unfold listed_before, listed. simpl. rewrite app_nil_r.
      apply NoDup_filter, weighted_distinct. }
    assert (Hnew : forall i, In i (phase_tests l) -> ~ In i (listed_before l))
      by now intros i ?%in_phase_tests.
    rewrite listed_before_S. induction IH as [|i L Hi _ IH]; simpl in *.
    - apply NoDup_filter, first_occurrences_distinct.
    - constructor; [|apply IH; intros j ?%Hnew; tauto].
      rewrite in_app_iff. intros [|?%Hnew]; tauto.
  Qed.
End Phases.
