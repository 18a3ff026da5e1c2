(** A certificate implies its inequality: [proof.rs].
    Where the checker compares normal forms, these rules ask only that two functions are equal. *)

From Bllp Require Export Linear.

(** [value] is [⌈log₂ argument⌉], or 0 if the argument is below 1. *)
Record logarithm := { log_value : linear; log_argument : linear }.

Definition log_holds ρ (l : logarithm) :=
  value_at ρ (log_value l) = Z.log2_up (value_at ρ (log_argument l)).

(** The premises under which [log a + gap <= log n]. *)
Definition log_law (a n gap : Z) : list Z :=
  let power := 2 ^ Z.abs gap in
  if 0 <? gap then [n + (power - 1) - a * power; n - (power / 2 + 1)] else [n * power - a].

Lemma below_power n : n <= 2 ^ Z.log2_up n.
Proof.
  destruct (Z.le_gt_cases n 1); [rewrite Z.log2_up_eqn0; lia|]. now apply Z.log2_up_spec.
Qed.

Lemma log_below a k : 0 <= k -> a <= 2 ^ k -> Z.log2_up a <= k.
Proof. intros K L%Z.log2_up_le_mono. now rewrite Z.log2_up_pow2 in L. Qed.

Lemma log_law_sound a n gap : Forall (Z.le 0) (log_law a n gap) -> Z.log2_up a + gap <= Z.log2_up n.
Proof.
  unfold log_law. pose proof (below_power n) as Top. pose proof (Z.log2_up_nonneg n).
  assert (0 < 2 ^ Z.abs gap) by (apply Z.pow_pos_nonneg; lia).
  destruct (Z.ltb_spec 0 gap); rewrite !Forall_cons_iff.
  - rewrite Z.abs_eq in * by lia. intros (Rounded & Large & _).
    assert (gap - 1 < Z.log2_up n).
    { apply (Z.pow_lt_mono_r_iff 2); try lia. rewrite Z.pow_sub_r, Z.pow_1_r; lia. }
    enough (Z.log2_up a <= Z.log2_up n - gap) by lia. apply log_below; [lia|].
    replace (Z.log2_up n) with (Z.log2_up n - gap + gap) in Top by lia.
    rewrite Z.pow_add_r in Top by lia. nia.
  - intros [Within _]. enough (Z.log2_up a <= Z.log2_up n + Z.abs gap) by lia.
    apply log_below; [lia|]. rewrite Z.pow_add_r by lia. nia.
Qed.

Section Certificates.
Variable clauses : list (list (list linear)).
Variable logs : list logarithm.

(** A fact that follows from the [facts]. *)
Inductive follows (facts : list linear) (new : linear) : Prop :=
(** [scale · new] is a sum of multiples of facts, plus a constant above [-scale]. *)
| by_combination scale (used : list (linear * Z)) rest :
    0 < scale -> - scale < rest -> Forall (fun u => In (fst u) facts /\ 0 <= snd u) used ->
    (forall ρ, scale * value_at ρ new =
               fold_right (fun u total => snd u * value_at ρ (fst u) + total) rest used) ->
    follows facts new
| by_logs small large gap premises :
    In small logs -> In large logs -> incl premises facts ->
    (forall ρ, map (value_at ρ) premises =
               log_law (value_at ρ (log_argument small)) (value_at ρ (log_argument large)) gap) ->
    (forall ρ, value_at ρ new = value_at ρ (log_value large) - value_at ρ (log_value small) - gap) ->
    follows facts new.

Definition product_of (factors : list (linear * nat)) :=
  fold_right (fun f rest => Times (falling (of_linear (fst f)) (snd f)) rest) (Number 1) factors.

(** The goal, less a sum of products of binomials. *)
Definition remainder (goal : polynomial) (summands : list (Q * list (linear * nat))) :=
  fold_right (fun s rest => Plus (Times (Number (- fst s)) (product_of (snd s))) rest) goal summands.

(** A variable, a fact that is 0, and the variable's coefficient there. *)
Definition solve_for (p : polynomial) (equation : nat * linear * Q) :=
  let '(x, zero, factor) := equation in
  replace_in x (Plus (Unknown x) (Times (Number (- / factor)) (of_linear zero))) p.

Definition is_equation (facts : list linear) (zero : linear) :=
  In zero facts /\ exists opposite, In opposite facts /\ forall ρ, value_at ρ opposite = - value_at ρ zero.

Inductive verify (goal : polynomial) : list linear -> Prop :=
| by_step facts new : follows facts new -> verify goal (facts ++ [new]) -> verify goal facts
| by_absurdity facts n : In (Linear [] n) facts -> n < 0 -> verify goal facts
| by_cases facts clause :
    In clause clauses -> (forall case, In case clause -> verify goal (facts ++ case)) -> verify goal facts
| by_sum facts solved summands (rest : Q) :
    Forall (fun s => (0 <= fst s)%Q /\ incl (map fst (snd s)) facts) summands ->
    Forall (fun equation => is_equation facts (snd (fst equation))) solved ->
    (forall ρ, polynomial_at ρ (fold_left solve_for solved (remainder goal summands)) == rest) ->
    (0 <= rest)%Q -> verify goal facts.

Variable ρ : valuation.
Hypothesis clauses_hold : Forall (clause_holds ρ) clauses.
Hypothesis logs_hold : Forall (log_holds ρ) logs.

Lemma step_sound facts new : follows facts new -> all_hold ρ facts -> 0 <= value_at ρ new.
Proof.
  unfold all_hold. rewrite Forall_forall in *.
  intros [scale used rest ? ? Used E|small large gap premises S%logs_hold L%logs_hold I Law ->] Facts.
  - specialize (E ρ). enough (rest <= scale * value_at ρ new) by nia. rewrite E. clear E.
    induction Used as [|u ? [F%Facts ?]]; simpl; nia.
  - rewrite S, L. enough (Z.log2_up (value_at ρ (log_argument small)) + gap <=
                          Z.log2_up (value_at ρ (log_argument large))) by lia.
    apply log_law_sound. rewrite <- Law. apply Forall_map, Forall_forall. auto.
Qed.

Lemma remainder_below facts goal summands :
  all_hold ρ facts -> Forall (fun s => (0 <= fst s)%Q /\ incl (map fst (snd s)) facts) summands ->
  (polynomial_at ρ (remainder goal summands) <= polynomial_at ρ goal)%Q.
Proof.
  intros Facts. induction 1 as [|[c factors] ? [? I%(fun I => incl_Forall I Facts)]]; simpl in *; [lra|].
  enough (0 <= polynomial_at ρ (product_of factors))%Q by nra.
  induction factors as [|[e k] factors IH]; simpl; [lra|]. inversion_clear I as [|? ? N Others].
  rewrite (choose_sound _ _ _ _ N (of_linear_sound _ _)).
  apply Qmult_le_0_compat; [apply (whole_le 0), binomial_natural|auto].
Qed.

Lemma solving_keeps facts solved :
  all_hold ρ facts -> Forall (fun equation => is_equation facts (snd (fst equation))) solved ->
  forall p, polynomial_at ρ (fold_left solve_for solved p) == polynomial_at ρ p.
Proof.
  unfold all_hold. rewrite Forall_forall. intros Facts.
  induction 1 as [|[[x zero] factor] ? (Above%Facts & opposite & Below%Facts & E) _ IH]; [easy|].
  intros p. simpl in *. rewrite IH. apply replace_sound. simpl. rewrite of_linear_sound.
  rewrite E in Below. replace (value_at ρ zero) with 0 by lia. unfold inject_Z at 2. ring.
Qed.

Theorem verify_sound goal facts : verify goal facts -> all_hold ρ facts -> (0 <= polynomial_at ρ goal)%Q.
Proof.
  induction 1 as [facts new F _ IH|facts n I N|facts clause I _ IH|facts solved summands rest S Eqs E R];
    intros Facts.
  - apply IH, Forall_app. eauto using step_sound.
  - apply (proj1 (Forall_forall _ _) Facts) in I. cbn in I. lia.
  - apply (proj1 (Forall_forall _ _) clauses_hold), Exists_exists in I as (case & I & Holds).
    now apply (IH case I), Forall_app.
  - rewrite <- (E ρ), (solving_keeps _ _ Facts Eqs) in R.
    exact (Qle_trans _ _ _ R (remainder_below _ _ _ Facts S)).
Qed.

End Certificates.
