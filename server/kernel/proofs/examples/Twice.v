(** The theorem about measures applies to a program that needs both [foreign] and [pair]:

      def bit b = if b then 1 else 0
      def test f = let! b = f 0 in if bit b == bit b then 0 else tick 0

    Only the pair shows that the two calls agree, and so that [test] costs no tick. *)

From Bllp Require Import Walking.
Open Scope Z_scope.

Definition branch test yes no := Match test [(Constructor 0 1 [], yes); (Constructor 0 0 [], no)].

Definition bit := Lambda 0 (branch (Var 0) (Literal 1) (Literal 0)).

Definition test := Lambda 0 (LetStrict 1 (App (Var 0) (Literal 0))
  (branch (Operator Equal (App (Global 0) (Var 1)) (App (Global 0) (Var 1))) (Literal 0) (Tick (Literal 0)))).

#[local] Instance always : Overflow := {| up_to_overflow := false |}.
#[local] Instance program : Program := {| body := nth_error [bit]; declarations := [] |}.

(** What is put for [f]. It enters its argument twice. *)
Definition reflexive := Lambda 0 (Operator Equal (Var 0) (Var 0)).

Definition predicate : unknown_function.
Proof.
  refine {| rates := [2%nat]; accepts values := exists n, values = [Integer n];
            may_give result := exists b, result = Some (boolean b);
            entries_at _ := [0; 0]%nat; result_at _ := Some (boolean true) |}; [eauto|].
  intros values [|j] _; simpl; lia.
Defined.

Ltac for_free :=
  match goal with |- reaches _ _ ?n => eapply gets_there with (m := n); [reflexivity| |exact (le_n n)] end.

Lemma reflexive_behaves : behaves (prices := ticks) (Enter reflexive []) 0 predicate.
Proof.
  intros values [|[t E] [|]] S lost elsewhere fee [n ->] Count _ Argument; try discriminate.
  pose proof (fun S' => Argument 0%nat t E _ S' eq_refl eq_refl) as Entry. simpl. do 3 for_free.
  destruct (lost 0%nat); [eapply reaches_more; [apply Entry|lia]|].
  apply (reaches_then _ _ _ _ _ (Entry _)). intros ? <-. do 2 for_free.
  apply (reaches_then _ _ _ _ _ (Entry _)). intros ? <-. for_free.
  apply is_there. cbn. now rewrite Z.eqb_refl.
Qed.

(** Procedure 0 is [test], 1 is [bit] and 2 is the pair. In [test], variables 0 to 4 and 5 to 9 are
    what each call spends and returns, and 10 and 11 are the results of the pair. *)
Definition call_of p first count := {| callee := p; passes := []; comes_back := 0; receives := seq first count |}.

Definition less a b gap := Linear [1 * x a; -1 * x b] (- gap).

Definition calls := [Call (call_of 1 0 5); Call (call_of 1 5 5); Call (call_of 2 10 2)].

Definition through_test (agree : bool) := {|
  variables := []; exit := 0;
  events := calls ++ map Fact [less 10 4 0; less 4 10 0; less 11 9 0; less 9 11 0] ++
            if agree then [Fact (less 4 9 0); Fact (less 9 4 0)] else [Clause [[less 4 9 1]; [less 9 4 1]]];
  outputs := [[(4, []); 1 times 0; 1 times 5]; [(17, []); 1 times 1; 1 times 3; 1 times 6; 1 times 8];
              [(Z.b2z (negb agree), []); 1 times 2; 1 times 7]; [(1, [])]];
|}.

Definition giving numbers :=
  {| variables := []; exit := 0; events := []; outputs := map (fun n => [(n, [])]) numbers |}.

#[local] Instance system : System := {|
  procedures p := {|
    arity := 0; kinds := [];
    paths := map (match p with
                  | 0%nat => through_test
                  | 1%nat => fun b => giving [2; 5; 0; 1; Z.b2z b]
                  | _ => fun b => giving [Z.b2z b; Z.b2z b]
                  end) [true; false];
  |};
  is_marked _ := false;
|}.

#[local] Instance claimed : Claims := {|
  claims p := {|
    requires := []; level := 1 - p; rank := []; norms := []; ceilings := [];
    facts_at _ := match p with 0 | 1 => [Linear [(-1 * x 2)%Z] 0] | _ => [less 0 1 0; less 1 0 0] end%nat;
  |};
  is_cited _ := True;
|}.

Definition bit_at resource b :=
  State 1 (At (HeldClosure bit []) (Pushed (Counted resource (HeldValue (boolean b))) (Exit 0))).

#[local] Instance measuring : Measuring := {|
  resources p := match p with 0 | 1 => 4 | _ => 0 end%nat;
  starts c st := c = (0%nat, []) /\ st = first_state test 1 (fun _ => IsFunction predicate) (Exit 0) \/
                 c = (1%nat, []) /\ exists b, st = bit_at 3 b;
  starts_pair c first second := c = (2%nat, []) /\ exists b, first = bit_at 3 b /\ second = bit_at 4 b;
  ends_as p how exit results := exit = 0%nat /\
    match p with
    | 0%nat => how = Leaves 0 (Integer 0) /\ results = []
    | 1%nat => exists n, how = Leaves 0 (Integer n) /\ results = [n]
    | _ => exists m n, how = Both (Integer m) (Integer n) /\ results = [m; n]
    end;
|}.

Lemma kept_whole p way e :
  (forall ρ, scene p way (events way) ρ ->
     0 <= value_at (numbered (own_inputs ρ p ++ map (tally_at ρ) (outputs way) ++ [])) e) -> fact p way e.
Proof.
  intros Holds ρ Goal%Holds. cbv zeta. change (norms_of _ _) with (@nil Z). set (all := numbered _) in Goal.
  assert (exists u, lower (events way) ρ (own_inputs ρ p) (outputs way) [] (terms e) u /\
                    (u + constant e == value_at all e)%Q) as (u & Lower & Same).
  { clear. unfold value_at. induction (terms e) as [|[v factor] others (u & Lower & Same)];
      (eexists; split; [now constructor; eauto|]); cbn [fold_right fst snd]; [lra|].
    rewrite inject_Z_plus. fold all. lra. }
  exists u. split; auto. rewrite Same. now apply (whole_le 0).
Qed.

Lemma twice_passes : claims_pass.
Proof.
  constructor; [constructor|constructor|..].
  - intros p way before c after Way E. pose proof (in_elt (Call c) before after) as Made. rewrite <- E in Made.
    destruct p as [|[|p]], Way as [<-|[<-|[]]]; cbn in Made; decompose [or] Made; try easy;
      match goal with Same : Call _ = Call _ |- _ => injection Same as <- end;
      (split; [constructor|left; apply le_n]).
  - intros p way before o after Way E. pose proof (in_elt (Arithmetic o) before after) as Made.
    rewrite <- E in Made. destruct p as [|[|p]], Way as [<-|[<-|[]]]; cbn in Made; now decompose [or] Made.
  - intros [|[|p]] way [<-|[<-|[]]]; repeat constructor; apply kept_whole; intros ρ Scene;
      unpack; unfold facts_hold in *; unpack; lia.
Qed.

Lemma no_kinds ρ : has_kinds [] ρ.
Proof. now intros []. Qed.

Definition occurs ρ (e : event) :=
  match e with
  | Call c => runs (callee c) (inputs_of ρ c) (comes_back c) (map ρ (receives c))
  | Arithmetic o => may_hold ρ o
  | _ => is_assumed ρ e
  end.

Lemma all_happen ρ before : Forall (occurs ρ) before -> happen ρ before.
Proof.
  induction before as [|e before IH] using rev_ind; [constructor|].
  intros [Earlier%IH Last%Forall_inv]%Forall_app. destruct e; now constructor.
Qed.

Lemma takes_path p way values outs :
  In way (paths (procedures p)) -> variables way = [] -> Forall (occurs (numbered values)) (events way) ->
  outs = map (tally_at (numbered values)) (outputs way) -> runs p [] (exit way) outs.
Proof.
  intros Way Kinds Events%all_happen ->.
  refine (along p way (numbered values) Way _ Events _); rewrite ?Kinds; auto using no_kinds.
Qed.

Lemma makes (made : nat) c values :
  nth_error calls made = Some (Call c) -> Forall (occurs (numbered values)) (firstn made calls) ->
  is_made (callee c, inputs_of (numbered values) c) (0%nat, []).
Proof.
  intros Found Events%all_happen.
  refine (on_the_way 0 (through_test true) (numbered values) (firstn made calls) c
           (skipn (S made) (events (through_test true))) _ _ (no_kinds _) Events); [now left|].
  destruct made as [|[|[|[]]]]; now inversion Found.
Qed.

(** Calls [bit] on the argument that is on the stack, and leaves that the call may be made. *)
Ltac call_bit Rules b :=
  match goal with |- _ (State _ (At _ (Pushed ?argument ?rest))) _ =>
    apply (by_call _ _ _ _ _ _ _ Rules) with (slots := [ByName argument]); cbn [try];
    go Rules; arrive Rules; exists (boolean b), None; split; [now left|];
    exists (1%nat, []), [rest], (HeldClosure bit []), (Pushed (Counted 3 (HeldValue (boolean b))) (Exit 0))
  end;
  split; [|split; [right; split; [|exists b]; reflexivity|split; [now apply capture_closure|split]]];
  [|apply pass_argument; [|now apply pass_rest];
    eapply (capture_counted _ _ 0 (Passed _ _ _ _)); [reflexivity..|apply capture_value]|].

Lemma test_is_walked is_given W has_returned :
  is_walk is_given (fun inner => is_made inner (0%nat, [])) starts starts_pair answers W has_returned ->
  W (first_state test 1 (fun _ => IsFunction predicate) (Exit 0)) (leave 1 (answers (0%nat, []))).
Proof.
  intros Rules. do 4 go Rules.
  apply (by_foreign _ _ _ _ _ _ _ Rules)
    with (slots := [ByName (HeldClosure (Literal 0) [(0%nat, Foreign 3 predicate)])]).
  cbn [try]. go Rules. arrive Rules. exists (Integer 0), None. split; [now left|].
  eexists [Integer 0], _. do 2 (split; [reflexivity|]). split; [now exists 0|].
  split; [|now intros p st [<-|[]]]. intros ? [b ->]. split; [easy|]. unfold after.
  do 5 go Rules. call_bit Rules b; [exact (makes 0 _ [] eq_refl (Forall_nil _))|].
  intros how first next (? & ? & (-> & m & -> & ->) & First) [= <-] Returned. specialize (Returned _ eq_refl).
  split; [|now intros p st [<-|[]]]. unfold after.
  do 3 go Rules. call_bit Rules b.
  { refine (makes 1 _ (outputs_of 1 first [m]) eq_refl _). now repeat apply Forall_cons. }
  intros how second next (? & ? & (-> & n & -> & ->) & Second) [= <-] Again. specialize (Again _ eq_refl).
  split; [|now intros p st [<-|[]]]. unfold after.
  set (values := outputs_of 1 first [m] ++ outputs_of 1 second [n] ++ [m; n]).
  apply (by_pair _ _ _ _ _ _ _ Rules (2%nat, []) _ (bit_at 3 b) _ _ (bit_at 4 b) _ _ _ Returned Again);
    [now repeat constructor..| |split; eauto|].
  { refine (makes 2 _ values eq_refl _). now repeat apply Forall_cons. }
  intros counts (? & ? & (-> & ? & ? & [= <- <-] & ->) & Pair).
  go Rules. cbn [walk_operate operate].
  destruct (Z.eqb_spec m n); [do 2 go Rules|do 3 go Rules]; arrive Rules;
    exists (Leaves 0 (Integer 0)); (split; [reflexivity|]); exists 0%nat, []; (split; [easy|]);
    [apply (takes_path 0 (through_test true) values)|apply (takes_path 0 (through_test false) values)];
    try solve [simpl; auto].
  1, 3: repeat apply Forall_cons; try assumption; try apply Forall_nil; clear Rules; unpack; lia.
  all: cbn - [Z.mul Z.add Z.of_nat Nat.mul Nat.add]; cbn [Nat.add];
    cbn - [Z.mul Z.add Z.of_nat Nat.mul]; clear; repeat (f_equal; try lia).
Qed.

Lemma twice_describes is_given : describes is_given.
Proof.
  intros c W has_returned Rules. split.
  - intros st [[-> ->]|[-> [b ->]]]; [now apply (test_is_walked _ _ _ Rules)|].
    assert (Path : runs 1 [] 0 [2; 5; 0; 1; Z.b2z b])
      by (apply (takes_path 1 (giving [2; 5; 0; 1; Z.b2z b]) []); destruct b; simpl; auto).
    destruct b; do 6 go Rules; arrive Rules; eexists (Leaves 0 _); (split; [reflexivity|]);
      eexists 0%nat, [_]; (split; [simpl; eauto|exact Path]).
  - intros first second (-> & b & -> & ->). unfold walk_pair, after.
    assert (Path : runs 2 [] 0 [Z.b2z b; Z.b2z b])
      by (apply (takes_path 2 (giving [Z.b2z b; Z.b2z b]) []); destruct b; simpl; auto).
    destruct b; do 2 (do 6 go Rules; arrive Rules; right; eexists; split; [reflexivity|]);
      eexists 0%nat, [_; _]; (split; [simpl; eauto|exact Path]).
Qed.

Theorem twice_is_free : exists fuel,
  let result := run fuel (applied test 1 (fun _ => reflexive)) in
  snd result <> None /\ cost ticks (fst result) = 0%nat.
Proof.
  destruct (bounds_hold test 1 (fun _ => reflexive) (fun _ => IsFunction predicate) (fun _ => 0%nat)
              2 ticks eq_refl (fun _ _ => reflexive_behaves) [] (Exit 0))
    as (fuel & how & exit & counts & results & _ & [Fact%Forall_inv _] & Cost & Run);
    auto using twice_describes, twice_passes; [now left|constructor|].
  exists fuel. split; [destruct Run as [(o & -> & _)|[[=] _]]; discriminate|].
  cbn - [Z.mul Z.add] in Fact. cbn [sum] in Cost. lia.
Qed.
