(** The definitions of [derived.lmu] have derivations, with the weights that bllp prints. *)

From Bllp Require Import Building.

Definition callcc := Global 0.
Definition succ := Global 1.
Definition add := Global 2.
Definition multiply := Global 3.
Definition product := Global 4.

Definition nil := Construct 1 0 [].
Definition cons head rest := Construct 1 1 [Literal head; rest].

Definition callcc_body := \f, μ a, jump a with f @ (\y, μ b, jump a with y).
Definition succ_body := \n, \f, \x, f @ (n @ f @ x).
Definition add_body := \m, \n, m @ succ @ n.
Definition multiply_body := \l, \k, Match l [
  (Constructor 1 0 [], Literal 1);
  (Constructor 1 1 [x; xs], Match (Operator Equal x (Literal 0)) [
    (Constructor 0 1 [], k @ Literal 0);
    (Constructor 0 0 [], Operator (Multiply false) x (multiply @ xs @ k))])].
Definition product_body := \l, callcc @ (\k, multiply @ l @ k).
Definition main := product @ cons 2 (cons 0 (cons 3 nil)).

#[local] Instance program : Program := {|
  declarations := [[[]; [FieldParameter 0; FieldMember 1]]];
  body := nth_error [callcc_body; succ_body; add_body; multiply_body; product_body];
|}.

Notation "'C(' p , 2 )" := (sum p (fun i => i)).

Section Derived.
Variable in_machine : bool.
Let prices : Prices := if in_machine then machine else steps.
Local Existing Instance prices.
Let weigh (steps machine : nat) := if in_machine then machine else steps.

Definition callcc_weight r := weigh (3*r + 3) (4*r + 5).
Definition succ_weight n := weigh (3) (n + 9).
Definition add_weight m n := weigh (3*m + 2) (C(m, 2) + m*n + 10*m + 6).
Definition multiply_weight n := weigh (6*n + 3) (21*n + 6).
Definition product_weight n := weigh (6*n + 11) (21*n + 24).
Definition main_weight := weigh (33) (102).

Ltac arithmetic :=
  unfold callcc_weight, succ_weight, add_weight, multiply_weight, product_weight, main_weight,
    weigh, prices, price;
  case in_machine; cbn [charge machine steps length]; rewrite ?sum_const; lia.

Section Atoms.
Context `{Atoms}.

Notation "A -o B" := (Arrow 1 (fun _ => A) B) (at level 60, right associativity).
Notation int := (Value Int).
Notation list_of n := (Data 1 [n] [Int] []).
Notation labelled X r := (Atom X r (fun _ => [])).
Notation at_size X n := (Atom X 1 (fun _ => [n])).

Definition callcc_type r := ForAll (fun X => ForAll (fun Y =>
  Arrow r (fun _ => labelled X 1 -o labelled Y 0) (labelled X 1) -o labelled X (r + 1))).

Definition iterator n X :=
  Arrow n (fun i => at_size X i -o at_size X (i + 1)) (at_size X 0 -o at_size X n).

Definition numeral n := ForAll (iterator n).

Inductive declared : signatures :=
| callcc_has r : declared 0 (callcc_type r) (callcc_weight r)
| succ_has n : declared 1 (numeral n -o numeral (n + 1)) (succ_weight n)
| add_has m n : declared 2 (numeral m -o numeral n -o numeral (m + n)) (add_weight m n)
| multiply_has n : declared 3 (Value (list_of n) -o (int -o int) -o int) (multiply_weight n)
| product_has n : declared 4 (Value (list_of n) -o int) (product_weight n).

Lemma numeral_grows p q : p <= q -> subtype (numeral p) (numeral q).
Proof.
  intros L. apply foralls. intros X. apply arrows; auto using same_type.
  apply arrows; auto using same_type. apply atoms; auto. now repeat constructor.
Qed.

(** Puts a formula for an atom whose labels are 1, or data for any atom. *)
Ltac substitution :=
  repeat first [apply untouched | apply in_forall; intro | apply in_arrow; [intro|]];
  (eapply at_atom; [split; reflexivity|]);
  first [now apply label_once | now apply label_data].

Let J := derivable declared.
Let rules : is_closed declared J := derivable_is_closed declared.

Ltac for_all X := apply (by_generalize _ _ rules); intros X.
Ltac lambda := eapply (by_abs _ _ rules); [apply exactly|].
Ltac applied := eapply (apply_once rules).
Ltac variable := eapply (use_at rules None); [reflexivity|cbn beta; reflexivity].
Ltac value := eapply (use_value rules); reflexivity.
Ltac literal := apply (by_literal _ _ rules).

Definition derives t A w := exists d v, J [] t A d v /\ v = w.

Lemma callcc_derived r : derives callcc_body (callcc_type r) (callcc_weight r).
Proof.
  assert (Takes : forall X, takes (labelled X 1) (labelled X (r + 1)) [Use None 1])
    by (constructor; [constructor|easy]).
  do 2 eexists. split.
  - for_all X. for_all Y. eapply (by_abs _ _ rules); [apply exactly|].
    + eapply (by_mu _ _ rules).
      * eapply (by_name _ _ rules); [reflexivity| |apply (Takes X)].
        eapply (apply_often rules); [variable| |].
        { eapply (by_abs _ _ rules); [apply exactly; eapply (by_mu _ _ rules)|].
          - eapply (by_name _ _ rules); [reflexivity|variable|apply (Takes X)].
          - count_uses.
          - count_uses. }
        each_resource ltac:(repeat constructor).
      * count_uses.
    + count_uses.
  - arithmetic.
Qed.

(** The inner [f] takes the indices below [n], and the outer one takes [n]. *)
Lemma succ_derived p : derives succ_body (numeral p -o numeral (p + 1)) (succ_weight p).
Proof.
  do 2 eexists. split.
  - lambda. for_all X. lambda. lambda.
    + applied; [eapply (use_at rules (Some p)); [reflexivity|cbn; now rewrite Nat.add_0_r]|].
      applied.
      * eapply (by_app _ _ rules) with (p := p) (each := fun i => uses_of f [Use (Some i) 1])
          (v := fun _ => price OnVariable) (all := uses_of f [Use (Some 0) (sum p (fun _ => 1))]).
        -- eapply (by_instantiate _ _ rules) with (B := iterator p X); [variable|].
           apply put_type with (F := fun sizes => Atom X 1 (fun _ => sizes)); [|intro; substitution].
           intros before j after. apply atoms; auto. intros _ _. apply Forall2_app; [|constructor]; auto.
           all: apply below_refl.
        -- intros i _. apply exactly. eapply (use_at rules); [reflexivity|cbn; now rewrite Nat.add_0_r].
        -- intros z [|position]; unfold uses_of; destruct (z =? f); try destruct position;
             try now apply never_used.
           apply end_to_end. intros i _. rewrite sum_const, Nat.mul_1_r. apply tile_one.
      * variable.
    + count_uses.
    + apply indexed with 0 (p + 1); [|lia]. cbn. rewrite sum_const, Nat.mul_1_r.
      apply (next_piece [_] []), tile_one.
    + count_uses.
  - arithmetic.
Qed.

(** [m] iterates [succ] at the formula [i ↦ Nat{i + n}]. *)
Lemma add_derived p q : derives add_body (numeral p -o numeral q -o numeral (p + q)) (add_weight p q).
Proof.
  do 2 eexists. split.
  - lambda. lambda.
    + applied.
      * eapply (by_app _ _ rules) with (p := p) (each := fun _ => no_demand) (all := no_demand)
          (v := fun i => succ_weight (i + q) + price OnCall).
        -- eapply (by_instantiate _ _ rules) with
             (B := Arrow p (fun i => numeral (i + q) -o numeral (i + 1 + q)) (numeral q -o numeral (p + q)));
             [variable|].
           apply put_type with (F := fun sizes => numeral (hd 0 sizes + q)); [|intro; substitution].
           intros [|] j after; apply numeral_grows; simpl; lia.
        -- intros i _. apply exactly. replace (i + 1 + q) with (i + q + 1) by lia.
           apply (call rules _ _ _ _ _ (succ_has _)). constructor.
        -- intros z position. now apply never_used.
      * variable.
    + count_uses.
    + count_uses.
  - unfold add_weight, succ_weight, weigh, prices, price.
    case in_machine; cbn [charge machine steps]; induction p; cbn [sum]; lia.
Qed.

(** Each arm enters [k] at most once. *)
Definition exit_once w :=
  Join int (fun z position => if (z =? k) && (position =? 0) then Some (Use None 1) else None) w.

Ltac within_join :=
  split; [constructor|split; [cbn [join_weight exit_once]; arithmetic|]];
  each_resource ltac:(first [reflexivity|eexists; split; [split; [repeat constructor|reflexivity]|cbn; lia]]).

Lemma multiply_derived p :
  derives multiply_body (Value (list_of p) -o (int -o int) -o int) (multiply_weight p).
Proof.
  do 2 eexists. split.
  - lambda. lambda.
    + eapply (by_match _ _ rules) with (j := exit_once (weigh (6 * p) (21 * p + 1))); [variable|left].
      exists Sum, (list_of p). repeat split; auto.
      { right. do 4 eexists. split; [reflexivity|]. intros [|[|c]] L; simpl in *; eauto. lia. }
      apply Forall_cons, Forall_cons, Forall_nil; (eapply constructor_arm; [reflexivity|]).
      { do 3 eexists. split; [literal|within_join]. }
      intros parts Size. cbn in Size. do 3 eexists. split.
      * eapply (by_match _ _ rules) with
          (j := exit_once (weigh (6 * parts 1 + 4) (21 * parts 1 + 15))).
        { eapply (by_operator _ _ rules _ Equal); [value|literal]. }
        left. exists (Each 0), (Data 0 [] [] []). repeat split; auto.
        { right. do 4 eexists. split; [reflexivity|]. intros [|[|c]] L; simpl in *; eauto. lia. }
        apply Forall_cons, Forall_cons, Forall_nil; (eapply constructor_arm; [reflexivity|]);
          do 3 eexists; split.
        -- applied; [variable|literal].
        -- within_join.
        -- eapply (by_operator _ _ rules _ (Multiply false)); [value|].
           pose proof (multiply_has (parts 1)) as Claim.
           applied; [applied; [apply (call rules _ _ _ _ _ Claim); constructor|value]|variable].
        -- within_join.
      * within_join.
    + count_uses.
    + count_uses.
  - cbn [join_weight exit_once]. arithmetic.
Qed.

(** Both atoms of [callcc] stand for [Int], on which their labels vanish. *)
Lemma product_derived p : derives product_body (Value (list_of p) -o int) (product_weight p).
Proof.
  do 2 eexists. split.
  - lambda.
    + applied.
      * eapply (call rules _ _ _ _ (((int -o int) -o int) -o int) (callcc_has 1)).
        apply next_atom with (ForAll (fun Y => ((int -o labelled Y 0) -o int) -o int)).
        { apply put_type with (F := fun _ => int); [constructor|intro; substitution]. }
        eapply next_atom; [|constructor].
        apply put_type with (F := fun _ => int); [constructor|intro; substitution].
      * lambda.
        -- applied; [applied; [apply (call rules _ _ _ _ _ (multiply_has p)); constructor|]|]; variable.
        -- count_uses.
    + count_uses.
  - arithmetic.
Qed.

Lemma nil_derived Γ : J Γ nil (Value (list_of 0)) no_demand (0 + price (OnConstructor 0)).
Proof. eapply (by_construct _ _ rules) with (parts := fun _ => 0); [reflexivity|easy|constructor]. Qed.

Lemma cons_derived Γ head rest p d w :
  J Γ rest (Value (list_of p)) d w ->
  J Γ (cons head rest) (Value (list_of (S p))) (no_demand ⊎ (d ⊎ no_demand))
    (price OnLiteral + (w + 0) + price (OnConstructor 2)).
Proof.
  intros Rest. eapply (by_construct _ _ rules _ _ _ [_; _]) with (parts := fun _ => p); [reflexivity|auto|].
  repeat apply one_more_field; [apply exactly; literal|now apply exactly|constructor].
Qed.

Lemma main_derived : derives main int main_weight.
Proof.
  do 2 eexists. split.
  - applied; [apply (call rules _ _ _ _ _ (product_has 3)); constructor|].
    apply cons_derived, cons_derived, cons_derived, nil_derived.
  - arithmetic.
Qed.

Lemma all_checked : is_checked declared.
Proof.
  assert (Check : forall name t A w, body name = Some t -> derives t A w ->
    exists t d v, body name = Some t /\ J [] t A d v /\ v <= w).
  { intros name t A w ? (d & v & ? & ->). eauto 6. }
  intros name A w []; (eapply Check; [reflexivity|]).
  - apply callcc_derived.
  - apply succ_derived.
  - apply add_derived.
  - apply multiply_derived.
  - apply product_derived.
Qed.

End Atoms.

Theorem main_typed : typed prices main (fun _ => Value Int) main_weight.
Proof.
  intros variables. destruct main_derived as (d & w & D & <-). exists declared, d.
  split; [apply all_checked|exact D].
Qed.

End Derived.

(** So the theorem applies. *)
Definition main_is_sound := soundness _ _ _ _ _ (main_typed true) (main_typed false).

(** The run leaves early, and stays under both weights. *)
Example main_runs :
  let (trace, o) := run 100 (start main) in
  (o, cost steps trace) = (Some (Returned true (Integer 0)), 23).
Proof. reflexivity. Qed.

(** The size of a list type means what it should. *)
Fixpoint list_value (items : list value) :=
  match items with [] => Constructed 1 0 [] | v :: rest => Constructed 1 1 [v; list_value rest] end.

Example size_bounds_length items : forall p,
  holds (Data 1 [p] [Int] []) (list_value items) -> length items <= p.
Proof.
  induction items as [|v items IH]; intros p; [simpl; lia|].
  intros (c & vs & fields & parts & [= <- <-] & [= <-] & Room & Fields)%holds_fields.
  specialize (Room eq_refl). specialize (Fields parts (fun _ => le_n _)). cbn in Room, Fields.
  inversion_clear Fields as [|? ? ? ? _ Rest]. inversion_clear Rest as [|? ? ? ? Tail _].
  apply IH in Tail. simpl. lia.
Qed.
