(** Linear expressions, and polynomials with rational coefficients: [linear.rs], [polynomial.rs]. *)

From Coq Require Export QArith Qround Lqa.
From Bllp Require Export Terms.
Open Scope Z_scope.

Definition valuation := nat -> Z.

(** As a fact, [e] says [0 <= e]. *)
Record linear := Linear { terms : list (nat * Z); constant : Z }.

Definition value_at (ρ : valuation) (e : linear) : Z :=
  fold_right (fun term rest => snd term * ρ (fst term) + rest) (constant e) (terms e).

Definition all_hold (ρ : valuation) (facts : list linear) := Forall (fun e => 0 <= value_at ρ e) facts.

(** All the facts of one alternative hold. *)
Definition clause_holds (ρ : valuation) (clause : list (list linear)) := Exists (all_hold ρ) clause.

Coercion inject_Z : Z >-> Q.

(** Moves [inject_Z] to the leaves. *)
Ltac to_rationals :=
  unfold Z.sub in *; repeat rewrite ?inject_Z_plus, ?inject_Z_mult, ?inject_Z_opp in *.

Lemma whole_le (a b : Z) : a <= b -> (a <= b)%Q.
Proof. now rewrite Zle_Qle. Qed.

Fixpoint binomial_nat (n k : nat) : Z :=
  match n, k with
  | _, O => 1
  | O, S _ => 0
  | S n, S j => binomial_nat n j + binomial_nat n k
  end.

Definition binomial (n : Z) := binomial_nat (Z.to_nat n).

Lemma binomial_natural n k : 0 <= binomial n k.
Proof.
  unfold binomial. revert k. induction (Z.to_nat n) as [|m IH]; intros [|k]; simpl; try lia.
  pose proof (IH k). pose proof (IH (S k)). lia.
Qed.

Lemma binomial_monotone m n k : m <= n -> binomial m k <= binomial n k.
Proof.
  intros L. unfold binomial. assert (Le : (Z.to_nat m <= Z.to_nat n)%nat) by lia.
  induction Le as [|p _ IH]; [lia|]. destruct k; [now destruct (Z.to_nat m)|]. simpl.
  pose proof (binomial_natural (Z.of_nat p) k) as N. unfold binomial in N. rewrite Nat2Z.id in N. lia.
Qed.

Lemma binomial_step n : forall k,
  binomial_nat n (S k) * (Z.of_nat k + 1) = binomial_nat n k * (Z.of_nat n - Z.of_nat k).
Proof.
  induction n as [|n IH]; intros [|k]; try (simpl; lia); cbn [binomial_nat].
  - specialize (IH O). replace (binomial_nat n 0) with 1 in * by now destruct n. lia.
  - pose proof (IH k). pose proof (IH (S k)). lia.
Qed.

Inductive polynomial :=
| Number (q : Q)
| Unknown (x : nat)
| Plus (p q : polynomial)
| Times (p q : polynomial).

Fixpoint polynomial_at (ρ : valuation) (p : polynomial) : Q :=
  match p with
  | Number q => q
  | Unknown x => ρ x
  | Plus p q => polynomial_at ρ p + polynomial_at ρ q
  | Times p q => polynomial_at ρ p * polynomial_at ρ q
  end%Q.

Definition of_linear (e : linear) : polynomial :=
  fold_right (fun term rest => Plus (Times (Number (snd term : Z)) (Unknown (fst term))) rest)
    (Number (constant e)) (terms e).

Lemma of_linear_sound ρ e : polynomial_at ρ (of_linear e) == value_at ρ e.
Proof.
  unfold of_linear, value_at. induction (terms e) as [|term l IH]; simpl; [easy|].
  to_rationals. now rewrite IH.
Qed.

(** [p · (p - 1) ⋯ (p - k + 1) / k!] *)
Fixpoint falling (p : polynomial) (k : nat) : polynomial :=
  match k with
  | O => Number 1
  | S j => Times (falling p j) (Times (Plus p (Number (- Z.of_nat j)%Z)) (Number (/ (Z.of_nat j + 1)%Z)))
  end.

(** At a natural number it is the binomial: so it is natural, and grows with its argument. *)
Lemma choose_sound ρ p (n : Z) k :
  0 <= n -> polynomial_at ρ p == n -> polynomial_at ρ (falling p k) == binomial n k.
Proof.
  intros N E. unfold binomial. induction k as [|k IH]; [now destruct (Z.to_nat n)|].
  cbn [falling polynomial_at]. rewrite IH, E, <- inject_Z_plus, Qmult_assoc, <- inject_Z_mult.
  pose proof (binomial_step (Z.to_nat n) k) as Step. rewrite Z2Nat.id in Step by auto.
  unfold Z.sub in Step. rewrite <- Step, inject_Z_mult. field.
  change (~ (Z.of_nat k + 1)%Z == 0%Z). rewrite inject_Z_injective. lia.
Qed.

Fixpoint replace_in (x : nat) (by_ p : polynomial) : polynomial :=
  match p with
  | Number _ => p
  | Unknown y => if (y =? x)%nat then by_ else p
  | Plus p q => Plus (replace_in x by_ p) (replace_in x by_ q)
  | Times p q => Times (replace_in x by_ p) (replace_in x by_ q)
  end.

Lemma replace_sound ρ x by_ p :
  polynomial_at ρ by_ == ρ x -> polynomial_at ρ (replace_in x by_ p) == polynomial_at ρ p.
Proof.
  intros E. induction p as [|y|p IHp q IHq|p IHp q IHq]; simpl; rewrite ?IHp, ?IHq; try easy.
  now destruct (Nat.eqb_spec y x) as [->|].
Qed.
