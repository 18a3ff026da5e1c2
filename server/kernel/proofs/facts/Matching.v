(** When a state of the walk stands for a configuration of the machine. They then move together. *)

From Bllp Require Export Walk.

Definition resume (B : entry) (S : stack) :=
  match B with Closure t e => Enter t e S | Evaluated v => Give v S | Captured _ => Enter Undefined [] S end.

Definition is_term (B : entry) := match B with Captured _ => False | _ => True end.

Definition real_frame (f : frame) e rest :=
  match f with
  | ForLeft o r => AwaitLeft o r e rest
  | ForRight o v => AwaitRight o v rest
  | ForField d c done todo => AwaitField d c done todo e rest
  | ForLet x t => AwaitLet x t e rest
  | ForArms arms => AwaitMatch arms e rest
  end.

(** What is spent, if one of each resource costs [rate]. *)
Definition worth (rate : nat -> nat) (T : spent) := list_sum (map (fun item => snd item * rate (fst item)) T).

Lemma worth_app rate T U : worth rate (T ++ U) = worth rate T + worth rate U.
Proof. unfold worth. now rewrite map_app, list_sum_app. Qed.

Lemma worth_one rate r : worth rate [(r, 1)] = rate r.
Proof. cbn. lia. Qed.

Lemma match_sound v arms t xs vs e :
  choose_arm v arms = Some (t, xs, vs) -> select v arms e = Some (t, bind_all Evaluated xs vs e).
Proof.
  induction arms as [|[[d c ys|x] u] arms IH]; simpl; [easy| |now intros [= <- <- <-]].
  destruct v; auto. destruct (_ && _); auto. now intros [= <- <- <-].
Qed.

Section Matching.
Context `{Overflow} `{Program} {prices : Prices}.

(** What the caller knows and the callee does not: what each resource costs, and where the run
    goes on from an argument that does not return. *)
Record outside := {
  rate : nat -> nat;
  exile : nat -> configuration -> Prop;
  rate_covers t : price t <= worth rate (pay t);
}.

Section Relation.
(** The resources whose arguments do not return. *)
Variable is_lost : nat -> bool.
Variable out : outside.

Section Exits.
(** The stacks behind each exit. *)
Variable θ : list (stack -> Prop).

Inductive stands_for : held -> entry -> Prop :=
| value_stands v : stands_for (HeldValue v) (Evaluated v)
| closure_stands t e E : bindings_stand e E -> stands_for (HeldClosure t e) (Closure t E)
| stack_stands s S : frames_stand s S -> stands_for (HeldStack s) (Captured S)
| counted_stands r b B B' :
    is_lost r = false -> is_term B -> is_term B' -> stands_for b B' ->
    (forall S, reaches (eq (resume B' S)) (resume B S) (rate out r)) -> stands_for (Counted r b) B
| lost_stands r b B :
    is_lost r = true -> is_term B -> (forall S, reaches (exile out r) (resume B S) (rate out r)) ->
    stands_for (Counted r b) B
| foreign_stands r f B : is_term B -> behaves (resume B) (rate out r) f -> stands_for (Foreign r f) B

with bindings_stand : list (nat * held) -> environment -> Prop :=
| all_stand e E :
    (forall x, lookup x E = None -> lookup x e = None) ->
    (forall x b B, lookup x e = Some b -> lookup x E = Some B -> stands_for b B) -> bindings_stand e E

with frames_stand : frames -> stack -> Prop :=
| empty_stands initial : frames_stand Empty (Bottom initial)
| assumed_stands : frames_stand Assumed (Bottom false)
| exit_stands number (behind : stack -> Prop) S :
    nth_error θ number = Some behind -> behind S -> frames_stand (Exit number) S
| pushed_stands b t E s S :
    stands_for b (Closure t E) -> frames_stand s S -> frames_stand (Pushed b s) (Push t E S)
| waiting_stands f e E s S :
    bindings_stand e E -> frames_stand s S -> frames_stand (Waiting f e s) (real_frame f E S).

Inductive point_stands : point -> configuration -> Prop :=
| at_stands b B s S : is_term B -> stands_for b B -> frames_stand s S -> point_stands (At b s) (resume B S)
(** A value that goes to an assumed name is not the program's. *)
| stopped_stands c o :
    step c = Halt o -> o <> Stuck -> (forall v, o <> Returned true v) -> point_stands Stopped c.

Lemma stands_lookup e E x b :
  bindings_stand e E -> lookup x e = Some b -> exists B, lookup x E = Some B /\ stands_for b B.
Proof.
  inversion_clear 1 as [? ? Bound All]. intros Found. destruct (lookup x E) eqn:Real; [eauto|].
  apply Bound in Real. congruence.
Qed.

Lemma stands_term b B : stands_for b B -> can_run b = true -> is_term B.
Proof. now intros []. Qed.

Lemma stands_bind x b B e E :
  stands_for b B -> bindings_stand e E -> bindings_stand ((x, b) :: e) ((x, B) :: E).
Proof.
  intros ? [? ? Bound All]. constructor; intros y; simpl; destruct (y =? x); eauto; congruence.
Qed.

Lemma stands_bind_all xs : forall vs e E,
  bindings_stand e E -> bindings_stand (bind_all HeldValue xs vs e) (bind_all Evaluated xs vs E).
Proof. induction xs; intros [|v vs]; simpl; auto using stands_bind, value_stands. Qed.

Lemma stands_enter t e E s S :
  bindings_stand e E -> frames_stand s S -> point_stands (At (HeldClosure t e) s) (Enter t E S).
Proof. intros. apply (at_stands _ (Closure t E)); now try constructor. Qed.

Lemma stands_give v s S : frames_stand s S -> point_stands (At (HeldValue v) s) (Give v S).
Proof. intros. apply (at_stands _ (Evaluated v)); now try constructor. Qed.

Lemma stands_fields d c done todo e E s S :
  bindings_stand e E -> frames_stand s S ->
  point_stands (walk_fields d c done todo e s) (next_field d c done todo E S).
Proof.
  intros. destruct todo; [now apply stands_give|]. apply stands_enter; auto.
  now apply (waiting_stands (ForField _ _ _ _)).
Qed.

Lemma reaches_paying (P : configuration -> Prop) c t c' :
  exact_step c = Next t c' -> P c' -> reaches P c (worth (rate out) (pay t)).
Proof.
  intros E There. eapply gets_there with (m := 0); [exact E|now apply is_there|].
  pose proof (rate_covers out t). destruct t; unfold prepaid; lia.
Qed.

Ltac stands :=
  repeat first [assumption | apply stands_enter | apply stands_give | apply stands_fields
               | apply stands_bind | apply stands_bind_all | apply (waiting_stands (ForLeft _ _))
               | apply (waiting_stands (ForArms _)) | apply (waiting_stands (ForLet _ _)) | now constructor
               | apply pushed_stands].

Ltac stops := apply is_there; eapply stopped_stands; [reflexivity|discriminate..].

Lemma give_sound v s S next :
  walk_give v s = Some next -> frames_stand s S -> reaches (point_stands next) (Give v S) 0.
Proof.
  intros E Stack. destruct Stack as [| | | |f e E' s S]; try discriminate; [injection E as <-; stops|].
  destruct f as [o r|o [a|]| | |arms]; simpl in E; try discriminate.
  2: destruct v as [b|]; [|discriminate].
  5: destruct (choose_arm v arms) as [[[t xs] vs]|] eqn:Arm; [apply match_sound with (e := E') in Arm|easy].
  all: injection E as <-; eapply gets_there with (m := 0);
    [simpl; try rewrite Arm; reflexivity|apply is_there; stands|auto].
  now apply (waiting_stands (ForRight o v) e E').
Qed.

(** Each transition that enters a term, the body of a definition included. *)
Lemma unfold_sound t e E s S T next :
  walk_enter t e s = Some (T, next) -> bindings_stand e E -> frames_stand s S ->
  reaches (point_stands next) (Enter t E S) (worth (rate out) T).
Proof.
  intros Step Env Stack. destruct t as [x|name| | | |a| | | | | | | |]; simpl in Step.
  all: try solve [injection Step as <- <-; eapply reaches_paying; [reflexivity|stands]].
  - destruct (lookup x e) as [b|] eqn:Found; [|easy]. destruct (can_run b) eqn:Runs; [|easy].
    injection Step as <- <-. destruct (stands_lookup _ _ _ _ Env Found) as (B & Real & Stands).
    pose proof (stands_term _ _ Stands Runs). apply reaches_paying with (resume B S); [|now constructor].
    simpl. rewrite Real. now destruct B.
  - destruct (body name) eqn:Body; injection Step as <- <-.
    + eapply reaches_paying; [simpl; now rewrite Body|stands].
    + apply is_there. eapply stopped_stands; [simpl; now rewrite Body|discriminate..].
  - destruct Stack; try easy. injection Step as <- <-. eapply reaches_paying; [reflexivity|stands].
  - destruct Stack; try easy. destruct (lookup a e) as [[]|] eqn:Found; try easy.
    injection Step as <- <-. destruct (stands_lookup _ _ _ _ Env Found) as (B & Real & Stands).
    inversion Stands; subst. eapply reaches_paying; [simpl; now rewrite Real|stands].
  - destruct Stack; try easy. injection Step as <- <-. eapply reaches_paying; [reflexivity|stands].
  - injection Step as <- <-. stops.
Qed.

End Exits.

Scheme stands_mutual := Minimality for stands_for Sort Prop
  with bindings_mutual := Minimality for bindings_stand Sort Prop
  with frames_mutual := Minimality for frames_stand Sort Prop.

Lemma stands_more θ more b B : stands_for θ b B -> stands_for (θ ++ more) b B.
Proof.
  revert b B. apply (stands_mutual θ _ (bindings_stand (θ ++ more)) (frames_stand (θ ++ more)));
    try (now constructor); [eauto using counted_stands|].
  intros number behind S Found. apply exit_stands. rewrite nth_error_app1; auto.
  apply nth_error_Some. congruence.
Qed.

Definition matches θ (st : state) c := length θ = exits st /\ point_stands θ (position st) c.

(** The run comes to the state, unless it [hit] an argument that does not return. *)
Definition goal θ (st : state) (hit : option nat) : configuration -> Prop :=
  match hit with Some r => exile out r | None => fun c => exists more, matches (θ ++ more) st c end.

End Relation.

Definition entered_by (b : held) := match b with Counted r _ => [r] | _ => [] end.

Lemma transition_sound is_lost out θ n b s T next c :
  walk_step b s = Some (T, next) -> matches is_lost out θ (State n (At b s)) c ->
  reaches (goal is_lost out θ (State n next) (find is_lost (entered_by b))) c (worth (rate out) T).
Proof.
  intros Step [Len Point]. simpl in Len.
  assert (Arrive : forall c m, reaches (point_stands is_lost out θ next) c m ->
                               reaches (goal is_lost out θ (State n next) None) c m).
  { intros c' m R. apply (reaches_weaken _ _ _ _ _ R); auto. exists []. now rewrite app_nil_r. }
  inversion_clear Point as [? B ? S _ Focus Stack|].
  destruct Focus as [v|t e E| |r b B B' Lost ? ? ? Gets|r b B Lost _ Gets|]; simpl in Step |- *; try easy.
  - destruct (walk_give v s) eqn:Give; [|easy]. injection Step as <- <-. eauto using give_sound.
  - eauto using unfold_sound.
  - injection Step as <- <-. rewrite Lost, worth_one. apply Arrive, (reaches_weaken _ _ _ _ _ (Gets S)); auto.
    intros ? <-. now constructor.
  - injection Step as <- <-. rewrite Lost, worth_one. apply Gets.
Qed.

End Matching.
