(** What the rules assume of resource polynomials and of [⊑]: [context.rs] and [order.rs]. *)

From Bllp Require Import Sums Types Substitution.

Fixpoint choose (n k : nat) : nat :=
  match n, k with
  | _, 0 => 1
  | 0, S _ => 0
  | S n, S j => choose n j + choose n k
  end.

(** A product of [C(variable, k)]. *)
Definition monomial := list (nat * nat).

Definition product (m : monomial) (sizes : nat -> nat) :=
  fold_right (fun factor rest => choose (sizes (fst factor)) (snd factor) * rest) 1 m.

Section Polynomials.

(** Any finitely many polynomials are written over one list of monomials, with the constant first. *)
Variable others : list monomial.
Let basis i := nth i ([] :: others) [].

Definition evaluate (coefficients : nat -> nat) sizes :=
  sum (S (length others)) (fun i => coefficients i * product (basis i) sizes).

Definition is_below (p q : nat -> nat) := forall i, p i <= q i.

Lemma is_below_sound p q sizes : is_below p q -> evaluate p sizes <= evaluate q sizes.
Proof. intros L. apply sum_le. intros i _. now apply Nat.mul_le_mono_r. Qed.

Lemma choose_monotone k : is_monotone (fun n => choose n k).
Proof. intros m n L. induction L as [|n _ IH]; auto. destruct k, m, n; simpl in *; lia. Qed.

Lemma evaluate_monotone p small large :
  (forall x, small x <= large x) -> evaluate p small <= evaluate p large.
Proof.
  intros L. apply sum_le. intros i _. apply Nat.mul_le_mono_l.
  induction (basis i); simpl; auto. apply Nat.mul_le_mono; auto. now apply choose_monotone.
Qed.

(** [p] with its constant lowered by one, if it has one. *)
Definition excess_over_one (p : nat -> nat) i := if i =? 0 then p 0 - 1 else p i.

(** The fact about an index also holds of index 0 of an empty range. *)
Lemma index_bound p sizes j :
  is_round j (evaluate p sizes) -> j <= evaluate (excess_over_one p) sizes.
Proof.
  unfold is_round, evaluate.
  rewrite (sum_bump _ (fun i => excess_over_one p i * product (basis i) sizes) _ 0 (min 1 (p 0)));
    [lia|lia|unfold excess_over_one; cbn - [min]; lia|]. now intros [|i].
Qed.

(** A polynomial, and two valuations between which it gains. *)
Record gain := Gain { polynomial_of : nat -> nat; low : nat -> nat; high : nat -> nat }.

Definition total (side : gain -> nat -> nat) (gains : list gain) :=
  fold_right (fun g rest => evaluate (polynomial_of g) (side g) + rest) 0 gains.

(** At each variable a gain stays where it is, or it rises by a fact. *)
Definition rises (g : gain) := forall x, exists lesser greater,
  lesser <= greater /\ low g x + greater <= high g x + lesser.

(** A certificate implies its inequality. *)
Theorem below_sound p q gains :
  Forall rises gains -> p + total high gains <= q + total low gains -> p <= q.
Proof.
  intros R. enough (total low gains <= total high gains) by lia.
  induction R as [|g ? Rises]; simpl; auto. apply Nat.add_le_mono; auto.
  apply evaluate_monotone. intros x. destruct (Rises x) as (? & ? & ? & ?). lia.
Qed.

End Polynomials.
