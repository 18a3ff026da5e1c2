(** The theorem about bounds in measures: a checked claim holds of the run on the K machine. *)

From Bllp Require Export Pairs Foreign ClaimsSound.
Open Scope nat_scope.

(** How the numbers of a system are read off the states of the walk. *)
Class Measuring := {
  resources : nat -> nat;
  (** A procedure with these inputs may start at this state. *)
  starts : nat * list Z -> state -> Prop;
  (** For a pair, the states at which its two calls start. *)
  starts_pair : nat * list Z -> state -> state -> Prop;
  (** An ending of a procedure is this exit, with these results. *)
  ends_as : nat -> ending -> nat -> list Z -> Prop;
}.

(** What an argument of the root is. *)
Inductive meaning := IsValue (v : value) | IsFunction (f : unknown_function).

Section Bounds.
Context `{Overflow} `{Program} `{System} `{Claims} `{Measuring}.

Definition outputs_of p (counts : nat -> nat) (results : list Z) :=
  map (fun r => Z.of_nat (counts r)) (seq 0 (resources p)) ++ results.

Definition answers (c : nat * list Z) (how : ending) (counts : nat -> nat) :=
  exists exit results,
    ends_as (fst c) how exit results /\ runs (fst c) (snd c) exit (outputs_of (fst c) counts results).

Definition is_described (W : walking) c :=
  (forall st, starts c st -> W st (leave (exits st) (answers c))) /\
  (forall first second, starts_pair c first second -> walk_pair W first second (answers c)).

(** At any arguments, each way of a procedure's walk is on one of its paths: the calls that it
    makes, and how it ends. That follows from the rules alone, so it holds of any [W] that has them. *)
Definition describes is_given := forall c W has_returned,
  is_walk is_given (fun inner => is_made inner c) starts starts_pair answers W has_returned ->
  is_described W c.

Lemma procedure_sound {prices : Prices} (out : outside) (is_given : unknown_function -> Prop) most c :
  (forall f, is_given f -> exists t, behaves (Enter t []) most f) ->
  describes is_given -> Acc is_made c -> is_described is_followed c.
Proof.
  intros Given Describes. induction 1 as [c _ IH]. apply Describes with returns. constructor.
  - apply arrival_followed.
  - apply transition_followed.
  - intros n b s slots Q. apply call_sound. intros inner st Made. now apply IH.
  - apply foreign_sound.
  - intros both first first' v second second' w st Q First Second Same Same' Made Starts Rest.
    destruct (pair_sound out _ _ Given _ _ _ _ _ _ _ First Second Same Same' (proj2 (IH _ Made) _ _ Starts)).
    eauto.
Qed.

(** The root is applied to [count] closed terms. Each comes to its value, or is its function, for at
    most its price. *)
Variables (root : term) (count : nat) (argument : nat -> term) (meaning_of : nat -> meaning)
  (price_of : nat -> nat).

Definition applied := Enter root [] (fold_right (fun j => Push (argument j) []) (Bottom true) (seq 0 count)).

Definition is_argument f := exists j, j < count /\ meaning_of j = IsFunction f.

Definition held_argument j :=
  match meaning_of j with
  | IsValue v => Counted (3 + j) (HeldValue v)
  | IsFunction f => Foreign (3 + j) f
  end.

(** The [bottom] is [Empty] if the root has type [bot]. *)
Definition first_state (bottom : frames) :=
  State 1 (At (HeldClosure root []) (fold_right (fun j => Pushed (held_argument j)) bottom (seq 0 count))).

Variables (model : nat) (prices : Prices).
Hypothesis is_model : nth_error models model = Some prices.
Hypothesis evaluates : forall j, j < count ->
  match meaning_of j with
  | IsValue v => forall s, reaches (eq (Give v s)) (Enter (argument j) [] s) (price_of j)
  | IsFunction f => behaves (Enter (argument j) []) (price_of j) f
  end.

Lemma arguments_behave f : is_argument f -> exists t, behaves (Enter t []) (sum count price_of) f.
Proof.
  intros (j & L & Meaning). exists (argument j). pose proof (evaluates j L) as Behaves.
  rewrite Meaning in Behaves. apply (behaves_more _ _ _ _ Behaves). clear - L.
  induction L; simpl; lia.
Qed.

Definition caller : outside.
Proof.
  refine {| rate r := match r with
                      | S (S (S j)) => if j <? count then price_of j else 0
                      | _ => if r =? model then 1 else 0
                      end;
            exile _ _ := False |}.
  intros t. unfold worth, pay. cbn - [price].
  destruct model as [|[|[|[]]]]; try discriminate; injection is_model as <-; lia.
Defined.

Lemma caller_pays T :
  worth (rate caller) T = amount T model + sum count (fun j => amount T (3 + j) * price_of j).
Proof.
  rewrite (worth_by_resource _ (3 + count)).
  - assert (Rounds : forall n f, sum (3 + n) f = sum 3 f + sum n (fun j => f (3 + j)))
      by (intros n f; induction n; simpl in *; lia).
    rewrite Rounds. f_equal; [simpl; destruct model as [|[|[|[]]]]; try discriminate; lia|].
    apply sum_ext. simpl. now intros j ->%Nat.ltb_lt.
  - intros [|[|[|j]]] L; try lia. simpl. destruct (Nat.ltb_spec j count); lia.
Qed.

Lemma first_state_matches bottom :
  bottom = Exit 0 \/ bottom = Empty ->
  matches (fun _ => false) caller [eq (Bottom true)] (first_state bottom) applied.
Proof.
  intros Bottom. split; auto. apply stands_enter; [now constructor|].
  assert (All : Forall (fun j => j < count) (seq 0 count)) by (apply Forall_forall; intros j ?%in_seq; lia).
  induction All as [|j l L]; simpl; [destruct Bottom as [-> | ->]; now econstructor|].
  constructor; auto. pose proof (evaluates j L) as Evaluates. unfold held_argument.
  destruct (meaning_of j) as [v|f]; [apply counted_stands with (Evaluated v)|apply foreign_stands];
    try (now constructor); simpl; now rewrite (proj2 (Nat.ltb_lt _ _) L).
Qed.

(** If the inputs keep the precondition, the run ends and does not get stuck, or else it comes to an
    overflow that the bound reports. There are [counts] that keep the facts and ceilings of
    procedure 0, and that pay for the run until then, with its arguments. *)
Theorem bounds_hold inputs bottom :
  describes is_argument -> claims_pass -> bottom = Exit 0 \/ bottom = Empty ->
  starts (0, inputs) (first_state bottom) -> is_allowed 0 inputs ->
  exists fuel how exit counts results,
    ends_as 0 how exit results /\ is_kept (claims 0) inputs exit (outputs_of 0 counts results) /\
    cost prices (fst (run fuel applied)) <=
      counts model + sum count (fun j => counts (3 + j) * price_of j) /\
    ((exists o, snd (run fuel applied) = Some o /\ o <> Stuck /\
                forall v, o = Returned true v -> how = Leaves 0 v) \/
     is_overflow (advance fuel applied)).
Proof.
  intros Describes Pass Match%first_state_matches Starts Allowed.
  pose proof (ends_sound Pass (0, inputs) Allowed) as Finite.
  destruct (proj1 (procedure_sound caller _ _ (0, inputs) arguments_behave Describes Finite) _ Starts)
    as (last & T & entered & (how & Left & exit & results & Ends & Runs) & Leads).
  apply Leads in Match. rewrite caller_pays, find_nothing in Match.
  edestruct (reaches_halt (fun o => o <> Stuck /\ forall v, o = Returned true v -> how = Leaves 0 v))
    as (fuel & Cost & Run).
  - apply (reaches_weaken _ _ _ _ _ Match (le_n _)). intros c (more & _ & Point).
    destruct how as [[|[|channel]] v| |]; try discriminate; injection Left as Left; rewrite <- Left in Point.
    + inversion_clear Point as [? ? ? ? _ Value Stack|]. inversion_clear Value.
      inversion_clear Stack as [| |? ? ? Found| |]. injection Found as <-. subst.
      eexists. repeat split; congruence.
    + inversion_clear Point as [|? o ? ? Other]. exists o. repeat split; auto. now intros v ?%Other.
  - assert (Free : debt applied = 0) by (simpl; now induction (seq 0 count)). rewrite Free in Cost.
    exists fuel, how, exit, (amount T), results.
    split; [exact Ends|]. split; [now apply claims_sound|]. split; [lia|exact Run].
Qed.

End Bounds.
