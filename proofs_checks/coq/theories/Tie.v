(** The definitions' results as nested lists of integers, for tie.py to compare with Python's. *)

From SSClass Require Export Bellman Certified Groups Lottery.

Definition fraction (q : Q) : list Z := let r := Qred q in [Qnum r; Zpos (Qden r)].
Definition integers : list nat -> list Z := map Z.of_nat.

Definition order_of (I : instance) (K : constants) : list Z := integers (nacl I K).

(** For each phase: its new tests, each list's picks, and each list's critical scale. *)
Definition phases_of (I : instance) (K : constants) :=
  let all := phases in
  let critical l b := match critical_scale b l (excluded_from b (firstn l all)) with
                      | Some kappa => fraction kappa
                      | None => []
                      end in
  map (fun '(l, p) => (integers (new_tests p), map integers (list_picks p), map (critical l) lists))
      (combine (numbers all) all).

Definition preset_of (K : constants) (ratio mu : Q) : list (list Z) :=
  map fraction [C; delta; theta; if shared then 1 else 0; ratio; mu; chernoff mu 11].
Definition proven_of (d : nat) := let K := proven d in preset_of K (proven_ratio d) mu.
Definition as_printed_of (d k : nat) :=
  let K := as_printed d in preset_of K (as_printed_ratio d) (mu_looking_back d k).
