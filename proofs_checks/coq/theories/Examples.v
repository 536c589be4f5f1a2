(** Two instances worked by computation. They also show that the theorems' hypotheses can be met. *)

From SSClass Require Import Optimum Parallel Ratio Theorems.

Section PaperExample.
  Local Instance five_components : instance :=
    {| tests := repeat (yes_no (1 # 2) 1 1) 5; cutoffs := [[2; 5]] |}.

  Lemma five_components_well_formed : well_formed five_components.
  Proof. each_is_yes_no. Qed.

  Theorem nacl_costs_63_16 :
    expected_cost (follow all_settled (nacl five_components (proven 1)) []) == 63 # 16 /\
    expected_cost (follow all_settled (nacl five_components paper) []) == 63 # 16.
  Proof. split; now vm_compute. Qed.

  Theorem optimum_is_63_16 : is_least_cost all_settled (63 # 16).
  Proof.
    assert (E : optimum all_settled == 63 # 16) by now vm_compute.
    destruct (bellman_is_optimal _ five_components_well_formed) as [[(best & Hvalid & Hcost) Hleast] _].
    split; [exists best; exact (conj Hvalid (Qeq_trans _ _ _ Hcost E))|].
    intros p Hp. rewrite <- E. exact (Hleast p Hp).
  Qed.

  (** [valid] does exclude something. *)
  Example stopping_at_once_is_invalid : ~ valid all_settled Stop.
  Proof. intros H. specialize (H (repeat 0%nat 5) (or_introl eq_refl)). now vm_compute in H. Qed.

  (** Lemma 1 fails without its hypothesis Cδ >= 1. *)
  Example no_critical_scale : critical_scale (K := paper) 0 0 [] = None.
  Proof. now vm_compute. Qed.
End PaperExample.

Section Lemma3Small.
  Local Instance series : instance :=
    {| tests := repeat (yes_no (99 # 100) 1 100) 4 ++ repeat (yes_no (98 # 99) 1 100) 2
                ++ [yes_no (1 # 100) (3 # 2) 1];
       cutoffs := [[601]] |}.
  Local Existing Instance paper.

  Local Instance series_well_formed : well_formed series.
  Proof. each_is_yes_no. Qed.

  Lemma u_values : u all_settled 0 == 2401 # 2500 /\ u all_settled 1 == 23532201 # 25000000.
  Proof. split; now vm_compute. Qed.

  (** Whichever optimal policy u* is taken from. It costs no more than probing the last test first,
      and at least 1 + u*_1. *)
  Theorem lemma_3_fails_with_separate_lists opt :
    valid all_settled opt ->
    (forall p, valid all_settled p -> expected_cost opt <= expected_cost p) ->
    (3 # 10) * u all_settled 0 + u_star opt 1 < u all_settled 1.
  Proof.
    intros Hvalid Hleast. destruct u_values as [-> ->].
    set (last_first := follow all_settled [6; 0; 1; 2; 3; 4; 5]%nat []).
    assert (Hcheap : expected_cost opt <= 8 # 5).
    { rewrite (Hleast last_first); [now vm_compute|].
      unfold valid. apply forallb_forall. now vm_compute. }
    enough (1 + u_star opt 1 <= expected_cost opt) by lra.
    rewrite expected_cost_in_units. change cost_unit with 1.
    rewrite Qmult_1_l, <- (expected_const 1) at 1. unfold u_star, Pr. rewrite <- expected_plus.
    apply expected_le. intros x Hx.
    assert (1 <= total (probes opt x) c).
    { apply (open_at_start all_settled); [apply all_settled_rule|easy..|].
      unfold open_before. change (observe _ x) with (@nil (nat * nat)). now vm_compute. }
    unfold costs_at_least. cbn [power]. cases; cbn [indicator]; lra.
  Qed.
End Lemma3Small.
