(** What is proved: Theorems 1 to 3 of Ghuge, Gupta and Nagarajan, "Non-adaptive Stochastic Score
    Classification and Explainable Halfspace Evaluation", IPCO 2022. Nacl.v defines the algorithm,
    and Theorems.v says that it has these properties.

    Q is the rationals, [a # b] is a/b, and [==] is equality in Q. Tests, outcomes and scores are
    numbered from 0. [nth i l default] is item i of a list. *)

From Coq Require Export Bool List QArith.
Export ListNotations.

(* [Qred] only puts a fraction in lowest terms, so that these definitions can be run. *)
Definition sum {A} (l : list A) (f : A -> Q) : Q := fold_right (fun a s => Qred (f a + s)) 0 l.
Definition numbers {A} (l : list A) : list nat := seq 0 (length l).
Definition mem (i : nat) (l : list nat) : bool := existsb (Nat.eqb i) l.
Definition as_Q (n : nat) : Q := inject_Z (Z.of_nat n).
Infix "<=?" := Qle_bool (at level 70) : Q_scope.

(** * Instances *)

Record outcome := { chance : Q; points : list Z (* for each score *) }.
Record test := { test_cost : Q; outcomes : list outcome }.
Class instance := { tests : list test; cutoffs : list (list Q) (* for each score *) }.

Class well_formed (I : instance) : Prop := is_well_formed : forall t, In t tests ->
  0 <= test_cost t /\ (forall o, In o (outcomes t) -> 0 <= chance o) /\
  sum (outcomes t) chance == 1.

Definition outcome_of (t : test) (k : nat) := nth k (outcomes t) {| chance := 0; points := [] |}.

(** A realization x gives each test i an outcome x@i. Those of probability 0 are included. *)
Definition realization := list nat.
Notation "x @ i" := (nth i x 0%nat) (at level 9, i at level 9).

Fixpoint realizations (ts : list test) : list realization :=
  match ts with
  | [] => [[]]
  | t :: rest => flat_map (fun k => map (cons k) (realizations rest)) (numbers (outcomes t))
  end.

Fixpoint probability (ts : list test) (x : realization) : Q :=
  match ts, x with
  | t :: rest, k :: y => chance (outcome_of t k) * probability rest y
  | _, _ => 1
  end.

(** * Policies *)

(** Any decision tree: it stops, or probes test i and goes on as the outcome directs. *)
Inductive policy := Stop | Probe (i : nat) (next : nat -> policy).

Fixpoint probes (p : policy) (x : realization) : list nat :=
  match p with Stop => [] | Probe i next => i :: probes (next x@i) x end.

Definition observations := list (nat * nat). (* pairs of a test and its outcome *)
Definition observe (S : list nat) (x : realization) : observations := map (fun i => (i, x@i)) S.
Definition agrees (seen : observations) (x : realization) : bool :=
  forallb (fun '(i, k) => x@i =? k)%nat seen.

(** The policy that probes in a fixed order until the rule [stop] lets it stop. *)
Fixpoint follow (stop : observations -> bool) (order : list nat) (seen : observations) : policy :=
  match order with
  | [] => Stop
  | i :: rest => if stop seen then Stop else Probe i (fun k => follow stop rest (seen ++ [(i, k)]))
  end.

Section OnAnInstance.
  Context {I : instance}. (* From here on, [tests] and [cutoffs] are those of I. *)

  Definition d : nat := length cutoffs.
  Definition test_at (i : nat) : test := nth i tests {| test_cost := 0; outcomes := [] |}.
  Definition cost (i : nat) : Q := test_cost (test_at i).

  (** What outcome k of test i adds to score j. A class is the number of cutoffs reached. *)
  Definition X (j i k : nat) : Z := nth j (points (outcome_of (test_at i) k)) 0%Z.
  Definition score (j : nat) (x : realization) : Q :=
    sum (numbers tests) (fun i => inject_Z (X j i x@i)).
  Definition class_of (j : nat) (value : Q) : nat :=
    length (filter (fun cutoff => cutoff <=? value) (nth j cutoffs [])).

  (** The class of score j, if it is the same for every completion of what was seen. *)
  Definition settled (seen : observations) (j : nat) : option nat :=
    match map (fun x => class_of j (score j x)) (filter (agrees seen) (realizations tests)) with
    | first :: others => if forallb (Nat.eqb first) others then Some first else None
    | [] => None
    end.

  Definition every_score (known : nat -> option nat) : bool :=
    forallb (fun j => if known j then true else false) (numbers cutoffs).
  Definition all_settled (seen : observations) : bool := every_score (settled seen).

  Definition valid (stop : observations -> bool) (p : policy) : Prop :=
    forall x, In x (realizations tests) -> stop (observe (probes p x) x) = true.

  (** The sum of f over the tests in S. So a policy that probes a test twice pays only once. *)
  Definition total (S : list nat) (f : nat -> Q) : Q :=
    sum (numbers tests) (fun i => if mem i S then f i else 0).
  Definition expected (f : realization -> Q) : Q :=
    sum (realizations tests) (fun x => probability tests x * f x).
  Definition expected_cost (p : policy) : Q := expected (fun x => total (probes p x) cost).

  (** Following the order is valid, and costs at most [ratio] times what any valid policy does. *)
  Definition approximates (stop : observations -> bool) (order : list nat) (ratio : Q) : Prop :=
    valid stop (follow stop order []) /\
    forall p, valid stop p -> expected_cost (follow stop order []) <= ratio * expected_cost p.

  (** An oracle says whether the classes settled so far are enough, as a witness for a formula
      is. Settling more must do no harm, and settling all must be enough. *)
  Definition sound_oracle (enough : (nat -> option nat) -> bool) : Prop :=
    (forall known more, (forall j c, (j < d)%nat -> known j = Some c -> more j = Some c) ->
                        enough known = true -> enough more = true) /\
    (forall known, (forall j, (j < d)%nat -> known j <> None) -> enough known = true).

  (** The ratio holds for finding every class, and for stopping where any sound oracle says. *)
  Definition guarantees (order : list nat) (ratio : Q) : Prop :=
    approximates all_settled order ratio /\
    forall enough, sound_oracle enough ->
      approximates (fun seen => enough (settled seen)) order ratio.

  (** The oracle for an intersection of halfspaces: one that fails is a witness. *)
  Definition intersection (known : nat -> option nat) : bool :=
    existsb (fun j => match known j with Some O => true | _ => false end) (numbers cutoffs)
    || every_score known.
End OnAnInstance.

(** * The theorems *)

Class constants := { C : Q; delta : Q; theta : Q; shared : bool (* or else separate lists *) }.

Definition proven (d : nat) : constants :=
  {| C := 1 + as_Q d * (107 + 16 * as_Q (Nat.log2_up d));
     delta := 1 / (8 * as_Q d); theta := 2; shared := true |}.

(** This is O(d² log d). *)
Definition proven_ratio (d : nat) : Q := 20 * as_Q d * (@C (proven d) + 1).

(** With separate lists, as Algorithm 3 has them. For d = 1, m is 1, C is 600 and δ is 1/18. *)
Definition as_printed (d : nat) : constants :=
  let m := (d * 2 ^ Nat.log2_up (2 * d - 1))%nat in
  {| C := 3 + as_Q m * (597 + 72 * as_Q (Nat.log2_up m));
     delta := 1 / (18 * as_Q m); theta := 2; shared := false |}.

(** This is O(d³ log d), and so weaker than what Theorems 2 and 3 claim. *)
Definition as_printed_ratio (d : nat) : Q := 16 * as_Q d * (@C (as_printed d) + 1).

Section Theorems.
  Variable nacl : instance -> constants -> list nat.

  Definition Theorem_1 := forall I, well_formed I -> d = 1%nat ->
    approximates all_settled (nacl I (proven 1)) 2180.

  Definition Theorem_2 := forall I, well_formed I -> (1 <= d)%nat ->
    approximates all_settled (nacl I (proven d)) (proven_ratio d).

  Definition Theorem_3 := forall I enough, well_formed I -> (1 <= d)%nat -> sound_oracle enough ->
    approximates (fun seen => enough (settled seen)) (nacl I (proven d)) (proven_ratio d).

  Definition Corollary_1 := forall I, well_formed I -> (1 <= d)%nat ->
    approximates (fun seen => intersection (settled seen)) (nacl I (proven d)) (proven_ratio d).

  Definition Theorem_1_as_printed := forall I, well_formed I -> d = 1%nat ->
    approximates all_settled (nacl I (as_printed 1)) 9616.

  Definition Any_scores_as_printed := forall I, well_formed I -> (1 <= d)%nat ->
    guarantees (nacl I (as_printed d)) (as_printed_ratio d).
End Theorems.
