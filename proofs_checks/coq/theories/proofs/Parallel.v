(** Parallel systems, where any yes settles the class. The cost of an order has a closed form there,
    so it can be computed without going through all realizations. *)

From SSClass Require Export Lottery Policies Stopping.

Lemma yes_no_well_formed I :
  (forall t, In t tests ->
             exists p cost weight, t = yes_no p cost weight /\ 0 <= p <= 1 /\ 0 <= cost) ->
  well_formed I.
Proof.
  intros H t (p & cost & weight & -> & Hp & Hc)%H. simpl. rewrite !sum_cons, sum_nil. simpl.
  repeat split; try lra. intros o [<-|[<-|[]]]; simpl; lra.
Qed.

Ltac each_is_yes_no :=
  apply yes_no_well_formed; intros t H;
  repeat (destruct H as [<-|H]; [do 3 eexists; now split; [reflexivity|]|]); destruct H.

Section Parallel.
  Context {I : instance} {WF : well_formed I}.
  Hypothesis Hcutoffs : cutoffs = [[1]].
  Hypothesis Htests : forall t, In t tests -> exists p cost w, t = yes_no p cost (Z.pos w).

  Lemma two_outcomes i : is_test i ->
    outcome_numbers i = [0; 1]%nat /\ (X 0 i 0 = 0 /\ least 0 i = 0)%Z /\
    (1 <= X 0 i 1 /\ 1 <= most 0 i)%Z.
  Proof.
    intros (p & cost & w & E)%test_at_in%Htests. unfold least, most, outcome_numbers, X.
    rewrite E. cbn. repeat split; lia.
  Qed.

  Definition any_yes (S : list nat) (x : realization) : bool := existsb (fun i => 0 <? x@i)%nat S.

  Lemma low_is_any_yes S x : possible x -> incl S (numbers tests) ->
    (1 <=? low 0 S x) = any_yes S x.
  Proof.
    intros Hx HS. unfold low, completed. set (f i := inject_Z _).
    assert (Hf : forall i, is_test i -> if mem i S && (0 <? x@i)%nat then 1 <= f i else f i = 0).
    { intros i Hi. pose proof (possible_outcome x i Hx Hi) as Hk. unfold f, is_outcome in *.
      destruct (two_outcomes i Hi) as (E & [Hno ->] & Hyes%proj1). rewrite E in Hk.
      destruct (mem i S), Hk as [<-|[<-|[]]]; rewrite ?Hno; try easy. now rewrite Zle_Qle in Hyes. }
    destruct (any_yes S x) eqn:E.
    - apply existsb_exists in E as (i & Hi & Hyes). apply Qle_bool_iff.
      rewrite <- (term_le_sum _ f i);
        [|intros j Hj%Hf; destruct (_ && _); [lra|now rewrite Hj]|auto].
      generalize (Hf i (HS i Hi)). apply mem_In in Hi. now rewrite Hi, Hyes.
    - rewrite sum_zero; [easy|]. intros i Hi%Hf.
      destruct (mem_spec i S), (0 <? x@i)%nat eqn:Hyes; cbn in Hi; try now rewrite Hi.
      apply not_true_iff_false in E. destruct E. apply existsb_exists. eauto.
  Qed.

  Lemma high_reaches_1 S x i : possible x -> is_test i -> ~ In i S -> 1 <= high 0 S x.
  Proof.
    intros Hx Hi HS. unfold high, completed. rewrite <- (term_le_sum _ _ i); [| |easy].
    - cases; [easy|]. rewrite <- (Zle_Qle 1). now apply two_outcomes.
    - intros j Hj. rewrite <- (Zle_Qle 0). pose proof (two_outcomes j Hj).
      pose proof (X_range 0 j _ Hj (possible_outcome x j Hx Hj)). cases; lia.
  Qed.

  (** While some test i is left, testing stops exactly after a yes. *)
  Lemma stops_at_a_yes S x i : possible x -> incl S (numbers tests) -> is_test i -> ~ In i S ->
    all_settled (observe S x) = any_yes S x.
  Proof.
    intros Hx HS Hi Hleft. rewrite <- low_is_any_yes by easy.
    pose proof (fun class => settled_by_bounds 0 S x class Hx) as H.
    pose proof (high_reaches_1 S x i Hx Hi Hleft) as Hhigh%Qle_bool_iff.
    unfold all_settled, every_score, class_of in *. rewrite Hcutoffs in *.
    cbn [nth filter] in H. rewrite Hhigh in H. cbn [numbers length seq forallb].
    destruct (1 <=? low 0 S x); [now rewrite (proj2 (H 1%nat))|].
    destruct (settled _ 0) as [class|]; [|easy]. now destruct (proj1 (H class) eq_refl) as [<- ?].
  Qed.

  (** A test is paid for if all before it said no, which test i does with weight [no i]. *)
  Fixpoint until_a_yes (no : nat -> Q) (order : list nat) : Q :=
    match order with [] => 0 | i :: rest => cost i + no i * until_a_yes no rest end.
  Local Notation paid_on x := (until_a_yes (fun i => indicator (x@i =? 0)%nat)).

  Lemma total_cons i S f : is_test i -> ~ In i S -> total (i :: S) f == f i + total S f.
  Proof.
    intros Hi HS. setoid_replace (f i) with (total [i] f).
    - unfold total. rewrite <- sum_plus. apply sum_eq. intros j _. change (i :: S) with ([i] ++ S).
      cases; try ring. now destruct H as [<-|[]].
    - rewrite total_as_sum, sum_cons, sum_nil; [ring|now repeat constructor|now intros j [<-|[]]].
  Qed.

  Lemma pays_until_a_yes x order : possible x -> forall S,
    NoDup (S ++ order) -> incl (S ++ order) (numbers tests) ->
    total (probes (follow all_settled order (observe S x)) x) cost ==
    if any_yes S x then 0 else paid_on x order.
  Proof.
    intros Hx. induction order as [|i rest IH]; intros S Hdistinct Hin; cbn [follow until_a_yes].
    { rewrite total_nil. now destruct (any_yes S x). }
    pose proof (NoDup_remove_2 _ _ _ Hdistinct) as Hnew. rewrite in_app_iff in Hnew.
    assert (Hi : is_test i) by apply Hin, in_elt.
    rewrite (stops_at_a_yes S x i) by (apply incl_app_inv in Hin; tauto).
    destruct (any_yes S x) eqn:E; [apply total_nil|]. cbn [probes].
    rewrite total_cons, observe_snoc, IH by (now rewrite <- app_assoc) || easy ||
      (intros ?%follow_incl; tauto).
    unfold any_yes in *. rewrite existsb_app, E. cbn [existsb]. destruct (x@i); cbn; ring.
  Qed.

  Lemma later_tests_ignore i k x order :
    ~ In i order -> paid_on (set i k x) order = paid_on x order.
  Proof.
    induction order; cbn [until_a_yes In]; intros; [easy|]. rewrite set_other, IHorder; auto.
  Qed.

  Theorem parallel_cost order : NoDup order -> incl order (numbers tests) ->
    expected_cost (follow all_settled order []) ==
    until_a_yes (fun i => mean i (fun k => indicator (k =? 0)%nat)) order.
  Proof.
    intros Hdistinct Hin. transitivity (expected (fun x => paid_on x order)).
    { apply expected_eq. intros x Hx. now apply (pays_until_a_yes x order Hx []). }
    induction Hdistinct as [|i rest Hnew _ IH]; cbn [until_a_yes]; [apply expected_const|].
    apply incl_cons_inv in Hin as [Hi Hrest].
    rewrite expected_plus, expected_const, <- IH, (Qmult_comm (mean _ _)), <- independence;
      try easy.
    - apply Qplus_inj_l, expected_eq. intros. ring.
    - intros. now rewrite later_tests_ignore.
  Qed.
End Parallel.
