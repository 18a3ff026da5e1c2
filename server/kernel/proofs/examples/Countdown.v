(** The theorem about measures applies to [def down n = if n == 0 then 0 else tick down (n - 1)].
    It ends only for [0 <= n], passes [n - 1] by name, and costs [n] ticks. *)

From Bllp Require Import Walking.
Open Scope Z_scope.

Definition down := Lambda 0 (Match (Operator Equal (Var 0) (Literal 0)) [
  (Constructor 0 1 [], Literal 0);
  (Constructor 0 0 [], Tick (App (Global 0) (Operator (Subtract false) (Var 0) (Literal 1))))]).

#[local] Instance always : Overflow := {| up_to_overflow := false |}.
#[local] Instance program : Program := {| body := nth_error [down]; declarations := [] |}.

(** Variable 0 is [n], and 1 is [n - 1]. From 2 on come what the call spends: steps, transitions,
    ticks and entries of its argument. *)
Definition decrement := {|
  place := 0; result := 1; factors := None; exact_result := Some (Linear [1 * x 0] (-1));
  says := [Linear [1 * x 1; -1 * x 0] 1; Linear [-1 * x 1; 1 * x 0] (-1)];
|}.

Definition recursion :=
  {| callee := 0; passes := [Linear [1 * x 1] 0]; comes_back := 0; receives := [2; 3; 4; 5]%nat |}.

Definition at_zero := {|
  variables := [Signed]; exit := 0;
  events := [Fact (Linear [1 * x 0] 0); Fact (Linear [-1 * x 0] 0)];
  outputs := [[(3, [])]; [(9, [])]; []; [(1, [])]];
|}.

Definition differs := Clause [[Linear [1 * x 0] (-1)]; [Linear [-1 * x 0] (-1)]].

Definition otherwise := {|
  variables := [Signed; Signed; Natural; Natural; Natural; Natural]; exit := 0;
  events := [differs; Arithmetic decrement; Call recursion];
  outputs := [[(3, []); 1 times 2; 1 times 5]; [(10, []); 1 times 3; 5 times 5];
              [(1, []); 1 times 4]; [(1, []); 1 times 5]];
|}.

#[local] Instance system : System := {|
  procedures _ := {| arity := 1; kinds := [Signed]; paths := [at_zero; otherwise] |};
  is_marked _ := false;
|}.

Definition just_n : norm_polynomial := [(1%Q, [(Positive (Linear [1 * x 0] 0), 1%nat)])].

Definition n_ticks := {| output := 3; at_most_bound := just_n; refund := [] |}.

#[local] Instance claimed : Claims := {|
  claims _ := {| requires := [Linear [1 * x 0] 0]; level := 0; rank := just_n;
                 norms := []; facts_at _ := []; ceilings := [n_ticks] |};
  is_cited _ := True;
|}.

Definition start_at (n : Z) := first_state down 1 (fun _ => IsValue (Integer n)) (Exit 0).

#[local] Instance measuring : Measuring := {|
  resources _ := 4%nat;
  starts c st := exists n, in_range n /\ c = (0%nat, [n]) /\ st = start_at n;
  starts_pair _ _ _ := False;
  ends_as _ how exit results := exit = 0%nat /\ results = [] /\ how = Leaves 0 (Integer 0);
|}.

Lemma binomial_one n : binomial n 1 = Z.max n 0.
Proof.
  enough (forall m, binomial_nat m 1 = Z.of_nat m) as E by (unfold binomial; rewrite E; lia).
  intros m. pose proof (binomial_step m 0). destruct m; simpl binomial_nat in *; lia.
Qed.

Lemma just_n_is n : bound_at [n] just_n == Z.max n 0.
Proof.
  cbn - [binomial Z.mul]. rewrite binomial_one, Qplus_0_r, Qmult_1_l. apply inject_Z_injective. lia.
Qed.

(** Nothing is raised in what the call passes. *)
Lemma passed_n before ρ n : passed_bound before ρ [n] just_n (bound_at [n] just_n).
Proof. repeat constructor. Qed.

(** The one inequality behind both the rank and the ceiling. *)
Lemma goes_down p after ρ :
  scene p otherwise (differs :: Arithmetic decrement :: after) ρ ->
  (bound_at [value_at ρ (Linear [(1 * x 1)%Z] 0)] just_n + 1 <= bound_at (own_inputs ρ p) just_n)%Q.
Proof.
  intros Scene. rewrite (just_n_is (ρ 0%nat)), just_n_is, <- (inject_Z_plus _ 1). apply whole_le. unpack. lia.
Qed.

Lemma countdown_passes : claims_pass.
Proof.
  constructor.
  - now repeat constructor.
  - now repeat constructor.
  - intros p way before c after [<-|[<-|[]]] E; destruct before as [|? [|? [|? [|]]]]; inversion E.
    subst. split; [intros ρ Scene; unpack; lia|right]. split; auto. intros ρ Down%goes_down.
    eexists. split; [apply passed_n|]. cbn [claims claimed rank]. lra.
  - intros p way before o after [<-|[<-|[]]] E; destruct before as [|? [|? [|? [|]]]]; inversion E.
    intros _. eexists. split; [reflexivity|]. intros ρ high Scene High Older.
    specialize (Older 0%nat (le_n _) eq_refl). subst. unpack. lia.
  - intros p way [<-|[<-|[]]]; repeat constructor; intros ρ Scene; exists 2%nat; do 2 eexists;
      (split; [reflexivity|split; [reflexivity|]]); cbn [at_most_bound n_ticks]; split.
    + constructor.
    + pose proof (bound_natural (own_inputs ρ p) just_n ltac:(now repeat constructor)).
      cbn - [bound_at own_inputs]. lra.
    + apply product_kept, product_raised; [lia|auto| |constructor]. constructor; [|constructor].
      eapply with_refund with (c := recursion) (top := n_ticks); [|apply passed_n].
      repeat split; [simpl; auto|now left|now exists 2%nat].
    + apply goes_down in Scene. cbn - [bound_at own_inputs value_at]. change (inject_Z 1) with 1%Q. lra.
Qed.

Lemma kinded (variables : list kind) values :
  Forall2 (fun k v => match k with Natural => 0 <= v | Signed => is_int v end) variables values ->
  forall more, has_kinds variables (numbered (values ++ more)).
Proof. induction 1 as [|? ? ? ? ? _ IH]; intros more [|i] k; try easy; [now intros [= <-]|apply IH]. Qed.

Ltac has_kinds_by values := apply (kinded _ values) with (more := []); repeat apply Forall2_cons;
  unfold is_int; auto using wrap_in_range; lia.

Lemma before_the_call n more : n <> 0 ->
  happen (numbered (n :: wrap (n - 1) :: more)) [differs; Arithmetic decrement].
Proof.
  intros N. apply (then_arithmetic _ [_]); [apply (then_clause _ []); [constructor|unpack; lia]|].
  intros [[=]|(e & [= <-] & Range)]. split; [|easy]. rewrite wrap_exact; [unpack; lia|].
  unfold in_range in *. unpack. lia.
Qed.

Lemma countdown_describes is_given : describes is_given.
Proof.
  intros c W has_returned Rules. split; [|easy]. intros st (n & Range & -> & ->).
  do 8 go Rules. cbn [walk_operate operate]. destruct (Z.eqb_spec n 0) as [->|N].
  - do 2 go Rules. arrive Rules. exists (Leaves 0 (Integer 0)). split; auto.
    exists 0%nat, []. split; [easy|].
    refine (along 0 at_zero (numbered [0]) _ _ _ _); [now left|has_kinds_by [0]| |].
    + apply (then_fact _ [_]); [apply (then_fact _ [])|]; now try constructor.
    + apply (kinded _ [0]). now constructor.
  - do 4 go Rules. apply (by_call _ _ _ _ _ _ _ Rules) with (slots := [ByName
      (HeldClosure (Operator (Subtract false) (Var 0) (Literal 1))
         [(0%nat, Counted 3 (HeldValue (Integer n)))])]).
    cbn [try].
    do 6 go Rules. arrive Rules. exists (Integer (wrap (n - 1))), None. split; auto.
    assert (Passes : forall more, inputs_of (numbered (n :: wrap (n - 1) :: more)) recursion = [wrap (n - 1)])
      by (intros; cbn - [Z.mul wrap]; f_equal; lia).
    exists (0%nat, [wrap (n - 1)]), [Exit 0]. do 2 eexists. split; [|split; [|split; [|split]]].
    + rewrite <- (Passes [0; 0; 0; 0]).
      refine (on_the_way 0 otherwise (numbered [n; wrap (n - 1); 0; 0; 0; 0])
                [differs; Arithmetic decrement] recursion [] _ _ _ _);
        [simpl; auto|auto|has_kinds_by [n; wrap (n - 1); 0; 0; 0; 0]|now apply before_the_call].
    + exists (wrap (n - 1)). split; [apply wrap_in_range|now split].
    + now constructor.
    + apply pass_argument; [|now constructor].
      eapply (capture_counted _ _ 0 (Passed _ _ _ _)); [reflexivity..|constructor].
    + intros how counts next (exit & results & (-> & -> & ->) & Runs) [= <-] _.
      split; [|now intros p st [<-|[]]]. arrive Rules.
      exists (Leaves 0 (Integer 0)). split; auto. exists 0%nat, []. split; [easy|].
      set (spent := map (fun r => Z.of_nat (counts r)) (seq 0 4)).
      set (ρ := numbered (n :: wrap (n - 1) :: spent)).
      replace (outputs_of _ _ _) with (map (tally_at ρ) (outputs otherwise))
        by (cbn - [Z.mul Z.add Z.of_nat Nat.mul Nat.add]; cbn [Nat.add];
            cbn - [Z.mul Z.add Z.of_nat Nat.mul]; repeat (f_equal; try lia)).
      refine (along 0 otherwise ρ _ _ _ _); [simpl; auto|has_kinds_by (n :: wrap (n - 1) :: spent)| |].
      * apply (then_call _ [_; _]); [now apply before_the_call|]. unfold ρ. now rewrite Passes.
      * apply (kinded _ [n]). now constructor.
Qed.

Theorem countdown_is_bounded n : 0 <= n -> in_range n ->
  exists fuel, let result := run fuel (applied down 1 (fun _ => Literal n)) in
    snd result <> None /\ Z.of_nat (cost ticks (fst result)) <= n.
Proof.
  intros N Range.
  destruct (bounds_hold down 1 (fun _ => Literal n) (fun _ => IsValue (Integer n))
              (fun _ => 0%nat) 2 ticks eq_refl)
    with (inputs := [n]) (bottom := Exit 0)
    as (fuel & how & exit & counts & results & _ & [_ Under%Forall_inv] & Cost & Run);
    auto using countdown_describes, countdown_passes.
  - intros j _ s. eapply gets_there with (m := 0%nat); [reflexivity|now apply is_there|auto].
  - now exists n.
  - unfold is_allowed. unpack. lia.
  - exists fuel. split; [destruct Run as [(o & -> & _)|[[=] _]]; discriminate|].
    unfold is_under_ceiling in Under. cbn [at_most_bound n_ticks] in Under.
    rewrite just_n_is in Under. cbn - [Z.max] in Under. unfold Qminus in Under.
    rewrite Qplus_0_r, <- Zle_Qle in Under. cbn [sum] in Cost. lia.
Qed.
